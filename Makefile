PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
DEV_INSTALLED := $(VENV)/.dev-installed

# The demo keeps its data in the checkout, apart from any real installation.
CAISSON_HOME ?= $(CURDIR)/.caisson
export CAISSON_HOME

.PHONY: demo test test-production lint messages requirements

demo: $(INSTALLED)
	exec $(BIN)/caisson serve --demo $(ARGS)

test: $(DEV_INSTALLED)
	$(BIN)/pytest --numprocesses logical --maxprocesses 4 --dist worksteal $(ARGS)

# The same tests on a throwaway PostgreSQL and Redis.
test-production: $(DEV_INSTALLED)
	$(BIN)/python -m tests.servers $(MAKE) test

lint: $(DEV_INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/caisson makemigrations --check --dry-run

messages: $(INSTALLED)
	$(BIN)/python -m config.catalogs

requirements: $(INSTALLED)
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Caisson needs Python 3.11 or later: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing Caisson into $(VENV); the first time takes a minute or two."
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@

$(DEV_INSTALLED): $(INSTALLED) requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
