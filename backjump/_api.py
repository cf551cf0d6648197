"""Where the names of `backjump.__all__` come from."""

# ruff: noqa: F401

from backjump.catalogue import calculus_named, policies_named
from backjump.engine import run, solve, start
from backjump.errors import BackjumpError, InputError, InputWarning, LimitError
from backjump.formats.writers import write_derivation
from backjump.formulas import parse_formula, read_formula
from calculus.calculi import CDBL, CDCL, DPLL, EXPLAIN, LD
from calculus.calculus import Calculus
from calculus.clause_set import ClauseSet
from calculus.context import Context
from calculus.derivation import Derivation
from calculus.entailment import Obligation
from calculus.formula import Formula
from calculus.literals import Clause, Literal
from calculus.policy import Policy
from calculus.refusal import Refusal, Undecided, Witness
from calculus.rule import Rule, condition
from calculus.rules import (
    Back,
    Back_DP,
    BackAndLearn,
    Backjump,
    Backtrack,
    Conflict,
    Decide,
    Delete,
    Fail,
    Forget,
    Learn,
    Propagate,
    Pure,
    Resolve,
    Restart,
    Start,
    Unsatisfiable,
)
from calculus.sequent import Sequent
from strategies.strategy import Strategy, StrategyError
