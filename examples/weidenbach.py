"""Weidenbach's CDCL: conflict analysis takes the context apart from its newest literal down.

backjump claims --calculus weidenbach.py:cdcl
backjump run --calculus weidenbach.py:cdcl -e "x | y, -y | z, -z | x"

`unrestricted` has the same rules without the two policies, and can get stuck.
"""

from backjump import (
    Calculus,
    Conflict,
    Decide,
    Propagate,
    Rule,
    Sequent,
    Start,
    Witness,
    condition,
    policies_named,
)


class ConflictAtAnyDepth(Conflict):
    has_decision = None


class _OnNewest(Rule):
    """What Skip and Resolve share: each drops the newest literal l, which is no decision."""

    needs_conflict = True

    @condition("not-propagated", "the newest literal l is propagated")
    def propagated(self, state):
        if not state.context:
            return Witness("the context is empty")
        newest = state.context[-1]
        if newest.decision:
            return Witness("{literal} is a decision", literal=newest.literal)
        return None

    @staticmethod
    def older(state):
        return state.context.prefix(len(state.context) - 1)


class Skip(_OnNewest):
    """Drops a literal that has no part in the conflict.

    K | M l ⊢ F
    ───────────
     K | M ⊢ F
    """

    @condition("in-conflict", "¬l ∉ K")
    def irrelevant(self, state):
        literal = -state.context[-1].literal
        if literal in state.conflict:
            return Witness("{literal} occurs in the conflict clause", literal=literal)
        return None

    def result(self, state):
        return Sequent(self.older(state), state.clauses, state.conflict)


class Resolve(_OnNewest):
    """Resolves K with the recorded reason C of the newest literal, and drops that literal.

            K | M l ⊢ F
    ──────────────────────────
    (K − ¬l) ∪ (C − l) | M ⊢ F
    """

    @condition("no-pivot", "¬l ∈ K")
    def pivot(self, state):
        literal = -state.context[-1].literal
        if literal not in state.conflict:
            return Witness("{literal} does not occur in the conflict clause", literal=literal)
        return None

    def result(self, state):
        newest = state.context[-1]
        resolvent = (state.conflict - {-newest.literal}) | (newest.reason - {newest.literal})
        return Sequent(self.older(state), state.clauses, resolvent)


class Backtrack(Rule):
    """Learns K, goes back to the highest level k of its other literals, and asserts l there.

     K | M ⊢ F
    ────────────
    M≤k l ⊢ F, K
    """

    needs_conflict = True

    @condition("no-decision", "M has a decision")
    def has_decision(self, state):
        return None if state.context.depth else Witness("the context has no decision")

    @condition("not-asserting", "exactly one literal l of K is of the current level")
    def asserting(self, state):
        count = [state.context.level(-each) for each in state.conflict].count(state.context.depth)
        if count != 1:
            return Witness(f"{count} literals of K are of the current level")
        return None

    def result(self, state):
        context, learned = state.context, state.conflict
        *others, literal = sorted(learned, key=lambda each: context.level(-each))
        level = context.level(-others[-1]) if others else 0
        return Sequent(context.upto(level).imply(literal, learned), state.clauses.add(learned))


def judge(state):
    """There is no Fail: the derivation is over when the conflict clause is empty."""
    if state.conflict == frozenset():
        return "unsat"
    return "sat" if state.is_satisfied() else None


RULES = (Start, Decide, Propagate, ConflictAtAnyDepth, Skip, Resolve, Backtrack)

cdcl = Calculus("weidenbach", RULES, policies_named("propagate-first, conflict-first"), judge=judge)
unrestricted = Calculus("weidenbach-unrestricted", RULES, judge=judge)
