PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo test lint docs pictures notebooks catalogue benchmark

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@

demo: install
	$(BIN)/tep demo

test: install
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

docs: install
	$(BIN)/sphinx-build -q -W --keep-going -E -c docs . build/docs

pictures: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python benchmarks/pictures.py

notebooks: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python .ci/notebooks.py

catalogue: install
	$(BIN)/python .ci/catalogue.py

benchmark: install
	$(BIN)/python benchmarks/speed.py
