"""The first line and the last of a certificate, and the proof that needs no search."""

import json
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from pcarb.certificates.checker import VERSION
from pcarb.formats.json_document import json_name
from pcarb.formats.text import PathLike, write_text


def write_certificate(
    path: PathLike,
    problem: str,
    names: Sequence[Hashable],
    claim: Decimal | None,
    steps: Iterable[str],
) -> None:
    """A `claim` of None says that there is no tree."""
    head = {"format": "pcarb-certificate", "version": VERSION, "problem": problem}
    head |= {"bound": None if claim is None else _text(claim), "vertices": [*map(json_name, names)]}
    write_text(path, "\n".join([json.dumps(head), *steps, "end\n"]))


def _text(number: Decimal) -> str:
    return f"{number.normalize():{'f' if abs(number.adjusted()) < 20 else 'e'}}"
