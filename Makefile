# Each target sets up what it needs in .venv, from any Python 3.11 or later.
IS_NEW_ENOUGH = -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for name in python3 python python3.14 python3.13 python3.12 python3.11; do \
	$$name $(IS_NEW_ENOUGH) 2>/dev/null && echo $$name && break; done)
BIN = .venv/bin
INSTALL = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
IN_PARALLEL = --maxprocesses 4 --dist worksteal
QUICK = estimators tests/own_children tests/mortality tests/tables tests/files tests/selection \
	$(wildcard tests/*/test_*estimators.py) -k "not sampling and not in_browser"

# The tests start many processes, each of which would otherwise compile the source again.
unexport PYTHONDONTWRITEBYTECODE
# Each core has a test of its own, and idle threads of the matrix library would spin on it.
test test-quick: export OPENBLAS_NUM_THREADS = 1

.PHONY: run test test-quick lint bench check-install check-wheels

run: .venv/for-running
	$(BIN)/fertility-explorer serve $(ARGS)

test: lint
	$(BIN)/python -m tests.chromium
	$(BIN)/pytest --numprocesses auto $(IN_PARALLEL) $(ARGS)

test-quick: .venv/for-testing
	$(BIN)/pytest --numprocesses logical $(IN_PARALLEL) $(QUICK) $(ARGS)

lint: .venv/for-testing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/for-testing
	$(BIN)/python -m tests.chromium
	$(BIN)/python -m benchmarks $(ARGS)

check-install: .venv/for-testing
	$(BIN)/python -m tests.chromium
	$(BIN)/python .ci/check_install.py

check-wheels: | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv
	$(BIN)/python .ci/check_wheels.py

$(BIN)/pip:
	$(if $(PYTHON),,$(error Python 3.11 or later is needed. Install it, or name it: make PYTHON=/path/to/python))
	$(PYTHON) -m venv .venv

.venv/for-running: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv. This takes a minute or two, once."
	$(INSTALL) .
	touch $@

.venv/for-testing: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[dev]'
	touch $@ .venv/for-running
