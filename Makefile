PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
PYTEST := pytest --numprocesses 2 --dist worksteal
MODELS := path set ascent cpsat mcf da da_cuts aac cycle anneal cpsat_wt

.PHONY: constraints run test quick kernels programs lint docs coverage verify stress test-install test-slurm test-oldest

run: .venv/.run
	$(BIN)/pcarb compile
	@echo "Running the study in config.yaml. The demo takes about two minutes on two cores."
	$(BIN)/snakemake --cores $(CORES)

test:
	$(MAKE) --jobs 2 programs kernels
	$(MAKE) --jobs 2 lint docs
	$(BIN)/$(PYTEST)

quick: kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/$(PYTEST) -m 'not slow'

kernels: .venv/.dev
	$(BIN)/pcarb compile

# For the tests of the page, the LaTeX tables and the exports, which skip where these cannot be installed.
programs:
	-@command -v chromedriver >/dev/null && command -v pdflatex >/dev/null && \
		command -v glpsol >/dev/null && kpsewhich booktabs.sty >/dev/null || \
		{ test "$$(id -u)" = 0 && \
		echo "Installing Chromium, pdfLaTeX and GLPK for the tests, once. This takes a few minutes." && \
		apt-get update -qq && apt-get install -qq \
		--no-install-recommends chromium chromium-driver texlive-latex-recommended glpk-utils >/dev/null; }

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

docs: .venv/.dev
	$(BIN)/sphinx-build --fail-on-warning --fresh-env --quiet docs build/site

coverage: kernels programs
	$(BIN)/coverage erase
	$(BIN)/coverage run -m $(PYTEST)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage html
	$(BIN)/coverage report

verify: export NUMBA_BOUNDSCHECK = 1
verify: kernels
	$(BIN)/pcarb verify $(MODELS) --count 10000
	$(BIN)/pcarb verify ascent cycle anneal --glued --count 1000 --time-limit 0.3
	for n in 2 5; do $(BIN)/pcarb verify ascent cycle --glued --count 2000 --relaxation ip \
		--time-limit 0.3 --threads $$n || exit; done
	PCARB_THOROUGH=20 $(BIN)/$(PYTEST) $$(grep -rl THOROUGH tests --include='test_*.py')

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

# The newest versions that pyproject.toml allows, by name and version only.
constraints:
	$(PYTHON) -m venv --clear build/newest
	build/newest/bin/pip install --quiet '.[dev,cpsat,gis,slurm]'
	build/newest/bin/pip list --format freeze --exclude pcarb --exclude pip --exclude setuptools > constraints.txt

EXTRAS_run :=
EXTRAS_dev := [dev,cpsat]
EXTRAS_slurm := [slurm]

.venv/.%: pyproject.toml constraints.txt
	@echo "Setting up .venv with pcarb and its dependencies, once. This takes one to three minutes."
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.$(EXTRAS_$*)'
	touch $@
