#!/usr/bin/env bash
# Installs the last commit into empty environments, as a wheel and from a git URL, and runs a study
# from each. Usage: run.sh PYTHON
set -euo pipefail
python=$1
repository=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH

git clone --quiet "$repository" "$work/source"
for route in wheel git; do "$python" -m venv "$work/$route"; done
"$work/wheel/bin/pip" wheel --quiet --no-deps --wheel-dir "$work" "$work/source"
"$work/wheel/bin/pip" install --quiet "$work"/pcarb-*.whl
"$work/git/bin/pip" install --quiet "git+file://$work/source"
rm -rf "$work/source"

for route in wheel git; do
    bin=$work/$route/bin
    "$bin/pip" check
    "$bin/pcarb" compile
    "$bin/pcarb" init "$work/$route-study" >/dev/null
    cd "$work/$route-study"
    "$bin/snakemake" --cores 2 --config instances=ties-9 models=set,ascent,da,span,cycle
    "$bin/python" - <<'PYTHON'
import pcarb

runs = pcarb.load_records("results/example").filter(relaxation="ip")
assert runs["status"].to_list() == ["optimal"] * 5, runs
PYTHON
    test -s results/example/report.html
    test -s figures/example/pcmca-wt-convergence.pdf
    echo "test-install: the study ran from the $route install"
done
