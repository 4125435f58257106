"""pcarb compile."""

from argparse import Namespace
from importlib import import_module

from pcarb.kernels.second_core import importing
from pcarb.kernels.sources import all_kernel_modules


def run(args: Namespace) -> None:
    modules = all_kernel_modules()
    with importing(*modules):
        for module in modules:
            import_module(module)
    print("The kernels are ready for this kind of CPU.")
