PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

PIP := $(BIN)/python -m pip --disable-pip-version-check

.PHONY: run test lint pins

run: .venv/base.installed
	$(BIN)/python manage.py serve --demo --port $(PORT)

test: .venv/dev.installed
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djhtml --check --tabwidth 2 templates
	! grep -rnE '.{161}' --include '*.html' templates
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pins the newest versions that the requirements allow. Run .ci/run before you commit them.
pins:
	$(PYTHON) -m venv --clear .venv-pins
	.venv-pins/bin/pip install --quiet -r requirements/base.txt -r requirements/dev.txt
	(echo '# The tested versions, written by `make pins`.'; .venv-pins/bin/pip freeze) > requirements/constraints.txt
	rm -r .venv-pins

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/%.installed: requirements/%.txt requirements/base.txt requirements/constraints.txt | $(BIN)/pip
	$(PIP) install --quiet -c requirements/constraints.txt -r requirements/base.txt -r $<
	@touch $@
