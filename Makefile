PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo install-dev test lint reference check-install check-lowest check-wheels check-windows clear-kernels

demo: $(VENV)/.installed
	$(BIN)/chunkparse demo

install-dev: $(VENV)/.installed-dev

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n 2 --dist worksteal

lint: $(VENV)/.installed-dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

reference: $(VENV)/.installed
	$(BIN)/python docs/generate_reference.py

# The picture in docs/reports.md. C is the folder of corpora. As root, add CHROMIUM_FLAGS=--no-sandbox.
docs/report.png:
	mkdir -p build
	for recipe in linear paper island; do \
	    $(BIN)/chunkparse train $(C)/ptb-sample/train --recipe $$recipe -o build/$$recipe.model; done
	cd build && $(abspath $(BIN))/chunkparse evaluate $(abspath $(C))/ptb-sample/test \
	    -m linear.model -m paper.model -m island.model --report report.html
	chromium --headless --disable-background-networking --hide-scrollbars --window-size=1100,1310 \
	    --force-device-scale-factor=0.75 --screenshot=$@ $(CHROMIUM_FLAGS) build/report.html

check-install:
	PYTHON=$(PYTHON) .ci/check-install --full

check-lowest:
	PYTHON=$(PYTHON) .ci/check-lowest

check-wheels:
	PYTHON=$(PYTHON) .ci/check-wheels

check-windows:
	PYTHON=$(PYTHON) .ci/check-windows

# Each edit of a kernel leaves its old compiled code behind.
clear-kernels:
	find chunkparse tests -type f -path '*/__pycache__/*' -name '*.nb[ic]*' -delete

# The tools that check the page's JavaScript. The page itself needs neither Node nor a build.
node_modules/.package-lock.json: package.json package-lock.json
	npm ci --no-audit --no-fund --ignore-scripts

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --disable-pip-version-check -e .
	touch $@

$(VENV)/.installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --disable-pip-version-check -e ".[dev]"
	touch $(VENV)/.installed $@
