PYTHON ?= python3
BIN := .venv/bin
# The tests start many stations, and each would otherwise compile the project anew.
unexport PYTHONDONTWRITEBYTECODE
# The tests already use every core, so threads of numpy would only take time from them.
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test soak test-install lint lint-page

demo: .venv/installed
	$(BIN)/dripbench demo $(ARGS)

test: .venv/installed-dev
	$(BIN)/pytest -n 4 --dist worksteal -m "not soak$(if $(SLOW),, and not slow)" $(ARGS)

soak: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist worksteal -m soak $(ARGS)

test-install: .venv/installed-dev
	$(BIN)/pytest tests/install/test_install.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=firmware $(BIN)/lint-imports

lint-page: node_modules/installed
	npm run --silent lint

node_modules/installed: package-lock.json
	npm ci --no-audit --no-fund
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dripbench needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[pdf]"
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ .venv/installed
