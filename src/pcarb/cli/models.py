"""pcarb models."""

from argparse import Namespace

from pcarb.problem.errors import InputError
from pcarb.runner.registry import find_model, model_names
from pcarb.study.config.variants import local_variants


def run(args: Namespace) -> None:
    models = {name: name for name in model_names()}
    models |= {label: variant.model for label, variant in local_variants().items()}
    width = max(map(len, models))
    for label, name in models.items():
        try:
            model = find_model(name)
        except InputError as error:
            print(f"{label:<{width}}  unavailable: {error}")
            continue
        summary = model.summary if label == name else f"A variant of {name}, from config.yaml."
        levels = ",".join(model.relaxations)
        print(f"{label:<{width}}  {model.problem:<8}  {levels:<10}  {summary}")
