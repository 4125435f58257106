"""The call that writes a formulation to a file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pcarb.api.solve import require_instance
from pcarb.formats.text import PathLike
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.runner.export import Export, export_model
from pcarb.runner.registry import find_model
from pcarb.runner.settings import Settings
from pcarb.study.config.variants import local_variant


def export(
    instance: Instance,
    path: PathLike,
    *,
    model: str,
    relaxation: str = "ip",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    options: Mapping[str, Any] | None = None,
) -> Export:
    """Write a formulation as .lp or .mps, in the instance's own units of cost.

    The file has the rows that the level `lp` separates. Its variables are binary, unless
    `relaxation` is "lp". The result says whether an integer solve would need more lazy rows.
    """
    require_instance(instance, "export")
    if relaxation == "root":
        raise InputError("a file has no level 'root'; choose 'ip' or 'lp'")
    variant = local_variant(model)
    settings = Settings(
        relaxation=relaxation,
        time_limit=time_limit,
        memory_limit=memory_limit,
        options=variant.settings(options)["options"],
    )
    return export_model(instance, find_model(variant.model), settings, Path(path))
