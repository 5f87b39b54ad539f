# Each target makes .venv if need be and installs what it needs. PYTHON=... picks the interpreter.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
else
PYTHON ?= python3
SCRIPTS := bin
endif
BIN := .venv/$(SCRIPTS)
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
STAMP := $(BIN)/python -c "import pathlib, sys; [pathlib.Path(p).touch() for p in sys.argv[1:]]"
# Each worker begins with its own half of the folders, so the two seldom compile the same code,
# and the one that ends first takes over half of what the other has left.
PYTEST_ARGS ?= -n 2 --dist worksteal --durations 15
FLOORS := build/floors
FLOOR_EXTRAS ?= cluster free
# Between them, these use every library that fmsenv needs.
FLOOR_TESTS ?= tests/fmscli tests/bounds/test_linear.py tests/fmsenv/formats tests/fmsenv/compiler \
	tests/fmsenv/env/test_single.py tests/fmsenv/env/test_vector.py \
	tests/agents/experiments/test_cluster.py tests/agents/experiments/test_local.py

.PHONY: run test lint floors

run: .venv/base-installed
	$(BIN)/fms simulate EX11 --sequence G1,G2,G3,G4,G5,G1,G2,G3,G4,G5
	$(BIN)/fms solve EX11

test: .venv/all-installed
	$(BIN)/python -m tests.support.browser
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lint: .venv/all-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python .ci/import_circles.py fmsenv bounds agents fmscli

# The lowest versions that pyproject.toml allows, in an environment of their own.
floors:
	$(PYTHON) -m venv --clear $(FLOORS)
	$(PYTHON) .ci/floors.py $(FLOOR_EXTRAS) > $(FLOORS)/pins.txt
	$(FLOORS)/$(SCRIPTS)/python -m pip install --quiet --no-compile --requirement $(FLOORS)/pins.txt \
		--editable . pytest simpy openpyxl xlsxwriter
	$(FLOORS)/$(SCRIPTS)/python -m pytest --quiet $(FLOOR_TESTS)

.venv/created:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'fmsenv needs Python 3.11 or later. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
	@$(STAMP) $@

.venv/base-installed: pyproject.toml constraints.txt .venv/created
	$(INSTALL) .
	@$(STAMP) $@

.venv/all-installed: pyproject.toml constraints.txt .venv/created
	$(INSTALL) ".[all]"
	@$(STAMP) $@ .venv/base-installed
