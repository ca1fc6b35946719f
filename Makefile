PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify verify-deep claims test pytest lint trusted bench mutants planted clean

verify: .venv/installed
	$(BIN)/diffvt verify

verify-deep: .venv/installed
	$(BIN)/diffvt verify --deep

claims: .venv/installed
	$(BIN)/diffvt claims --markdown > docs/claims.md.new || { rm docs/claims.md.new; false; }
	mv docs/claims.md.new docs/claims.md

test: .venv/installed-dev
	$(MAKE) --no-print-directory -j2 lint pytest

# Many tests start Python, which may be set to write no bytecode. tests/conftest.py groups and orders the tests.
pytest: .venv/installed-dev
	$(BIN)/python -m compileall -q spec impl proofs cli
	$(BIN)/pytest -q -n auto --dist loadgroup --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

trusted: .venv/installed-dev
	$(BIN)/python -m benchmarks.trusted

bench: .venv/installed-dev
	-$(BIN)/python -m pip install -q -c constraints.txt pyabpoa
	$(BIN)/python -m benchmarks $(ROWS)

mutants: .venv/installed-dev
	PYTHONPATH=tests $(BIN)/python -m mutants $(MODULES)

planted: .venv/installed
	PYTHONPATH=tests $(BIN)/python -m mutants.planted $(BUGS)

clean:
	rm -rf .venv build dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "diffvt needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
