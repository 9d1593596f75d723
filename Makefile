# Each target sets up what it needs. `make sweep ARGS="n=30 seeds=20"` passes overrides on.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadfile

.PHONY: sweep ui reproduce test test-quick lint docs bench verify versions clean

sweep: $(VENV)/installed
	$(BIN)/netsiege sweep experiment=quickstart $(ARGS)

ui reproduce: $(VENV)/installed
	$(BIN)/netsiege $@ $(ARGS)

test: $(VENV)/installed-dev
	$(PYTEST) $(ARGS)

test-quick: $(VENV)/installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

# mypy and import-linter cannot follow setuptools' folder mapping, so they read the package through links.
lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p types/netsiege
	cd types/netsiege && ln -sf ../../pipeline/top-level/*.py . && ln -sfn ../../core ../../pipeline .
	MYPYPATH=types $(BIN)/mypy -p netsiege -p benchmarks
	MYPYPATH=types $(BIN)/mypy docs/*.py
	PYTHONPATH=types $(BIN)/lint-imports --no-cache

# The tutorial runs in the Python of $(VENV).
docs: $(VENV)/installed-dev
	$(BIN)/python docs/tables.py
	PATH="$(abspath $(BIN)):$$PATH" sphinx-build --quiet --fail-on-warning docs build/docs $(ARGS)

# The figures of docs/reference/performance.md. Leave the machine idle meanwhile.
bench: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks.release
	$(BIN)/python -m benchmarks.waits
	$(BIN)/python -m benchmarks.solver --million
	$(BIN)/python -m benchmarks.scaling --figure results/scaling
	$(BIN)/python -m benchmarks.disruption --full
	$(BIN)/python -m benchmarks.games
	$(BIN)/python -m benchmarks.players
	$(BIN)/python -m benchmarks.ways
	$(BIN)/python -m benchmarks.census
	$(BIN)/python -m benchmarks.driver_cost
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.tracking
	$(BIN)/python -m benchmarks.reading

# The property tests, on tens of thousands of games.
verify: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks.verify
	$(BIN)/python -m benchmarks.verify_paper
	$(BIN)/python -m benchmarks.verify_disruption --games 1000
	$(BIN)/python -m benchmarks.verify_games
	$(BIN)/python -m benchmarks.verify_players
	$(BIN)/python -m pytest tests/core/test_solved_cases.py

# The core's tests, the digest's, and one sweep with Ray and MLflow, on other Pythons and on the lowest versions
# that pyproject.toml allows. `make versions VERSIONS=lowest ARGS=tests/pipeline` runs more on one.
VERSIONS ?= 3.12 3.13 lowest
UV := $(BIN)/uv --quiet --no-python-downloads
versions: $(addprefix version-,$(VERSIONS))

version-%: python = $*
version-%: choice = --constraint constraints.txt
version-lowest: python = 3.11
version-lowest: choice = --resolution lowest-direct
version-%: $(VENV)/installed-dev
	PYENV_VERSION=$(python) $(UV) venv --clear --python $(python) build/$@
	$(UV) pip install --python build/$@ $(choice) --requirement pyproject.toml --extra s3
	$(UV) pip install --python build/$@ --no-deps --editable .
	$(UV) pip install --python build/$@ pytest pytest-timeout
	build/$@/bin/python -m pytest tests/core tests/pipeline/study/test_digest.py tests/pipeline/figures tests/stack.py $(ARGS)

# Results and the MLflow store stay.
clean:
	rm -rf $(VENV) build dist types *.egg-info .mypy_cache .pytest_cache .ruff_cache

# pip would spend minutes on these, and then fail with a message about another package.
CHECK_PYTHON := import platform, sys; \
	(3, 11) <= sys.version_info[:2] <= (3, 14) or sys.exit( \
	"netsiege needs Python 3.11 to 3.14 (Ray has no build for later ones): make PYTHON=python3.11"); \
	(platform.system(), platform.machine()) != ("Darwin", "x86_64") or sys.exit( \
	"Numba has no build for Intel Macs: use the image in docker/, or on Apple silicon an arm64 Python")

$(BIN)/python:
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV); this takes a minute or two."
	$(INSTALL) .
	touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV), with the development tools; this takes a minute or two."
	$(INSTALL) ".[dev]"
	touch $@ $(VENV)/installed
