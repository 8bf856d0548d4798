# Every target makes the virtual environment that it needs. Choose its Python with PYTHON=...
VENV ?= .venv
BIN := $(VENV)/bin
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$name && break; done)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
EXAMPLE_PROJECTS := $(wildcard plugins/examples/*/pyproject.toml)

.PHONY: run test lint format develop clean

# Design the hydrotreater. Pass options as: make run ARGS="--seconds 60"
run: $(VENV)/.for-run
	$(BIN)/henforge run configs/hydrotreater.toml $(ARGS)

test: $(VENV)/.for-test
	@# Tests start many processes, which may not be allowed to keep bytecode themselves.
	@$(BIN)/python -m compileall -q core plugins
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest \
		--numprocesses=auto --maxprocesses=4 --dist=worksteal $(ARGS)

lint: $(VENV)/.for-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.for-lint
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

develop: $(VENV)/.for-lint

clean:
	rm -rf $(VENV) build dist .*_cache .hypothesis

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "henforge needs Python 3.11 or later." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.for-run: pyproject.toml | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.for-test: pyproject.toml $(EXAMPLE_PROJECTS) | $(BIN)/pip
	$(INSTALL) --editable '.[test]' $(addprefix --editable ./,$(dir $(EXAMPLE_PROJECTS)))
	@touch $@ $(VENV)/.for-run

$(VENV)/.for-lint: $(VENV)/.for-test
	$(INSTALL) --editable '.[dev]'
	@touch $@
