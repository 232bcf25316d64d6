# `make docs` copies the pages to build/manual, so that their links are the same there as in the repository.
site_name: rangeclust
docs_dir: build/manual
site_dir: build/site
strict: true
use_directory_urls: false
exclude_docs: __pycache__/
hooks: [tools/site_hooks.py]
theme: {name: readthedocs, highlightjs: false}
plugins: [search]
validation: {omitted_files: info, absolute_links: warn, unrecognized_links: warn, anchors: warn}

nav:
  - Overview: README.md
  - Tutorial: docs/tutorial.md
  - Glossary: docs/glossary.md
  - Solving:
      - docs/problems.md
      - docs/objectives.md
      - docs/files.md
      - docs/images.md
      - docs/experiments.md
  - Verifying:
      - docs/verifying.md
      - docs/candidates.md
      - docs/model-check.md
      - docs/specs.md
      - docs/libraries.md
      - docs/model-files.md
      - docs/certificates.md
  - How it works:
      - docs/algorithms.md
      - docs/search.md
      - docs/fixed-k.md
      - docs/models.md
      - docs/errata.md
      - docs/architecture.md
  - Reference:
      - docs/api.md
      - results/README.md
