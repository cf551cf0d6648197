"""The calculi again, on plain tuples and truth tables. It shares no code with the product.

A state is (M, F, K): a tuple of (literal, is a decision), a frozenset of clauses, and a clause
or None. The state □ is None.
"""

from tests.support import entails

COMMON = {"Start", "Decide", "Propagate", "Fail"}
RULES = {
    "dpll": COMMON | {"Backtrack"},
    "ld": COMMON | {"Backjump", "Learn", "Forget"},
    "cdbl": COMMON | {"Conflict", "Resolve", "Back-and-Learn"},
    "cdcl": COMMON | {"Backjump", "Learn", "Forget", "Restart"},
    "explain": COMMON | {"Conflict", "Resolve", "Learn", "Backjump", "Forget", "Restart"},
    "dpll+pure": COMMON | {"Backtrack", "Pure"},
    "cdbl+forget+restart": COMMON | {"Conflict", "Resolve", "Back-and-Learn", "Forget", "Restart"},
}


class Illegal(Exception):  # noqa: N818
    pass


def need(holds, code):
    if not holds:
        raise Illegal(code)


def cut(m, level):
    decisions = [index for index, (_, decision) in enumerate(m) if decision]
    return m[: decisions[level]] if level < len(decisions) else m


def false(m, clause):
    return all(-literal in dict(m) for literal in clause)


def true(m, clause):
    return any(literal in dict(m) for literal in clause)


def undefined(m, literal):
    return not true(m, (literal, -literal))


def verdict(state):
    if state is None:
        return "unsat"
    m, f, k = state
    return "sat" if k is None and all(true(m, clause) for clause in f) else None


def general(calculus, atoms, state, rule, named):
    need(state is not None, "closed")
    need(rule in RULES[calculus], "rule-not-in-calculus")
    need({abs(literal) for literal in named} <= atoms, "unknown-atom")
    needing = {"Resolve", "Back-and-Learn"}
    allowed = needing | {"Fail"}
    if calculus == "explain":
        needing |= {"Backjump", "Fail"}
        allowed |= {"Backjump", "Learn", "Restart"}
    need(state[2] is not None or rule not in needing, "no-conflict-clause")
    need(state[2] is None or rule in allowed, "conflict-pending")


def successor(calculus, atoms, state, rule, literal=None, clause=None, level=None):
    """The next state, or `Illegal` with the code of the first condition that fails."""
    general(calculus, atoms, state, rule, [*(clause or ()), *([literal] if literal else [])])
    m, f, k = state
    depth = sum(decision for _, decision in m)
    need(rule != "Start", "not-first")
    if rule in ("Propagate", "Conflict", "Forget"):
        need(clause in f, "not-in-clause-set")
    if rule in ("Decide", "Propagate", "Pure"):
        need(undefined(m, literal), "already-assigned")
        if rule == "Propagate":
            need(literal in clause and false(m, clause - {literal}), "not-unit")
        if rule == "Pure":
            need(all(true(m, each) for each in f if -literal in each), "not-pure")
        return (*m, (literal, rule == "Decide")), f, None
    if rule == "Fail":
        counting = f if k is None else [k]
        need(any(false(m, each) for each in counting), "not-false")
        need(any(false(cut(m, 0), each) for each in counting), "decision-open")
        need(calculus != "cdcl" or not depth, "decision-open")
        return None
    if rule == "Backtrack":
        need(depth, "no-decision")
        need(any(false(m, each) for each in f), "not-false")
        kept = cut(m, depth - 1)
        return (*kept, (-m[len(kept)][0], False)), f, None
    if rule in ("Backjump", "Back-and-Learn"):
        used = clause if k is None else k
        need(0 <= level < depth, "no-decision")
        kept = cut(m, level)
        asserting = literal in used and undefined(kept, literal) and false(kept, used - {literal})
        need(asserting, "not-asserting")
        if rule == "Backjump":
            need(entails(f, used), "not-entailed")
            need(used == clause, "state-mismatch")
        return (*kept, (literal, False)), f if rule == "Backjump" else f | {k}, None
    if rule == "Conflict":
        need(false(m, clause), "not-false")
        need(depth or calculus == "explain", "no-decision")
        return m, f, clause
    if rule == "Resolve":
        need(-literal in k and literal in clause, "no-pivot")
        before = m[: [each for each, _ in m].index(literal)]
        need(false(before, clause - {literal}), "not-a-reason")
        need(entails(f, clause), "not-entailed")
        return m, f, (k - {-literal}) | (clause - {literal})
    if rule == "Learn":
        need(entails(f, clause), "not-entailed")
        return m, f | {clause}, k
    if rule == "Forget":
        need(entails(f - {clause}, clause), "not-entailed")
        return m, f - {clause}, None
    return cut(m, 0) if calculus == "explain" else (), f, None
