"""Kill a study at random moments. Nothing finished may be lost, nothing unfinished count."""

import os
import random
import signal
import subprocess
import sys
import tempfile
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

import pcarb
from pcarb.study.config.new_study import create_study

CONFIG = ["--config", "instances=dense-8,ties-9", "models=set,da", "relaxations=lp,ip"]
RUNS, FIGURES = 8, 36
LONGEST_WAIT_SECONDS = 9


def snakemake(study: Path, cores: int, *flags: str) -> subprocess.Popen[bytes]:
    line = [sys.executable, "-m", "snakemake", "--cores", str(cores), *flags, *CONFIG]
    with (study / "stress.log").open("ab") as log:
        return subprocess.Popen(line, cwd=study, stdout=log, stderr=log, start_new_session=True)


def kill(process: subprocess.Popen[bytes], draw: random.Random) -> str:
    """Signal the whole study, Snakemake alone, or one process below it."""
    sign = draw.choice([signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
    processes = psutil.Process(process.pid).children(recursive=True)
    victim = draw.choice(["all", "all", "snakemake", "job"] if processes else ["all"])
    with suppress(ProcessLookupError, psutil.NoSuchProcess):
        if victim == "all":
            os.killpg(process.pid, sign)
        else:
            (draw.choice(processes) if victim == "job" else process).send_signal(sign)
    # Survivors get a moment to do harm, before the next attempt starts.
    with suppress(subprocess.TimeoutExpired):
        process.wait(2)
    psutil.wait_procs(processes, timeout=1)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    return f"{sign.name} to {victim}"


def audit(study: Path, earlier: dict[Path, bytes]) -> dict[Path, bytes]:
    records = {file: file.read_bytes() for file in study.glob("results/runs/*/*/*.parquet")}
    require(earlier.items() <= records.items(), "a finished record was lost or solved again")
    for file in records:
        require(pcarb.load_records(file)["status"].to_list() == ["optimal"], f"{file} is no result")
    return records


def audit_finished(study: Path, cores: int) -> None:
    require(len(pcarb.load_records(study / "results/example")) == RUNS, "runs are missing")
    require(len(list(study.glob("figures/example/pcmca*"))) == FIGURES, "figures are missing")
    require((study / "results/example/tables/all-tables.tex").exists(), "tables are missing")
    require((study / "results/example/report.html").exists(), "the page is missing")
    (study / "stress.log").unlink()
    snakemake(study, cores, "--dry-run").wait()
    dry_run = (study / "stress.log").read_text(errors="replace")
    require("Nothing to be done" in dry_run, "a finished study still has work to do")


def require(condition: bool, fault: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {fault}")


def stress_one_study(study: Path, cores: int, kills: int, draw: random.Random) -> Counter[str]:
    create_study(study)
    dealt: Counter[str] = Counter()
    records: dict[Path, bytes] = {}
    while True:
        process = snakemake(study, cores)
        # Later attempts last longer, so that the kills reach the reports and the study ends.
        patience = draw.uniform(0, LONGEST_WAIT_SECONDS + dealt.total())
        try:
            code = process.wait(patience if dealt.total() < kills else None)
        except subprocess.TimeoutExpired:
            dealt[kill(process, draw)] += 1
            records = audit(study, records)
            if any(study.glob(".snakemake/locks/*")):
                snakemake(study, cores, "--unlock").wait()
            continue
        require(code == 0, (study / "stress.log").read_text(errors="replace")[-3000:])
        audit(study, records)
        audit_finished(study, cores)
        return dealt


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    draw, studies = random.Random(args.seed), 0
    dealt: Counter[str] = Counter()
    while dealt.total() < args.kills:
        with tempfile.TemporaryDirectory() as folder:
            dealt += stress_one_study(Path(folder), args.cores, args.kills - dealt.total(), draw)
        studies += 1
        print(f"{dealt.total()} kills, {studies} studies finished", flush=True)
    print("Nothing finished was lost and nothing unfinished counted:", dict(sorted(dealt.items())))


if __name__ == "__main__":
    main()
