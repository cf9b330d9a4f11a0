"""Files out and in. docs/files.md describes every format."""
