"""Recursive clause minimisation."""

from calculus.literals import Literal
from strategies.learning.base import Cut
from strategies.search import Search


def minimised(search: Search, cut: Cut) -> Cut:
    """The cut without the literals that the others imply through their reasons.

    Those of level 0 go too, where F is sure to entail them.
    """
    level, reason, clause = search.level, search.reason, cut.clause
    levels = {level[-literal] for literal in clause}
    # Literals that are false once the clause is, and literals known not to be.
    implied, free = set(clause), set()
    facts = {each for each in clause if not level[-each]} if search.root_is_sure else set()
    removed = []
    # The top level must keep a literal, even one that was propagated later than it could be.
    top, position = max(levels, default=0), search.cursor.state.context.position
    first = min((-each for each in clause if level[-each] == top), key=position, default=0)
    facts.discard(-first)
    for root in clause.difference(facts, [-first]):
        why = reason[-root]
        stack = [(root, iter(why))] if why else []
        while stack:
            node, children = stack[-1]
            for child in children:
                if child in implied or child == -node:
                    continue
                why = reason[-child]
                if not level[-child] and search.root_is_sure:
                    implied.add(child)
                elif why is None or child in free or level[-child] not in levels:
                    free.update([each for each, _ in stack])
                    stack.clear()
                    break
                else:
                    stack.append((child, iter(why)))
                    break
            else:
                stack.pop()
                implied.add(node)
                if not stack:
                    removed.append(root)
    if not removed and not facts:
        return cut
    return _without(search, cut, removed, facts)


def _without(search: Search, cut: Cut, removed: list[Literal], facts: set[Literal]) -> Cut:
    """The cut with the resolution steps that take these literals out."""
    level, reason = search.level, search.reason
    kept = cut.clause.difference(removed, facts)
    inner, seen = list(removed), set(cut.clause)
    for node in inner:
        for child in reason[-node] or ():
            if child not in seen and child != -node:
                seen.add(child)
                if level[-child] or not search.root_is_sure:
                    inner.append(child)
                else:
                    facts.add(child)
    position = search.cursor.state.context.position
    resolved = sorted({*cut.resolved, *[-each for each in inner]}, key=position, reverse=True)
    return Cut(cut.start, resolved, kept, [*cut.facts, *[-each for each in facts]])
