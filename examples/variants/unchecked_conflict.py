"""A Conflict that takes any false clause, whether or not it is in F. Unsound."""

from backjump import CDBL, Conflict


class AnyConflict(Conflict):
    in_clause_set = None


calculus = CDBL.with_rules(AnyConflict, name="cdbl-any-conflict")
