# `make demo` and `make test` need no step before them.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
TESTS ?=

.PHONY: setup demo test lint gallery bench clean

setup: $(READY)

$(READY): pyproject.toml
	PYTHON="$(PYTHON)" sh scripts/system-packages.sh build
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[cluster,preview,dev]'
	touch $@

demo: $(READY)
	$(BIN)/fiddlehead render scenes/showcase.py -o renders/showcase.mp4
	$(BIN)/fiddlehead render scenes/showcase.py -o renders/showcase.gif --size 600x338 --fps 15 --quality standard --max-size 7.5MB
	@echo "Wrote renders/showcase.mp4 and renders/showcase.gif"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check --quiet .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	sh scripts/system-packages.sh browser || echo "The browser tests will be skipped."
	$(BIN)/pytest -n 2 --dist worksteal $(TESTS)

gallery: $(READY)
	$(BIN)/python scripts/gallery.py
	$(BIN)/python scripts/parameter_tables.py

bench: $(READY) .venv-peers/ready
	$(BIN)/python benchmarks/run.py $(PARTS)

.venv-peers/ready:
	sh scripts/system-packages.sh peers
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet manim datashader
	touch $@

clean:
	rm -rf .venv .venv-peers benchmarks/out
