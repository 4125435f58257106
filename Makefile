PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST := pytest --numprocesses 2 --dist loadfile
MODELS := path set ascent cpsat mcf da aac cycle anneal cpsat_wt

.PHONY: run test programs lint docs coverage verify stress test-install test-slurm test-oldest

run: .venv/.run
	$(BIN)/snakemake --cores $(CORES)

test:
	$(MAKE) --jobs 2 programs lint docs
	$(BIN)/$(PYTEST)

# For the tests of the page, the LaTeX tables and the exports, which skip where these cannot be installed.
programs:
	-@command -v chromedriver >/dev/null && command -v pdflatex >/dev/null && \
		command -v glpsol >/dev/null || \
		{ test "$$(id -u)" = 0 && apt-get update -qq && apt-get install -qq \
		--no-install-recommends chromium chromium-driver texlive-latex-base glpk-utils >/dev/null; }

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

docs: .venv/.dev
	$(BIN)/sphinx-build --fail-on-warning --fresh-env --quiet docs build/site

coverage: .venv/.dev programs
	$(BIN)/coverage erase
	$(BIN)/coverage run -m $(PYTEST)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage html
	$(BIN)/coverage report

verify: .venv/.dev
	$(BIN)/pcarb verify $(MODELS) --count 10000

stress: .venv/.run
	$(BIN)/python benchmarks/kill_stress.py

test-install:
	tests/install/run.sh $(PYTHON)

test-slurm: .venv/.slurm
	tests/slurm/run.sh $(abspath $(BIN))

# The tests, with each dependency at exactly its lower bound.
test-oldest:
	$(PYTHON) -m venv --clear .venv/oldest
	.venv/oldest/bin/pip install --quiet --editable '.[dev,cpsat,slurm]' \
		$$(grep -oE '[][a-z-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/')
	.venv/oldest/bin/$(PYTEST)

EXTRAS_run :=
EXTRAS_dev := [dev,cpsat]
EXTRAS_slurm := [slurm]

.venv/.%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.$(EXTRAS_$*)'
	touch $@
