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

## Redraw the pictures of the manual.
map: $(VENV)/.installed
	$(call picture,town,town.yaml,joint_categories,docs/map.svg)
	$(call picture,social-space,tastes.yaml,joint_categories,docs/guides/social-space.svg)
	$(call picture,brands,brands.yaml,symmetric,docs/guides/brands.svg)
	$(call picture,tracker,tracker.yaml,trend-1,docs/guides/tracker.svg)
	$(call picture,wealth,wealth.yaml,index_profile,docs/guides/wealth.svg)
	$(call picture,scale,scale.yaml,loadings,docs/guides/scale.svg)

# Its arguments are a study of `mca example`, its spec, one of its figures, and where that goes.
picture = rm -rf build/$1 && $(BIN)/mca example build/$1 --study $1 >/dev/null \
	&& $(BIN)/mca run build/$1/$2 --plots build/$1 -o /dev/null && cp build/$1/$3.svg $4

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
