PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SHIPPED := levels-14 awgn-threshold erasure-threshold binary-576 binary-8192 min-sum-1024 min-sum-768 min-sum-p7 \
	nested-p7 nested-min-sum fading gf-576 gf-128 gf-120

.PHONY: run test check docs catalogue

run: $(VENV)/.installed
	mkdir -p out
	$(BIN)/zpdesign optimize examples/first.toml --db out/zpdesign.db
	$(BIN)/zpdesign export first --db out/zpdesign.db --force -o out/first.alist
	@echo "The winner's matrix is in out/first.alist. For the zpdesign command: source $(BIN)/activate"

test: $(VENV)/.installed
	$(BIN)/pytest -q -n 2 --dist loadfile

check: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed
	$(BIN)/python docs/settings.py > docs/settings.md

catalogue: $(VENV)/.installed
	mkdir -p out
	$(BIN)/zpdesign db catalogue --db out/catalogue.db --force -o design/catalogue/designs.json.gz $(SHIPPED:%=examples/%.toml)

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit("zpdesign needs Python 3.11 or newer" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e '.[test]'
	touch $@

$(VENV)/.developer: $(VENV)/.installed
	$(BIN)/pip install -q -e '.[dev]'
	touch $@
