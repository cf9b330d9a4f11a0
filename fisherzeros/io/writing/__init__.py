"""The writers of each kind of result, which yield text in pieces. `io.export` chooses."""
