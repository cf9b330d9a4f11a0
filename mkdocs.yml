site_name: fisherzeros
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
hooks: [scripts/site_hooks.py]
markdown_extensions: [pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            heading_level: 3
            show_source: false
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            separate_signature: true
            merge_init_into_class: true
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
nav:
  - index.md
  - Tutorials: [paper.md, critical.md]
  - How-to: [check.md, simulations.md, scaling.md, models.md, field.md, api.md, gallery.md]
  - Reference: [commands.md, conventions.md, files.md, reference.md, performance.md]
  - Background: [method.md, equations.md, references.md, contributing.md]
