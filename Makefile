PYTHON ?= python3
BIN := .venv/bin
# The tests run side by side already.
test test-slow: export OMP_NUM_THREADS = 1

.PHONY: report test test-slow
report: .venv/installed
	$(BIN)/beamproof run

test: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n 2 --dist loadgroup -m "not slow"

# Whole runs of the workflow, and long simulations.
test-slow: .venv/installed-for-tests
	$(BIN)/python -m compileall -q src  # else, where Python may write no bytecode, each process compiles it anew
	$(BIN)/pytest -q -n 2 --dist loadgroup -m slow

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-for-tests: .venv/installed
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[test]"
	touch $@
