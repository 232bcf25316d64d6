# Copy to .github/workflows/ in the project whose clustering code you want checked.
# It expects a checkout of rangeclust in vendor/rangeclust, for example as a submodule.
name: verify
on: [push, pull_request]
jobs:
  rangeclust:
    runs-on: ubuntu-latest
    env:
      NUMBA_CACHE_DIR: ${{ github.workspace }}/.kernels
    steps:
      - uses: actions/checkout@v6
        with:
          submodules: true
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install ./vendor/rangeclust
      # Compiled kernels are kept from one run to the next. Any that do not fit this runner are compiled anew.
      - uses: actions/cache@v5
        with:
          path: .kernels
          key: kernels-${{ runner.os }}-${{ hashFiles('vendor/rangeclust/fast_algorithms/**/*.py') }}-${{ github.run_id }}
          restore-keys: kernels-${{ runner.os }}-${{ hashFiles('vendor/rangeclust/fast_algorithms/**/*.py') }}-
      - run: rangeclust compile
      # Commit the files that appear in failures/: each later run tries them first.
      - run: >
          rangeclust verify --objective range-sum --candidate mine:cluster
          --seed ${{ github.run_number }} --time-budget 120 --jobs 2 --out failures --junit rangeclust.xml
      - uses: actions/upload-artifact@v7
        if: failure()
        with:
          name: rangeclust
          path: |
            failures
            rangeclust.xml
