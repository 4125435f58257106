"""A model's colour and marker, the same in every figure."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

# From Paul Tol's "muted" scheme, and for users' models from Okabe and Ito's; both are made for
# colour-blind readers. The marker tells the models apart without any colour. Black is left
# out, since it would hide a box's lines.
_BUILT_IN = {
    "path": ("#CC6677", "s"),
    "set": ("#332288", "o"),
    "ascent": ("#117733", "D"),
    "cpsat": ("#DDCC77", "^"),
    "mcf": ("#88CCEE", "v"),
    "da": ("#882255", "P"),
    "aac": ("#999933", "X"),
    "cycle": ("#44AA99", "d"),
    "cpsat_wt": ("#DDCC77", "^"),
    "anneal": ("#AA4499", "p"),
}
_OTHER_COLOURS = ("#E69F00", "#0072B2", "#D55E00", "#009E73", "#999999", "#CC79A7", "#56B4E9")
_OTHER_MARKERS = "*h<>8H"


@dataclass(frozen=True)
class ModelStyles:
    """The colour and the marker of each model."""

    colours: dict[str, str]
    markers: dict[str, str]

    def of(self, model: str) -> dict[str, Any]:
        return {"color": self.colours[model], "marker": self.markers[model]}


def style_for(labels: Mapping[str, str]) -> ModelStyles:
    """`labels` are the config's, by the name that is shown."""
    others = zip(cycle(_OTHER_COLOURS), cycle(_OTHER_MARKERS))
    looks = {model: _BUILT_IN.get(label) or next(others) for model, label in labels.items()}
    return ModelStyles(
        {m: look[0] for m, look in looks.items()}, {m: look[1] for m, look in looks.items()}
    )
