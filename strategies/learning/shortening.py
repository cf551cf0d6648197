"""Local clause minimisation, and the choice between it and the recursive kind."""

from strategies.learning.base import Cut, Minimise
from strategies.learning.cuts import cut_at, movable
from strategies.learning.minimisation import minimised
from strategies.search import Search


def locally_minimised(search: Search, cut: Cut) -> Cut:
    """The cut without the implied literals whose predecessors are all in it.

    Taken latest first, no removal spoils another, so all are judged against the whole clause.
    """
    clause = cut.clause
    nodes = movable(search, clause)
    removed = [node for node in nodes if (search.reason[node] or clause) - clause == {node}]
    return cut_at(search, cut.start, [*cut.resolved, *removed]) if removed else cut


def shortened(search: Search, cut: Cut, minimise: Minimise) -> Cut:
    """The cut, minimised in the way that was asked for. It keeps its top level."""
    if minimise != "local":
        return minimised(search, cut) if minimise else cut
    shorter, top = locally_minimised(search, cut), search.top_level(cut.clause)
    if search.top_level(shorter.clause) == top:
        return shorter
    # Lower levels imply a literal that was propagated late, but the jump needs it.
    lower = (node for node in shorter.resolved if search.level[node] < top)
    return cut_at(search, cut.start, {*cut.resolved, *lower})
