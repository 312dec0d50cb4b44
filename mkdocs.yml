site_name: dbac
site_description: De Bruijn array codes and two-dimensional feedback shift registers
site_dir: build/site
use_directory_urls: false  # so that the pages open from a folder, with no server
hooks: [docs/site_hooks.py]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /repository/
watch: [README.md]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own fonts, and none from another host
  icon: {logo: material/checkerboard}
  favicon: images/pattern.png
  palette: {primary: blue grey, accent: indigo}
  features: [navigation.tabs, navigation.sections, navigation.footer, search.highlight]
extra_css: [site.css]

markdown_extensions:
  - attr_list
  - mkdocs-click
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as GitHub's

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., hdl, sim]
          options:
            docstring_style: google
            # One entry may describe several arguments, as in "row, column".
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            extensions: [docs/site_docstrings.py]
            docstring_section_style: list
            filters: ["!^_", "!^elaborate$"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_signature_annotations: true
            show_attribute_values: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_symbol_type_heading: true

nav:
  - Home: index.md
  - Guides:
      - guides/simulate.md
      - guides/own-register.md
      - guides/bitstream.md
      - guides/capture.md
      - guides/video-link.md
      - guides/photograph.md
  - Reference:
      - General:
          - reference/commands.md
          - reference/files.md
          - reference/conventions.md
          - reference/limits.md
      - Designs:
          - reference/recipes.md
          - reference/lfsr.md
          - reference/registers.md
          - reference/pseudorandom.md
          - reference/card.md
      - Position codes:
          - reference/printing.md
          - reference/decoding.md
          - reference/photographs.md
      - Hardware:
          - reference/hardware.md
          - reference/raster.md
          - reference/boards.md
          - reference/integration.md
      - Checking:
          - reference/simulation.md
          - reference/proofs.md
          - reference/captures.md
      - Figures:
          - reference/performance.md
          - reference/area.md
      - Theory:
          - reference/paper.md
          - reference/conjecture.md
  - Python API:
      - Overview: reference/api.md
      - dbac_model: api/dbac_model.md
      - dbac_model.sequences: api/dbac_model.sequences.md
      - dbac_hdl: api/dbac_hdl.md
      - dbac_sim: api/dbac_sim.md
  - Internals:
      - internals/architecture.md
      - internals/extending.md
      - internals/testing.md
