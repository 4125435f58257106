"""The search by exchanges, as a unit."""

from pcarb.methods.exchange.search import ExchangeSearch
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn, Unit, Work, too_wide


def _exchange_trees(shared: Shared) -> Work:
    run, fruitless = shared.run, 0
    search = ExchangeSearch(run, shared.settings.exchange, cheapest_tree, shared.random)
    while fruitless < shared.settings.patience:
        before, counts = run.objective, search.is_full_length
        yield from map(Turn, search.episode())
        fruitless = 0 if run.objective < before else fruitless + counts
    return "it found no better tree"


def _obstacle(shared: Shared) -> str | None:
    """In a narrow order nearly every exchange is late, and the searches through time do better."""
    most = shared.settings.beam.most_width
    return None if too_wide(shared, most) else f"the width is at most {most:.0%}"


EXCHANGE = Unit("exchange", "trees", _exchange_trees, _obstacle, is_random=True)
