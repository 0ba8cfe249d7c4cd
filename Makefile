# `make demo` and `make test` need no step before them.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
READY_TO_DRAW := .venv/ready-to-draw
TESTS ?=
JOBS ?= -n 2 --dist worksteal

.PHONY: setup demo test test-oldest lint gallery docs bench clean

setup: $(READY)

$(BIN)/pip:
	PYTHON="$(PYTHON)" sh scripts/system-packages.sh build
	$(PYTHON) -m venv .venv

$(READY_TO_DRAW): pyproject.toml | $(BIN)/pip
	PYTHON="$(PYTHON)" sh scripts/system-packages.sh build
	$(BIN)/pip install --quiet --editable .
	touch $@

$(READY): pyproject.toml | $(BIN)/pip
	PYTHON="$(PYTHON)" sh scripts/system-packages.sh build
	$(BIN)/pip install --quiet --editable '.[cluster,preview,dev]'
	touch $(READY_TO_DRAW) $@

demo: $(READY_TO_DRAW)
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
	$(BIN)/pytest $(JOBS) $(TESTS)

# The tests again, with every dependency at its lower bound. Versions so old have wheels for Python 3.11 and 3.12.
test-oldest: .venv-oldest/ready
	sh scripts/system-packages.sh browser || echo "The browser tests will be skipped."
	.venv-oldest/bin/pytest $(JOBS) $(TESTS)

.venv-oldest/ready: pyproject.toml scripts/lower_bounds.py
	PYTHON="$(PYTHON)" sh scripts/system-packages.sh build
	$(PYTHON) -m venv --clear .venv-oldest
	$(PYTHON) scripts/lower_bounds.py > .venv-oldest/constraints.txt
	.venv-oldest/bin/pip install --quiet --constraint .venv-oldest/constraints.txt --editable '.[cluster,preview,dev]'
	touch $@

gallery: $(READY)
	$(BIN)/python scripts/gallery.py $(PICTURES)

docs: $(READY)
	$(BIN)/python scripts/parameter_tables.py
	$(BIN)/python scripts/api_reference.py

bench: $(READY) .venv-peers/ready .venv-deep-peer/ready
	$(BIN)/python benchmarks/run.py $(PARTS)

.venv-peers/ready:
	sh scripts/system-packages.sh peers
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet manim datashader
	touch $@

# Apart from the others, since it needs an older numpy.
.venv-deep-peer/ready:
	sh scripts/system-packages.sh peers
	$(PYTHON) -m venv .venv-deep-peer
	.venv-deep-peer/bin/pip install --quiet 'numpy<2.4' fractalshades
	touch $@

clean:
	rm -rf .venv .venv-oldest .venv-peers .venv-deep-peer benchmarks/out
