"""pcarb compile."""

import compileall
from argparse import Namespace
from importlib import import_module

from pcarb.kernels.folders import PACKAGE
from pcarb.kernels.parallel_compile import importing
from pcarb.kernels.sources import all_kernel_modules


def run(args: Namespace) -> None:
    # Also Python's own bytecode, which a job may not be allowed to write.
    compileall.compile_dir(PACKAGE, quiet=2)
    modules = all_kernel_modules()
    with importing(*modules):
        for module in modules:
            import_module(module)
    print("The kernels are ready for this kind of CPU.")
