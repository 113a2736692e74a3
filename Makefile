PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
WITH_TOOLS := .venv/.installed-dev
WITH_CAD := .venv/.installed-cad
INSTALL = $(BIN)/python -m pip install --quiet $(SOONER) --constraint constraints.txt --editable

.PHONY: demo test test-slow lint docs docs-refresh docs-pictures bench setup

# Python compiles the few modules that are used, which is quicker than pip compiling them all.
demo: SOONER := --no-compile
demo: $(READY)
	$(BIN)/optolife run cases/xfp.toml

test: $(WITH_CAD)
	$(BIN)/pytest -q -rs -n 2 -m "not slow"

test-slow: $(WITH_CAD)
	$(BIN)/pytest -q -rs -m slow

lint: $(WITH_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(WITH_TOOLS)
	$(BIN)/zensical build --strict --clean

docs-refresh: $(WITH_TOOLS)
	$(BIN)/python docs/scripts/references.py

docs-pictures: $(WITH_CAD)
	$(BIN)/python docs/scripts/pictures.py

bench: $(WITH_CAD)
	$(INSTALL) ".[bench]"
	$(BIN)/python benchmarks/against_rivals.py
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/repeated_work.py
	$(BIN)/python benchmarks/hand_over.py
	$(BIN)/python benchmarks/shapes.py
	$(BIN)/python benchmarks/boards.py
	$(BIN)/python benchmarks/memory.py
	$(BIN)/python benchmarks/mission.py
	$(BIN)/python benchmarks/improving.py
	$(BIN)/python benchmarks/airflow.py
	$(BIN)/python benchmarks/calibrating.py
	$(BIN)/python benchmarks/handbook.py
	$(BIN)/python benchmarks/fitting.py
	$(BIN)/python benchmarks/scaling.py

setup: $(WITH_CAD)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "optolife needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) .
	@touch $@

$(WITH_TOOLS): $(READY)
	$(INSTALL) ".[dev]"
	@touch $@

$(WITH_CAD): $(WITH_TOOLS)
	$(INSTALL) ".[cad]"
	@touch $@
