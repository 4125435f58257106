"""One solve of a study, and the name of its record."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cached_property

from pcarb.formats.file_names import slug
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.instance_file import read_instance
from pcarb.problem.instance import Instance
from pcarb.runner.settings import Heuristic, Settings
from pcarb.study.jobs.fingerprint import CodeHashes

RUNS = "results/runs"


@dataclass(frozen=True)
class Job:
    """One solve of a study: an instance, a model and their settings.

    All that decides a result is in the name of its record, so no record can be stale. `source` is
    the code's hash with its comments, and like the files' paths is no part of the name.
    """

    file: str
    instance: str
    checksum: str
    convention: str
    cost_seed: int
    model: str
    code: CodeHashes
    settings: Settings
    source: str = ""
    reading: ReadOptions = field(default_factory=ReadOptions)
    precedences: str | None = None
    vertices: str | None = None
    certifies: bool = False

    def read(self) -> Instance:
        return read_instance(
            self.file,
            precedences=self.precedences,
            vertices=self.vertices,
            convention=self.convention,
            cost_seed=self.cost_seed,
            **asdict(self.reading),
        )

    @cached_property
    def name(self) -> str:
        identity = json.dumps(
            asdict(self) | dict.fromkeys(("file", "source", "precedences", "vertices")),
            sort_keys=True,
        )
        key = hashlib.sha256(identity.encode()).hexdigest()[:16]
        return f"{self.folder}/{self.settings.relaxation}-{key}"

    @property
    def folder(self) -> str:
        return f"{slug(self.instance)}/{slug(self.model)}"

    @property
    def record(self) -> str:
        return f"{RUNS}/{self.name}.parquet"

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Job":
        fields = json.loads(text)
        start = fields["settings"].pop("start")
        settings = Settings(**fields["settings"], start=start and Heuristic(**start))
        code, reading = CodeHashes(*fields["code"]), ReadOptions(**fields["reading"])
        return cls(**fields | {"settings": settings, "code": code, "reading": reading})
