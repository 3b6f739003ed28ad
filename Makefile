PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PEERS := .venv/peers
TYPED := .venv/typed

.PHONY: setup demo test lint docs bench

setup: $(INSTALLED)

# Bytecode and the report's bundled scripts are made here once, so that no run waits for them.
$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --compile \
		--constraint constraints.txt --editable ".[dev,dask]"
	$(BIN)/python -m compileall -q lifeyears assets expectations orchestration sql
	$(BIN)/python -c "from lifeyears.report.vega import vega_scripts; vega_scripts()"
	touch $@

demo: setup
	$(BIN)/lifeyears demo

test: setup
	$(BIN)/pytest --numprocesses auto --dist loadgroup --no-loadscope-reorder

docs: setup
	$(BIN)/python scripts/reference_pages.py

# Each package that we are timed against has an environment of its own: their NumPys conflict.
$(PEERS)/%/.installed: benchmarks/peers/%.txt
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

bench: setup $(PEERS)/dealib/.installed $(PEERS)/svy/.installed
	$(BIN)/python -m benchmarks $(ONLY)

# mypy cannot follow setuptools' package-dir, so it reads a tree of links in the installed shape.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TYPED) && mkdir -p $(TYPED)/lifeyears
	ln -s "$(CURDIR)"/lifeyears/* $(foreach folder,assets expectations orchestration sql,"$(CURDIR)/$(folder)") \
		$(TYPED)/lifeyears
	cd $(TYPED) && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache lifeyears
