PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
INSTALLED := .venv/installed
DEV_INSTALLED := .venv/dev-installed

.PHONY: demo test test-neural
.NOTPARALLEL:

demo: $(INSTALLED)
	$(BIN)/decoder demo

# The demo goes first, so that the test processes find the kernels compiled.
test: $(DEV_INSTALLED) demo
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile

# Torch is held to one release, so that the networks' scores do not move under the tests.
test-neural: $(DEV_INSTALLED)
	$(INSTALL) ".[neural]" "torch>=2.13,<2.14"
	$(BIN)/pytest -m download

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

$(DEV_INSTALLED): $(INSTALLED)
	$(INSTALL) ".[dev]"
	touch $@
