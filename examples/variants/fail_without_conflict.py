"""Fail as Arnold has it, for states without a conflict clause only. Then CDBL can get stuck."""

from backjump import CDBL, Fail


class FailWithoutConflict(Fail):
    allows_conflict = False


calculus = CDBL.with_rules(FailWithoutConflict, name="cdbl-plain-fail")
