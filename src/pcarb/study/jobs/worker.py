"""Carry out one job: `python -m pcarb.study.jobs.worker JOB OUTPUT`."""

import gc
import os
import signal
import sys
from dataclasses import replace
from pathlib import Path

from pcarb.problem.errors import CheckError, InputError, SolverError, plain_warnings
from pcarb.problem.instance import Instance
from pcarb.records.record import REFUSALS, Record
from pcarb.runner import interrupts
from pcarb.runner.streams import safe_streams
from pcarb.study.jobs.fingerprint import ModelFingerprints, package_fingerprint, source_fingerprint
from pcarb.study.jobs.job import Job


def run_job(job: Job, output: Path) -> None:
    print(f"{job.model} on {job.file}: {job.settings}", flush=True)
    # Most jobs are short, and collecting garbage during these imports would be much of their time.
    gc.disable()
    try:
        from pcarb.runner.recording import solve_to_record
        from pcarb.runner.registry import find_model

        with plain_warnings():
            instance = job.read()
        if instance.origin.checksum != job.checksum:
            raise InputError(f"{job.file} has changed since the workflow started; start it again")
        model = find_model(job.model)
        files = model.files(job.settings)
        is_edited = source_fingerprint(package_fingerprint(), *files) != job.source
        if (
            is_edited
            and ModelFingerprints().of(*files, on_scip=model.is_on_scip(job.settings)) != job.code
        ):
            raise InputError(f"the code of {job.model} has changed since the workflow started")
        gc.freeze()
    finally:
        gc.enable()
    record = solve_to_record(instance, model, replace(job.settings, verbose=True))
    if job.certifies and record.status not in REFUSALS:
        record = _with_certificate(instance, record, output.with_suffix(".certificate.gz"))
    if record.status == "interrupted" or interrupts.received():
        raise KeyboardInterrupt

    from pcarb.records.parquet import write_record  # Arrow's threads must not precede the fork

    code = job.code
    record = replace(record, model_code=code.model, pcarb_code=code.pcarb, reader_code=code.readers)
    write_record(replace(record, solver_version=code.solver), output)
    cause = f" ({record.message})" if record.message else ""
    print(f"{record.status}{cause}: tree {record.objective}, bound {record.bound}", flush=True)


def _with_certificate(instance: Instance, record: Record, file: Path) -> Record:
    """The proof has a time limit of its own, so the run is as it would be without one."""
    from pcarb.certificates.checking import check_certificate
    from pcarb.runner.certifying import certified

    record = certified(instance, record, file, record.time_limit)[0]
    try:
        check_certificate(instance, file)
    except (CheckError, InputError) as error:
        print(f"pcarb: the run has no certificate: {error}", flush=True)
        file.unlink()
        return replace(record, certificate=None, certificate_bound=None)
    return record


def main() -> None:
    # Python is started without this folder, whose files could stand in for libraries.
    sys.path.append(str(Path.cwd()))
    with safe_streams(), interrupts.catching(*interrupts.STOP_SIGNALS):
        try:
            run_job(Job.from_json(sys.argv[1]), Path(sys.argv[2]))
        except (InputError, SolverError) as error:
            sys.exit(f"pcarb: {error}")
        except KeyboardInterrupt:
            sys.exit(f"pcarb: ended by {(interrupts.received() or signal.SIGINT).name}; no record")
        os._exit(0)  # the record is safe, and unloading the libraries is slow


if __name__ == "__main__":
    main()
