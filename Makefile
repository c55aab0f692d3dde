PYTHON ?= python3
BIN := .venv/bin
# Libraries are installed uncompiled, which is quicker only if Python may keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint test-install bench requirements

run: .venv/.installed
	$(BIN)/wearout $(FLAGS)

# In file order the slow browser tests come first, so that both workers end together.
test: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder --ignore tests/install

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Installs the wheel, the git checkout and the Dockerfile's steps, each in a clean environment.
test-install: .venv/.installed-dev
	$(BIN)/pytest -n 2 --dist worksteal tests/install

bench: .venv/.installed-dev .venv-peers/.installed
	$(BIN)/python -m benchmarks $(ONLY)

# Keeps the pins that still fit pyproject.toml. FLAGS=--upgrade takes the newest of everything.
requirements: .venv/.installed-dev
	$(BIN)/uv pip compile $(PINNING) $(FLAGS) pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile $(PINNING) $(FLAGS) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

PINNING := --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make requirements"

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Wearout needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@

.venv/.installed-dev: requirements-dev.txt .venv/.installed
	$(BIN)/python -m pip install --quiet --no-compile -r requirements-dev.txt
	touch $@

.venv-peers/.installed: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --no-compile -r $<
	touch $@
