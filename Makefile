PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo quick test lint docs pictures notebooks catalogue columns pins benchmark

PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt $(PIP_FLAGS)
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

# What a user needs.
.venv/installed: pyproject.toml constraints.txt
	@echo "Installing tep-index in .venv, which takes a few minutes the first time..."
	@$(PYTHON) -m venv .venv
	@$(PIP) -e .
	@touch $@

# With the tools for tests, lint and docs.
.venv/installed-dev: .venv/installed
	$(PIP) -e ".[dev]"
	touch $@

install: .venv/installed-dev

demo: .venv/installed
	@$(BIN)/tep demo

quick: install
	$(PYTEST) -q -m "not slow"

test: install
	$(PYTEST)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports --no-logo

docs: install
	$(BIN)/sphinx-build -q -W --keep-going -E -c docs . build/docs

pictures: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python benchmarks/pictures.py

notebooks: install
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python .ci/notebooks.py

catalogue: install
	$(BIN)/python .ci/catalogue.py

columns: install
	$(BIN)/python .ci/columns.py

pins: install
	OMP_NUM_THREADS=1 $(BIN)/python tests/index/pinned/surveys.py

benchmark: install
	$(BIN)/python benchmarks/speed.py
