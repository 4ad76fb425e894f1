PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := api inputs compiling constitutive solver cases results studies lab app cli

# mypy follows only a strict editable install, which links file by file. A folder's time changes when a file is added
# to it, so depending on the folders installs again when that is needed. The dot keeps app/ apart from `make app`.
LINKED := pyproject.toml $(addsuffix /.,$(shell find $(SOURCE) -type d -not -name __pycache__))
EDITABLE := --quiet --config-settings editable_mode=strict --editable

.PHONY: demo app test checked compiled compiled-checked lint oldest bench clean

demo: $(VENV)/installed
	mkdir -p out
	$(BIN)/softground run estate-b -o out/estate-b.h5 --plot out/estate-b.png
	@echo "Wrote out/estate-b.h5 and out/estate-b.png"

app: $(VENV)/installed-app
	$(BIN)/softground app

test: compiled
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --dist worksteal --quiet

# The solver again, with every index checked.
checked: compiled-checked
	SOFTGROUND_CHECKED=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --quiet -p no:cacheprovider tests/solver tests/constitutive

# The solver is compiled once, and not in each of pytest's workers.
compiled: $(VENV)/installed-dev
	$(BIN)/softground run estate-b > /dev/null

compiled-checked: $(VENV)/installed-dev
	SOFTGROUND_CHECKED=1 $(BIN)/softground run estate-b > /dev/null

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p softground
	$(BIN)/lint-imports

# The built wheel, with the oldest Python and libraries that pyproject.toml allows.
oldest: build/python-3.11/bin/python build/uv/bin/uv
	.ci/check-wheel $< $(SOURCE)

# Version 0.2.0, which the costs of realistic jobs are set beside.
build/0.2.0/env:
	mkdir -p build/0.2.0/source
	git archive 234a46a | tar -x -C build/0.2.0/source
	$(PYTHON) -m venv $@
	$@/bin/pip install --quiet build/0.2.0/source

bench: $(VENV)/installed-dev build/0.2.0/env
	$(BIN)/pip install --quiet pysigmap
	$(BIN)/pip install --quiet --no-deps ucla-geotech-tools==2.0.1  # it pins an old numpy, but runs on a new one
	$(BIN)/python benchmarks/verify.py
	RELEASE=build/0.2.0/env $(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/lanes.py
	$(BIN)/python benchmarks/workbench.py
	$(BIN)/python benchmarks/physics.py
	$(BIN)/python benchmarks/robustness.py --only settlement

clean:
	rm -rf $(VENV) build dist out *.egg-info

build/uv/bin/uv:
	$(PYTHON) -m venv build/uv
	build/uv/bin/pip install --quiet uv

# That version of Python: conda-forge's optimised build if micromamba is installed, or else the one on the PATH.
build/python-%/bin/python:
	if command -v micromamba > /dev/null; then \
	    micromamba create --quiet --yes --prefix "$(abspath build/python-$*)" --channel conda-forge python=$*; \
	else python$* -m venv --without-pip build/python-$*; fi

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --upgrade pip  # an old one takes minutes to resolve the libraries

$(VENV)/installed: $(LINKED) | $(BIN)/pip
	$(BIN)/pip install $(EDITABLE) .
	touch $@

$(VENV)/installed-app: $(LINKED) | $(BIN)/pip
	$(BIN)/pip install $(EDITABLE) ".[app]"
	touch $@ $(VENV)/installed

# uv installs these many libraries a minute sooner than pip.
$(VENV)/installed-dev: $(LINKED) | $(BIN)/pip build/uv/bin/uv
	build/uv/bin/uv pip install --python $(VENV) --reinstall-package softground $(EDITABLE) ".[dev]"
	touch $@ $(VENV)/installed $(VENV)/installed-app
