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
  - Certify an answer:
      - Guide: docs/guides/certify.md
      - docs/problems.md
      - docs/objectives.md
      - docs/files.md
      - docs/images.md
  - Check a model or code in CI:
      - Guide: docs/guides/ci.md
      - docs/model-check.md
      - docs/specs.md
      - docs/libraries.md
      - docs/verifying.md
      - docs/candidates.md
  - Study the hard variants:
      - Guide: docs/guides/study.md
      - docs/experiments.md
      - results/README.md
  - Look up terms and formats:
      - docs/glossary.md
      - docs/api.md
      - docs/certificates.md
      - docs/model-files.md
      - docs/architecture.md
  - Look up proofs:
      - docs/algorithms.md
      - docs/search.md
      - docs/fixed-k.md
      - docs/models.md
      - docs/errata.md
