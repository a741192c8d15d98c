# Every target sets up .venv by itself. It needs Python 3.11 or later.
PYTHON ?= $(shell command -v python3.11 || echo python3)
VENV ?= .venv
BIN = $(VENV)/bin

AS_ROOT = $(if $(filter 0,$(shell id -u)),,sudo)

MINUTES ?= 30
ROUND ?= 1

.PHONY: demo test soak mutants table coq lint bench clean

demo: $(VENV)/.installed
	$(BIN)/hydla check checker/examples/ball.hydla checker/examples/ball.traj

test: coq $(VENV)/.installed-dev
	$(BIN)/python -m pytest -n auto --dist worksteal -rs --durations 10

soak: $(VENV)/.installed-dev
	$(BIN)/python -m tests.net.soak $(MINUTES) $(ROUND)

mutants: $(VENV)/.installed-dev
	$(BIN)/python -m tools.mutation

# The parser's table, after a change to semantics/syntax/grammar.lark.
table: $(VENV)/.installed-dev
	$(BIN)/python -m semantics.syntax.make_table

# Without apt, or the right to use it, the tests that need Coq skip.
coq:
	@test -f "$$(coqc -where 2>/dev/null)/user-contrib/Coquelicot/Coquelicot.vo" || { \
	  command -v apt-get >/dev/null && echo "Installing Coq and Coquelicot with apt" && $(AS_ROOT) apt-get update -qq && \
	  $(AS_ROOT) env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends coq libcoq-coquelicot; \
	} || echo "Could not install Coq 8.16 with Coquelicot: install them to run their tests"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-dev
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf .venv build dist *.egg-info .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
