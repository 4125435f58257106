"""The search by exchanges, as a unit."""

from pcarb.methods.exchange.search import ExchangeSearch
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn, Unit, Work


def _exchange_trees(shared: Shared) -> Work:
    run, fruitless = shared.run, 0
    search = ExchangeSearch(run, shared.settings.exchange, cheapest_tree, shared.seed())
    while fruitless < shared.settings.patience:
        before, counts = run.objective, search.is_full_length
        yield from map(Turn, search.episode())
        fruitless = 0 if run.objective < before else fruitless + counts
    return "it found no better tree"


EXCHANGE = Unit("exchange", "trees", _exchange_trees)
