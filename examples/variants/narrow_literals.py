"""lit(F) read as the literals that occur in F, with their signs. Then LD does not simulate DPLL.

backjump claims --calculus narrow_literals.py:dpll --target narrow_literals.py:ld
"""

from backjump import DPLL, LD, Calculus, policies_named

narrow = policies_named("literals-of-f")

dpll = Calculus("narrow-dpll", DPLL.rules, narrow)
ld = Calculus("narrow-ld", LD.rules, narrow)
