"""The search by exchanges, as a unit."""

from pcarb.graphs.graph import in_r
from pcarb.methods.exchange.search import ExchangeSearch
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, too_wide


def _exchange_trees(state: WaitingState) -> Search:
    run, fruitless = state.run, 0
    settings, terminals = state.settings, in_r(state.graph).sum()
    cooling = (
        settings.exchange_of_many if terminals > settings.many_terminals else settings.exchange
    )
    search = ExchangeSearch(run, cooling, cheapest_tree, state.random)
    while fruitless < state.settings.patience:
        before, counts = run.objective, search.is_full_length
        yield from map(Turn, search.episode())
        fruitless = 0 if run.objective < before else fruitless + counts
    return "it found no better tree"


def _skip_reason(state: WaitingState) -> str | None:
    """In a narrow order nearly every exchange is late, and the searches through time do better."""
    most = state.settings.beam.most_width
    return None if too_wide(state, most) else f"the width is at most {most:.0%}"


EXCHANGE = Unit("exchange", "trees", _exchange_trees, _skip_reason, is_random=True)
