PYTHON ?= python3
WORKERS ?= 2
BIN := .venv/bin

.PHONY: run test lint

run: .venv/for-running
	$(BIN)/python -m moco_core $(ARGS)

test: .venv/for-testing
	$(BIN)/python -m pytest -n $(WORKERS) --dist worksteal $(ARGS)

lint: .venv/for-testing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/for-running: requirements.txt pyproject.toml | $(BIN)/python
	@echo "Installing the libraries into .venv. This happens once, and can take two minutes."
	$(BIN)/python -m pip install -r requirements.txt -e .
	touch $@

.venv/for-testing: requirements-dev.txt .venv/for-running
	$(BIN)/python -m pip install -r requirements-dev.txt
	touch $@
