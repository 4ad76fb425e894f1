PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := api inputs constitutive solver cases results studies lab cli

# mypy follows only a strict editable install, which links file by file. A folder's time changes when a file is added
# to it, so depending on the folders installs again when that is needed.
LINKED := pyproject.toml $(SOURCE) cases/bundled
INSTALL := $(BIN)/pip install --quiet --config-settings editable_mode=strict --editable

.PHONY: demo test lint wheel bench clean

demo: $(VENV)/installed
	mkdir -p out
	$(BIN)/softground run estate-b -o out/estate-b.h5 --plot out/estate-b.png
	@echo "Wrote out/estate-b.h5 and out/estate-b.png"

test: $(VENV)/installed-dev
	$(BIN)/softground run estate-b > /dev/null  # compile once, not in each worker
	$(BIN)/pytest --numprocesses auto --quiet

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p softground
	$(BIN)/lint-imports

bench: $(VENV)/installed-dev
	$(BIN)/pip install --quiet pysigmap
	$(BIN)/pip install --quiet --no-deps ucla-geotech-tools==2.0.1  # it pins an old numpy, but runs on a new one
	$(BIN)/python benchmarks/verify.py
	$(BIN)/python benchmarks/speed.py

clean:
	rm -rf $(VENV) build dist out *.egg-info

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade pip  # an old one takes minutes to resolve the extras

$(VENV)/installed: $(LINKED) | $(BIN)/pip
	$(INSTALL) .
	touch $@

$(VENV)/installed-dev: $(LINKED) | $(BIN)/pip
	$(INSTALL) ".[dev]"
	touch $@ $(VENV)/installed
