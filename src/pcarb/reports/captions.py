"""What each figure shows, by the end of its name, in the order of the page."""

_NO_GAP = "A run has a gap of 100% while it lacks a tree or a bound."
_SEEDS = "With several seeds, a line is their mean and its band their range."
_BOXES = "A run without a proof counts as the time limit, and is marked there."

FIGURE_CAPTIONS = {
    "convergence": f"The mean gap over time. {_NO_GAP} {_SEEDS}",
    "gaps": f"The share of instances that end within each gap. {_NO_GAP} {_SEEDS}",
    "solved": f"The number of instances solved within each time. {_SEEDS}",
    "profile": (
        "Performance profile: the share of instances solved within a factor of the fastest "
        f"model's time. {_SEEDS}"
    ),
    "scatter-time": "Each instance's time against the baseline's. Below the line is faster.",
    "scatter-gap": "Each instance's final gap against the baseline's. Below the line is better.",
    "boxplot": f"Solution times, with and without outliers. {_BOXES}",
    "boxplot-log": f"Solution times on a logarithmic axis. {_BOXES}",
    "gap-by-density": f"The final gap against the density of the precedences R. {_NO_GAP}",
    "relaxation-gaps": (
        "How far each relaxation lies below the best tree of any run, on the instances that all "
        "models finished. A model that finished none is left out."
    ),
    "memory": "Peak memory, with Python's own, against the number of vertices.",
}


def by_group_caption(key: str) -> str:
    return f"The shifted geometric mean of the times, and the mean gap, for each {key}."
