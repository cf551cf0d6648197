"""The lecture's Backjump and Learn, which may bring in new atoms. M can then grow for ever."""

from backjump import CDCL, Backjump, Learn


class BackjumpAnywhere(Backjump):
    known_atoms = None


class LearnAnything(Learn):
    known_atoms = None


calculus = CDCL.with_rules(BackjumpAnywhere, LearnAnything, name="cdcl-any-atoms")
