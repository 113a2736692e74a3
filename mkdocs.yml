# Zensical builds the site from this file.
site_name: optolife
site_description: Temperatures, failure rates and laser life of optical transceivers
# The site fetches nothing from elsewhere. Its pages open from a folder too, though its search needs a server.
use_directory_urls: false
exclude_docs: /scripts/

theme:
  font: false
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight]
extra_css: [style.css]

validation:
  invalid_links: true
  invalid_link_anchors: true

markdown_extensions:
  - docs.scripts.table_bars:TableBars
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search:
      separator: '[\s\-.,()`]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_labels: false
            separate_signature: true
            merge_init_into_class: true
            members_order: source
            filters: ["!^_"]
            line_length: 88

nav:
  - Home: index.md
  - Getting started:
      - getting-started/install.md
      - getting-started/first-run.md
      - getting-started/from-cad.md
      - getting-started/own-module.md
      - getting-started/python.md
  - How-to guides:
      - Temperatures:
          - how-to/temperatures/compare-designs.md
          - how-to/temperatures/look-inside.md
          - how-to/temperatures/boards-and-packages.md
          - how-to/temperatures/round-and-bent.md
          - how-to/temperatures/import-a-model.md
          - how-to/temperatures/air-speed.md
          - how-to/temperatures/in-a-host.md
          - how-to/temperatures/calibrate.md
          - how-to/temperatures/warm-up.md
          - how-to/temperatures/hand-over.md
      - Failure rates and life:
          - how-to/lifetime/every-cause.md
          - how-to/lifetime/mtbf-from-bom.md
          - how-to/lifetime/laser-life.md
          - how-to/lifetime/fit-failure-times.md
          - how-to/lifetime/fit-degradation.md
          - how-to/lifetime/plan-a-test.md
          - how-to/lifetime/learn-from-data.md
      - Improving a design:
          - how-to/improving/find-pads.md
          - how-to/improving/what-if.md
          - how-to/improving/derating.md
          - how-to/improving/tolerances.md
  - Reference:
      - reference/commands.md
      - reference/sweeps.md
      - reference/calibration.md
      - reference/export.md
      - Case files:
          - reference/case/rules.md
          - reference/case/keys.md
          - reference/case/materials.md
          - reference/case/modules.md
          - reference/case/host.md
          - reference/case/contacts-and-packages.md
          - reference/case/curved-shapes.md
          - reference/case/assemblies.md
          - reference/case/boards.md
          - reference/case/airflow.md
          - reference/case/parts.md
          - reference/case/handbook.md
          - reference/case/lasers.md
          - reference/case/missions.md
      - Tables:
          - reference/tables/reading.md
          - reference/tables/bom.md
          - reference/tables/aging.md
      - Results:
          - reference/results/output.md
          - reference/results/run.md
          - reference/results/life.md
          - reference/results/other-commands.md
          - reference/results/report.md
      - Python:
          - reference/api/studies.md
          - reference/api/results.md
          - reference/api/geometries.md
          - reference/api/thermal.md
          - reference/api/reliability.md
  - Theory and validation:
      - theory/conduction.md
      - theory/grid.md
      - theory/copper.md
      - theory/radiation.md
      - theory/moving-air.md
      - theory/transients.md
      - theory/failure-rates.md
      - theory/lasers.md
      - theory/fatigue.md
      - theory/life-fits.md
      - theory/advice.md
      - theory/reduced-model.md
      - validation.md
      - performance.md
  - Glossary: glossary.md
  - Project:
      - architecture.md
