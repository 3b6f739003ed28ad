PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
TYPED := .venv/typed

.PHONY: setup demo test lint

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

# mypy cannot follow setuptools' package-dir, so it reads a tree of links in the installed shape.
lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TYPED) && mkdir -p $(TYPED)/lifeyears
	ln -s "$(CURDIR)"/lifeyears/* $(foreach folder,assets expectations orchestration sql,"$(CURDIR)/$(folder)") \
		$(TYPED)/lifeyears
	cd $(TYPED) && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache lifeyears
