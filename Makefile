PYTHON ?= python3
ENV := .venv
BIN := $(ENV)/bin

.PHONY: demo test lint claims bench figures readme-images findings

demo: $(ENV)/installed
	$(BIN)/ecodyn analyze kwaghkor-2024

test: $(ENV)/installed
	$(BIN)/pytest -q -n 2

lint: $(ENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

claims: $(ENV)/installed
	$(BIN)/ecodyn check-claims --allow-undecided models

bench: $(ENV)/installed
	$(BIN)/python -m bench

# The papers' simulation figures, in build/figures.
figures: $(ENV)/installed
	$(BIN)/python scripts/figures.py build/figures

readme-images: $(ENV)/installed
	$(BIN)/python scripts/figures.py --readme
	$(BIN)/python scripts/screenshot.py

findings: $(ENV)/installed
	$(BIN)/python scripts/findings.py

$(ENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(ENV)
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
