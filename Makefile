PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test lint wheel-check

serve: .venv/installed
	$(BIN)/phylolayers

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/installed-dev .venv/installed-eslint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	.venv/eslint/node_modules/.bin/eslint --config tests/eslint.config.mjs assets

wheel-check: .venv/installed-dev
	$(BIN)/python -m build --outdir dist/check
	$(BIN)/python tests/check_install.py dist/check/*.whl

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed

.venv/installed-eslint: .venv/installed-dev
	npm install --silent --no-audit --no-fund --prefix .venv/eslint eslint@10 @eslint/js@10 globals@17
	touch $@
