PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: install demo test test-slow validate lint bench reference tutorial pictures

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

demo: install
	$(BIN)/heatpump fmu -o results/uceeb-prototype.fmu
	$(BIN)/heatpump simulate house --out results

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow and not long"

test-slow: install
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "slow and not long"

reference: install
	$(BIN)/python docs/write_reference.py
	$(BIN)/python docs/write_api.py

tutorial: install
	$(BIN)/python tests/tutorial.py

pictures: install
	$(BIN)/python docs/draw_pictures.py

validate: install
	$(BIN)/pytest -m validation --quiet --capture=no

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/ochre/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[energyplus]"
	$(BIN)/python -m benchmarks

.venv/ochre/installed:
	$(PYTHON) -m venv .venv/ochre
	.venv/ochre/bin/python -m pip install --quiet --disable-pip-version-check \
		ochre-nrel==0.9.2 "pyarrow<18"
	touch $@
