"""The option `without`, which leaves units out to see what each is worth."""

import re
from collections.abc import Collection

from pcarb.problem.errors import require_known
from pcarb.run import Run


def left_out(run: Run, units: Collection[str], retired: Collection[str] = ()) -> frozenset[str]:
    """The `retired` names are taken, though they stand for no unit."""
    names = re.findall(r"[\w-]+", str(run.options["without"] or ""))
    require_known("unit", (name for name in names if name not in retired), units)
    return frozenset(names)
