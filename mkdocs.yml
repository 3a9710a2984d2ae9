site_name: fairband
site_description: Fast and fair simultaneous confidence bands for curves
site_dir: build/site
strict: true
theme:
  name: readthedocs
  highlightjs: false
extra_css: [style.css]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members_order: source
            filters: ["!^_"]
            show_root_heading: true
            show_source: false
            show_bases: false
nav:
  - index.md
  - Start here: [install.md, tutorial.md, choosing.md, questions.md, glossary.md]
  - Analyses: [experiments.md, small-studies.md, visits.md, effect-size.md, planning.md, reporting.md, cli.md, files.md]
  - In Python:
      - designs.md
      - models.md
      - relations.md
      - arrays.md
      - results.md
      - options.md
      - checking.md
      - many-bands.md
      - case-studies.md
      - data.md
      - api.md
  - In other languages: [r.md, ffscb.md, matlab.md, embedding.md, rust.md]
  - Evidence: [validation.md, simulations.md, validation-designs.md, paper-tables.md, performance.md]
  - Background: [method.md, extensions.md, formats.md, contributing.md, bibliography.md]
