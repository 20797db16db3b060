PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book lab test lint refresh bench bench-site clean

book: $(READY)
	$(BIN)/jupyter-book build . --warningiserror --nitpick --keep-going
	@echo "Open file://$(CURDIR)/_build/html/index.html"

# In a container the only user is often root, whom Jupyter turns away unless told.
lab: $(READY)
	$(BIN)/jupyter lab book $(if $(filter 0,$(shell id -u)),--allow-root)

test: $(READY)
	$(BIN)/pytest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --exclude "*.ipynb" --exclude "*.md" .
	$(BIN)/mypy

# All notebooks, or some: make refresh NOTEBOOKS=book/structures/wedge.ipynb
refresh: $(READY)
	$(BIN)/python -m sitebuild.refresh $(NOTEBOOKS)

bench: $(READY)
	$(BIN)/python benchmarks/speed.py

bench-site: $(READY)
	$(BIN)/python -m benchmarks.site

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -r requirements.txt
	touch $@
