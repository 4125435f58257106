"""Choose the column that names the vertices in a table of them, by its title and its values."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.columns.ends import VERTEX_WORDS
from pcarb.formats.tables.columns.header import words_of
from pcarb.problem.errors import warn

_CONVENTIONAL, _ROW_NUMBERS = 1.0, 0.5
_WEIGHTS = {
    rf"({VERTEX_WORDS})(id|name|no|number|i)?|name|label": _CONVENTIONAL,
    "id": 0.9,
    r"|fid|ogcfid|gid|oid|objectid|uid|row|rowid|index|unnamed\d*": _ROW_NUMBERS,
    ".*": 0.7,
}
_RIVAL_SHARE = 0.8


def key_weight(title: Any) -> float:
    """How much a title speaks for its column. That of a GIS's own row numbers does so least."""
    plain = "".join(words_of(title))
    return next(weight for pattern, weight in _WEIGHTS.items() if re.fullmatch(pattern, plain))


def chosen_key(
    titles: Sequence[Any], vertices: Mapping[int, NDArray[np.int64]], are_numbers: bool
) -> int | None:
    """`vertices` has for each column the vertex that each row would name, or -1.

    Warns of a rival, and of an unusual title where numbers may match by chance.
    """
    known = {
        column: np.count_nonzero(np.bincount(own[own >= 0])) for column, own in vertices.items()
    }
    best = max(known, key=lambda column: known[column] * key_weight(titles[column]), default=None)
    if best is None or not known[best]:
        return None
    rivals = [
        titles[column]
        for column, own in vertices.items()
        if titles[column] != ""
        and known[column] >= _RIVAL_SHARE * known[best]
        and ((own >= 0) & (own != vertices[best])).any()
    ]
    taken = f"the column {titles[best]!r} is taken as the vertices' names"
    if rivals:
        warn(f"{taken}, but {rivals[0]!r} could be too; --vertex-column settles it")
    elif are_numbers and len(known) > 1 and key_weight(titles[best]) < _WEIGHTS["id"]:
        warn(f"{taken}; --vertex-column can name another")
    return best
