PYTHON ?= python3
BIN := .venv/bin
FOLDERS := api study verify methods formats models fast_algorithms problems runtime
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python
# The editable install links file by file, so the stamp's name follows the list of files.
LINKED := .venv/linked-$(firstword $(shell find $(FOLDERS) -name '*.py' | sort | cksum))
# The tests start hundreds of interpreters, and without cached bytecode each compiles NumPy anew.
unexport PYTHONDONTWRITEBYTECODE

# The main job, by the programs in the folder $(1).
define MAIN_JOB
$(1)/rangeclust compile
$(1)/rangeclust verify --cases 300 --jobs 2 --include examples/us-states
$(1)/rangeclust verify --cases 120 --jobs 2 --model rangeclust.verify.formulations.ours:build
endef

.PHONY: verify test lint docs installs lowest libraries bench mutate setup pins clean

verify: setup
	$(call MAIN_JOB,$(BIN))

test: setup
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p rangeclust
	$(BIN)/lint-imports

# The manual as a site with search, in build/site. A broken link or anchor fails it.
docs: setup
	$(BIN)/python tools/api_reference.py
	rm -rf build/manual
	mkdir -p build/manual
	cp -R README.md LICENSE docs examples results build/manual
	$(BIN)/mkdocs build

# A wheel built from the sdist, and the last commit by its git URL, each in a fresh environment.
installs: setup
	.ci/install $(PYTHON) wheel git

# The main job on the oldest Python and libraries that we allow, and quick tests of what it leaves out.
LOWEST_TESTS ?= tests/test_floors.py tests/formats/test_tiff.py tests/api/test_estimator.py tests/api/test_plots.py \
	tests/verify/test_specs.py::test_a_failure_is_saved_and_replayed tests/verify/test_tracing.py \
	'tests/verify/readers/test_integer_programs.py::test_random_models_have_the_optimum_that_a_solver_finds[MathOpt]'
lowest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python 3.11 build/lowest
	$(BIN)/uv pip install --quiet --python build/lowest/bin/python -r .ci/lowest.txt .
	$(call MAIN_JOB,build/lowest/bin)
	build/lowest/bin/pytest -q $(LOWEST_TESTS)

# What is too large or too new for the other tests: python-mip, and PuLP 4, which needs PYTHON to be 3.12 or later.
libraries: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) build/libraries
	grep -v '^pulp==' requirements.txt > build/libraries/pins.txt
	$(BIN)/uv pip install --quiet --python build/libraries/bin/python -c build/libraries/pins.txt \
		. 'pulp>=4' mip gurobipy pyomo pyscipopt pytest
	build/libraries/bin/pytest -q tests/models/test_export.py \
		tests/verify/readers/test_integer_programs.py tests/verify/readers/test_library_features.py
	build/libraries/bin/rangeclust verify --cases 30

# All benchmarks, or some: make bench ONLY="speed growth"
bench: setup
	$(INSTALL) -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ONLY)

# Faults planted where verdicts are decided, in all targets or some: make mutate ONLY=judge SAMPLE=40 SEED=1
SAMPLE ?= 40
SEED ?= 0
mutate: setup
	$(INSTALL) --group mutate -c requirements.txt
	$(BIN)/python tools/mutate.py $(ONLY) --sample $(SAMPLE) --seed $(SEED)

setup: $(LINKED)

pins: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--all-extras --group dev pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--group bench -c requirements.txt -o benchmarks/requirements.txt
	grep -E '^(networkx|pytest)==' requirements.txt | $(BIN)/uv pip compile --quiet --python-version 3.11 --no-header \
		--no-annotate --resolution lowest-direct --upgrade --all-extras pyproject.toml - -o .ci/lowest.txt

clean:
	rm -rf .venv build *.egg-info

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv==0.13.15

.venv/pinned: requirements.txt | $(BIN)/uv
	$(INSTALL) -r requirements.txt
	touch $@

$(LINKED): .venv/pinned pyproject.toml
	$(INSTALL) --no-deps --reinstall-package rangeclust -e .
	rm -f .venv/linked-*
	touch $@
