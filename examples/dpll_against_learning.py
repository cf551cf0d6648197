"""Measures DPLL against clause learning, in steps, on pebbling and pigeonhole formulas.

python examples/dpll_against_learning.py plot.svg [--max-steps N]
"""

from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from itertools import combinations, product
from pathlib import Path

from backjump.comparing import Outcome, compare, plot_growth

Clauses = list[list[int]]

SCHEMES = {
    "chronological": "DPLL",
    "first-uip": "learning at the first UIP",
    "decision": "learning the decisions",
}


def pebbling(height: int) -> Clauses:
    """A pyramid: the bottom row has pebbles, two pebbles give the one above, the top has none.

    Each node has two atoms, and has a pebble if either is true. With one, propagation would do.
    The atoms are numbered from the top, and that is the order of the decisions.
    """
    nodes = [(row, place) for row in reversed(range(height)) for place in range(height - row)]
    atoms = {node: [2 * index + 1, 2 * index + 2] for index, node in enumerate(nodes)}
    clauses: Clauses = []
    for row, place in nodes:
        below = [atoms[row - 1, place], atoms[row - 1, place + 1]] if row else []
        clauses += ([-atom for atom in given] + atoms[row, place] for given in product(*below))
    return clauses + [[-atom] for atom in atoms[height - 1, 0]]


def pigeonhole(holes: int) -> Clauses:
    """Each of holes + 1 pigeons sits in a hole, and no two share one."""
    pigeons = [[holes * each + hole + 1 for hole in range(holes)] for each in range(holes + 1)]
    pairs = combinations(pigeons, 2)
    return pigeons + [[-a, -b] for one, other in pairs for a, b in zip(one, other, strict=True)]


def measure(
    family: Callable[[int], Clauses], sizes: Iterable[int], max_steps: int
) -> dict[int, list[Outcome]]:
    """The outcomes by size. A scheme drops out once it has reached the limit."""
    print(f"{family.__name__:<10}" + "".join(f"{scheme:>15}" for scheme in SCHEMES))
    results, running = {}, list(SCHEMES)
    for size in sizes:
        outcomes = compare(family(size), learning=running, max_steps=max_steps)
        results[size] = [each._replace(strategy=SCHEMES[each.strategy]) for each in outcomes]
        steps = {each.strategy: f"{each.steps:,}" for each in outcomes if each.verdict}
        print(f"{size:>10}" + "".join(f"{steps.get(scheme, '-'):>15}" for scheme in SCHEMES))
        if not (running := list(steps)):
            break
    return results


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    parser.add_argument("--max-steps", type=int, default=200_000, help="for each run")
    args = parser.parse_args()
    families = {
        "Pebbling, by height of the pyramid": measure(pebbling, range(2, 15), args.max_steps),
        "Pigeonhole, by number of holes": measure(pigeonhole, range(2, 10), args.max_steps),
    }
    args.plot.write_text(plot_growth(families), encoding="utf-8")


if __name__ == "__main__":
    main()
