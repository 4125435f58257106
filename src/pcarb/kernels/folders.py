"""Where compiled kernels may be kept, best first. A full place leaves it to the next."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent


def cache_folders(to_write: bool = False) -> Iterator[Path]:
    own = f"pcarb-{hashlib.sha256(bytes(PACKAGE)).hexdigest()[:12]}"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    usual = [PACKAGE / "__pycache__" / "kernels", Path(home, own)]
    for place in [Path(chosen, own)] if chosen else usual:
        if not to_write or _takes_files(place, 0o777):
            yield place
    with suppress(OSError):
        place = Path(tempfile.gettempdir(), f"{own}-{os.getuid()}")
        # Kernels are code, and anyone may have made a folder of this name.
        if (not to_write or _takes_files(place, 0o700)) and place.lstat().st_uid == os.getuid():
            yield place


def _takes_files(place: Path, mode: int) -> bool:
    with suppress(OSError):
        place.mkdir(mode, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=place).close()
        return True
    return False
