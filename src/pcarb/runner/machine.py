"""What a run is made on."""

import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def cpu_name() -> str:
    with suppress(OSError):
        if name := re.search(r"^model name.*?:(.*)", Path("/proc/cpuinfo").read_text(), re.M):
            return name[1].strip()
    return platform.processor() or platform.machine()


@cache
def scip_version() -> str:
    import pyscipopt  # slow to load

    scip = pyscipopt.Model(defaultPlugins=False)
    return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
