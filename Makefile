PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: install reproduce test lint bench lab book book-check

install: .venv/.installed

# A fresh clone has every output and a current dvc.lock, so without --force nothing would run.
reproduce: install
	@test -e .git || $(BIN)/dvc config --local core.no_scm true
	$(BIN)/dvc repro --force

test: install
	$(BIN)/python -m pytest -q

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: install
	$(BIN)/python benchmarks/run.py

lab: install
	$(BIN)/jupyter lab

book: .venv/.book-installed
	rm -rf build/book
	$(BIN)/python -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs --doctree-dir build/doctrees . build/book
	@echo "Open build/book/index.html"

book-check: book
	$(BIN)/python scripts/check_book.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the pinned packages into .venv; this takes a few minutes."
	$(INSTALL) '.[notebooks,test]'
	@touch $@

.venv/.book-installed: .venv/.installed
	$(INSTALL) '.[book]'
	@touch $@
