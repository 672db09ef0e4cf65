PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
GEOCODER_PORT ?= 8088

.PHONY: run test quick lint map geocoder stop-geocoder openapi constraints

run: .venv/.installed
	$(BIN)/waitorgo serve $(ARGS)

test: .venv/.dev node_modules/.installed
	npm test --silent
	$(BIN)/python -m pytest $(ARGS)

quick: .venv/.dev node_modules/.installed
	npm test --silent
	$(BIN)/python -m pytest --quick --durations=10 --durations-min=2 $(ARGS)

lint: .venv/.dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile
	npm run --silent lint

map: .venv/helsinki/.built

geocoder: map .venv/nominatim/.installed
	deploy/nominatim.sh start .venv/nominatim .venv/helsinki/Helsinki.osm.pbf $(GEOCODER_PORT)

stop-geocoder:
	deploy/nominatim.sh stop .venv/nominatim

openapi: .venv/.installed
	$(BIN)/python openapi/generate.py

constraints: .venv/.dev
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

.venv/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --constraint constraints.txt --editable .
	touch $@

.venv/.dev: .venv/.installed
	$(INSTALL) --constraint constraints.txt --editable '.[dev]'
	touch $@

.venv/helsinki/.built: deploy/helsinki.sh | .venv/.installed
	PATH="$(CURDIR)/$(BIN):$$PATH" deploy/helsinki.sh $(@D)
	touch $@

.venv/nominatim/.installed: deploy/nominatim.txt | .venv/.installed
	test -x $(@D)/bin/python || $(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	touch $@

node_modules/.installed: package.json package-lock.json
	npm ci --silent --no-audit --no-fund
	touch $@
