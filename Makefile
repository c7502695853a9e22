PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench map clean

## Print a full report on the sample survey.
demo: $(VENV)/.installed
	$(BIN)/mca run specs/students.yaml

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

## Time mca against reading the file, and against its peers. ARGS=--help lists the options.
bench: $(VENV)/.installed
	$(BIN)/python -m benchmarks $(ARGS)
	$(if $(ARGS),,$(BIN)/python -m benchmarks.segments)

## Redraw the map of the README and the tutorial.
map: $(VENV)/.installed
	$(BIN)/mca run mca_cli/example/town.yaml --plots build/map -o /dev/null
	cp build/map/joint_categories.svg docs/map.svg

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q mca_cli
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q mca_cli
	touch $@ $(VENV)/.installed
