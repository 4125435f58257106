"""One solve of a study. `python -m pcarb.study.job JOB OUTPUT` runs it."""

import hashlib
import json
import signal
import sys
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from pcarb.formats.file_names import slug
from pcarb.formats.instance_file import read_instance
from pcarb.problem.errors import InputError, SolverError
from pcarb.solving.recording import solve_to_record
from pcarb.solving.registry import find_model
from pcarb.solving.settings import Settings
from pcarb.study.fingerprint import model_fingerprint

RUNS = "results/runs"


@dataclass(frozen=True)
class Job:
    """All that decides a result is in the name of its record, so no record can be stale."""

    file: str
    instance: str
    checksum: str
    convention: str
    cost_seed: int
    model: str
    code: str
    settings: Settings

    @cached_property
    def name(self) -> str:
        identity = json.dumps(asdict(self) | {"file": None}, sort_keys=True)
        key = hashlib.sha256(identity.encode()).hexdigest()[:16]
        return f"{slug(self.instance)}/{slug(self.model)}/{self.settings.relaxation}-{key}"

    @property
    def record(self) -> str:
        return f"{RUNS}/{self.name}.parquet"

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Job":
        fields = json.loads(text)
        return cls(**fields | {"settings": Settings(**fields["settings"])})


def run_job(job: Job, output: Path) -> None:
    print(f"{job.model} on {job.file}: {job.settings}", flush=True)
    instance = read_instance(job.file, convention=job.convention, cost_seed=job.cost_seed)
    if instance.origin.checksum != job.checksum:
        raise InputError(f"{job.file} has changed since the workflow started; start it again")
    model = find_model(job.model)
    if model_fingerprint(model.file) != job.code:
        raise InputError(f"the code of {job.model} has changed since the workflow started")
    record = solve_to_record(instance, model, job.settings)
    if record.status == "interrupted":
        raise KeyboardInterrupt

    from pcarb.records.parquet import write_record  # Arrow's threads must not precede the fork

    write_record(record, output)
    print(f"{record.status}: tree {record.objective}, bound {record.bound}")


def main() -> None:
    job = Job.from_json(sys.argv[1])
    try:
        run_job(job, Path(sys.argv[2]))
    except (InputError, SolverError) as error:
        sys.exit(f"pcarb: {error}")
    except KeyboardInterrupt:
        sys.exit("pcarb: interrupted by SIGINT; there is no record")


if __name__ == "__main__":
    signal.signal(
        signal.SIGTERM, lambda *_: sys.exit("pcarb: ended by SIGTERM; there is no record")
    )
    main()
