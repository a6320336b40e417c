PYTHON ?= python3
PORT ?= 8000
PYTEST_ARGS ?=
BENCH_ARGS ?=

BIN := .venv/bin
UV := $(or $(shell command -v uv),.uv/bin/uv)
# One process more than there are cores, since many tests wait on servers.
JOBS ?= $(shell $(PYTHON) -c 'import os; print(min(os.cpu_count() + 1, 5))')
# The tests start many interpreters, and each would compile the project anew.
# tests/pace.py orders the files.
PYTEST = env -u PYTHONDONTWRITEBYTECODE OPENBLAS_NUM_THREADS=1 \
  $(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile --no-loadscope-reorder
COMPILE := "$(UV)" pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
NEWEST_PYTHON ?= $(shell $(BIN)/python scripts/newest_python.py)
NEWEST_TESTS ?= tests/worker/sandbox/test_conformance.py tests/worker/sandbox/test_hosts.py \
  tests/grader/cli/test_commands.py \
  -k "each_failure or sees_and_returns or host_files or closing or test_commands"

.PHONY: install install-dev install-openedx run test test-slow test-newest lint bench \
  lock check-wheels messages

install: .venv/.installed

install-dev: .venv/.installed-dev

install-openedx: .venv-openedx/.installed

run: install
	@exec $(BIN)/optgrade demo --port $(PORT)

test: install-dev
	$(PYTEST) -m "not slow" $(PYTEST_ARGS)

test-slow: install-dev
	$(PYTEST) -m slow $(PYTEST_ARGS)

# What Python only prints as it cleans up, or warns of in a thread, fails here.
test-newest: install
	"$(UV)" venv --quiet --clear --python "$(NEWEST_PYTHON)" .venv-newest
	"$(UV)" pip install --quiet --python .venv-newest/bin/python -r requirements.lock --editable . \
	  -c requirements-dev.lock pytest pytest-django hypothesis
	@.venv-newest/bin/python --version
	env -u PYTHONDONTWRITEBYTECODE OPENBLAS_NUM_THREADS=1 .venv-newest/bin/python -m pytest \
	  -p tests.newest -m "not slow" -W error::DeprecationWarning \
	  -W error::pytest.PytestUnraisableExceptionWarning \
	  -W error::pytest.PytestUnhandledThreadExceptionWarning $(NEWEST_TESTS)

bench: install
	$(BIN)/python -m benchmarks $(BENCH_ARGS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Plain requirement files, since uv.lock would tie the project to one registry's addresses.
lock: | $(filter .uv/%,$(UV))
	$(COMPILE) pyproject.toml -o requirements.lock
	$(COMPILE) pyproject.toml --group dev -c requirements.lock -o requirements-dev.lock
	$(COMPILE) --group openedx -o requirements-openedx.lock
	@$(MAKE) --no-print-directory check-wheels

check-wheels: | .venv/pyvenv.cfg $(filter .uv/%,$(UV))
	$(BIN)/python scripts/check_wheels.py "$(UV)" requirements.lock requirements-dev.lock

.venv/.installed: pyproject.toml requirements.lock | .venv/pyvenv.cfg $(filter .uv/%,$(UV))
	"$(UV)" pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements.lock --editable .
	@touch $@

.venv/.installed-dev: requirements-dev.lock .venv/.installed
	"$(UV)" pip install --quiet --python $(BIN)/python -r requirements-dev.lock
	@touch $@

# The platform that the LTI test runs against. Nothing of it enters the product's environment.
.venv-openedx/.installed: requirements-openedx.lock | .venv/pyvenv.cfg $(filter .uv/%,$(UV))
	"$(UV)" venv --quiet --allow-existing --python $(BIN)/python .venv-openedx
	"$(UV)" pip sync --quiet --python .venv-openedx/bin/python requirements-openedx.lock
	@touch $@

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
	  echo "optgrade needs Python 3.11 or newer, but $(PYTHON) gives: $$($(PYTHON) -V 2>&1)"; \
	  echo "Name another one, for example: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv --without-pip .venv

# Debian and Ubuntu ship ensurepip and pip apart from Python, and either one will do.
.uv/bin/uv: | .venv/pyvenv.cfg
	@echo "Fetching the uv installer into .uv"
	@if $(BIN)/python -c 'import ensurepip' 2>/dev/null; then \
	  $(BIN)/python -m venv .uv && .uv/bin/python -m pip install --quiet uv; \
	elif $(PYTHON) -m pip --version >/dev/null 2>&1; then \
	  $(PYTHON) -m pip install --quiet --target .uv uv; \
	else \
	  echo "$(PYTHON) has neither ensurepip nor pip, so it cannot install packages." >&2; \
	  echo "On Debian or Ubuntu: sudo apt install python3-venv" >&2; exit 1; \
	fi

messages: install
	$(BIN)/python scripts/update_messages.py
