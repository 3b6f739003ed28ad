PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PEERS := .venv/peers
TYPED := .venv/typed

.PHONY: setup demo test lint docs bench

setup: $(INSTALLED)

# pip compiles bytecode as it installs, which Great Expectations needs to import in good time.
$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --compile \
		--constraint constraints.txt --editable ".[dev,dask]"
	touch $@

demo: setup
	$(BIN)/lifeyears demo

test: setup
	$(BIN)/pytest --numprocesses auto --dist worksteal

docs: setup
	$(BIN)/python scripts/reference_pages.py

# The packages that we are timed against stay out of the product's own environment.
$(PEERS)/.installed: benchmarks/peers.txt
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

bench: setup $(PEERS)/.installed
	LIFEYEARS_PEER_PYTHON="$(CURDIR)/$(PEERS)/bin/python" $(BIN)/python -m benchmarks $(ONLY)

# mypy cannot follow setuptools' package-dir, so it reads a tree of links in the installed shape.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TYPED) && mkdir -p $(TYPED)/lifeyears
	ln -s "$(CURDIR)"/lifeyears/* $(foreach folder,assets expectations orchestration sql,"$(CURDIR)/$(folder)") \
		$(TYPED)/lifeyears
	cd $(TYPED) && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache lifeyears
