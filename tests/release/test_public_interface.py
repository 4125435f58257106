"""What a release offered must stay. Add lines to public_interface.txt; never remove one."""

import argparse
import inspect
from pathlib import Path

import yaml
from helpers import REPOSITORY, network

import pcarb
from pcarb import modelling
from pcarb.cli.parser import build_parser
from pcarb.run import Run
from pcarb.runner.registry import model_names

PINNED = Path(__file__).with_name("public_interface.txt")
RUN = Run(network("r>a:1"), "pcmca", True)
DOCUMENTED = {
    "Instance": (
        RUN.instance,
        "from_arcs from_matrix from_networkx names root tails heads costs precedences name size "
        "precedence_density cost coordinates account read_report with_precedences with_classes "
        "with_root with_priorities with_served roots other_roots optional priorities",
    ),
    "Result": (
        pcarb.Result,
        "status objective bound gap parent entry_time waiting_time solution to_frame to_networkx "
        "save draw source statistics point",
    ),
    "Explanation": (
        pcarb.Explanation(None),
        "result conflict conflict_is_minimal total prices solves to_frame class_prices",
    ),
    "SatReduction": (pcarb.SatReduction([]), "instance assignment"),
    "SteinerReduction": (pcarb.SteinerReduction([]), "instance segments"),
    "Formulation": (
        modelling.Formulation(RUN),
        "vertices root non_root precedences arcs arcs_into cost options arc_variables arc_cost "
        "add_set_cuts add_separator big_m time_variables wait_variables variables add minimise "
        "require_room scip run add_row_separator add_cycle_cuts add_path_cuts after_solve",
    ),
    "Run": (
        RUN,
        "instance problem relaxation seed options offer prove objective bound closed threads "
        "seconds_left "
        "check_time require_memory nodes cuts solution verbose statistics",
    ),
}
MADE_BY_PCARB = ("Formulation", "Run", "Instance", "quicksum", "Values")


def described(name, thing):
    yield name
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    if callable(thing) and not is_error and name.rpartition(".")[2] not in MADE_BY_PCARB:
        for position, parameter in enumerate(inspect.signature(thing).parameters.values()):
            place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else position
            default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
            yield f"{name}({place}: {parameter.name}{default})"


def flags(name, parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command, subparser in action.choices.items():
                yield from flags(f"{name} {command}", subparser)
        elif action.dest != "help":
            for flag in action.option_strings or [action.dest.upper()]:
                yield from (f"{name} {flag} {choice}".strip() for choice in action.choices or [""])


def config_keys(name, schema):
    for key in schema.get("properties", {}):
        yield f"{name}.{key}"
        below = schema["properties"][key].get("additionalProperties")
        yield from config_keys(f"{name}.{key}.*", below or {})


def interface():
    for module in (pcarb, modelling):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    for owner, (example, members) in DOCUMENTED.items():
        for member in members.split():
            yield from described(f"{owner}.{member}", getattr(example, member))
    yield from flags("pcarb", build_parser())
    schema = (REPOSITORY / "workflow/schemas/config.schema.yaml").read_text()
    yield from config_keys("config", yaml.safe_load(schema))
    yield from (f"model {name}" for name in model_names())


def test_the_public_interface_is_the_pinned_one():
    assert set(interface()) == set(PINNED.read_text().splitlines())
