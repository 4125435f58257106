"""The figures on the page. One in which all models are the same gives way to a sentence."""

import base64
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from pcarb.formats.file_names import slug
from pcarb.reports.captions import FIGURE_CAPTIONS, by_group_caption
from pcarb.reports.runs import RAN, levels_of, limit_text, options_of
from pcarb.reports.statistics.seeds import over_seeds

_OF_GAPS = ("gaps", "scatter-gap", "gap-by-density")
_OF_TIMES = ("solved", "profile", "scatter-time", "boxplot", "boxplot-log")


def page_figures(runs: pl.DataFrame, folder: Path) -> tuple[list[tuple[str, str]], list[str]]:
    """Of one problem: each figure's caption and image, and the sentences in place of the others."""
    flat = dict(_flat_figures(runs))
    along = {f"by-{slug(key)}": by_group_caption(key) for key in options_of(runs).group_by}
    figures = [
        (caption, base64.b64encode(file.read_bytes()).decode())
        for name, caption in (along | FIGURE_CAPTIONS).items()
        if (file := folder / f"{runs['problem'][0]}-{name}.png").exists()
        and not any(name in names for names in flat)
    ]
    return figures, list(flat.values())


def _flat_figures(runs: pl.DataFrame) -> Iterator[tuple[tuple[str, ...], str]]:
    means = over_seeds(runs).filter(RAN)
    top = means.filter(relaxation=levels_of(runs)[-1])
    if not len(top):
        return
    if top["stopped"].all():
        yield (
            _OF_TIMES,
            f"No run finished within {limit_text(runs)}, so there are no times to draw.",
        )
    if "ip" in top["relaxation"] and (top["final_gap"] == 0).all():
        yield _OF_GAPS, "Every run ends with a gap of 0, so there are no final gaps to draw."
    elif "ip" in top["relaxation"] and _are_alike(top, "final_gap"):
        yield _OF_GAPS, "On each instance, all models end with the same gap."
    relaxed = means.filter(pl.col("relaxation") != "ip")
    if len(relaxed) and _are_alike(relaxed, "relaxation_gap"):
        yield ("relaxation-gaps",), "On each instance, all models' relaxations have the same gap."


def _are_alike(means: pl.DataFrame, measure: str) -> bool:
    values = means.group_by("instance", "relaxation").agg(pl.col(measure).round(3).n_unique())
    return means["model"].n_unique() > 1 and bool((values[measure] == 1).all())
