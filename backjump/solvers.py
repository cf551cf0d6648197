"""The solver and its parts, for programs that combine them or write their own."""

from strategies.any_step import FirstLegal, RandomSteps
from strategies.branching.base import Branching
from strategies.branching.look_ahead import LookAhead
from strategies.branching.moms import Moms
from strategies.branching.occurrences import BinaryClause, MostFrequent, ShortestClause
from strategies.branching.static import AtRandom, First, InGivenOrder
from strategies.branching.vsids import Vsids
from strategies.forgetting import ByLbd, Forgetting
from strategies.learning.base import Cut, Learning, Lesson
from strategies.learning.decision import DecisionClause, NoLearning
from strategies.learning.first_uip import FirstUip
from strategies.presets import fastest
from strategies.propagation.base import Propagation
from strategies.propagation.in_order import InOrder
from strategies.propagation.watched import Watched
from strategies.restarts import AfterUnit, Geometric, Luby, Restarts
from strategies.running import Run
from strategies.solver import Solver

__all__ = [
    "AfterUnit",
    "AtRandom",
    "BinaryClause",
    "Branching",
    "ByLbd",
    "Cut",
    "DecisionClause",
    "First",
    "FirstLegal",
    "FirstUip",
    "Forgetting",
    "Geometric",
    "InGivenOrder",
    "InOrder",
    "Learning",
    "Lesson",
    "LookAhead",
    "Luby",
    "Moms",
    "MostFrequent",
    "NoLearning",
    "Propagation",
    "RandomSteps",
    "Restarts",
    "Run",
    "ShortestClause",
    "Solver",
    "Vsids",
    "Watched",
    "fastest",
]
