"""Where the names of `backjump.course.__all__` come from."""

# ruff: noqa: F401
from backjump.course.normal_forms import Cnf, cnf
from backjump.course.proving import Entailment, prove
from backjump.course.trees.drawing import draw_tree
from backjump.course.trees.splitting import Split, splitting_tree
from calculus.clausal import DP60, RESOLUTION
from calculus.rules.davis_putnam import AffirmativeNegative, Eliminate, OneLiteral
from calculus.rules.resolution import Res, Subsume, Tautology
