"""Measures `backjump solve` beside its peers, and verifies every answer.

example: python benchmarks/solvers.py satlib/BENCH.txt --rounds 3

A file whose name ends in .txt lists DIMACS files, relative to itself. Each cell gives the CPU
seconds and peak megabytes of a whole process, in its quickest round.
"""

import sys
import tempfile
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path

from measuring import BACKJUMP, Cost, geometric_mean, least, listed, measure, print_head, print_row
from peers import PEERS

_PEER = (sys.executable, str(Path(__file__).with_name("peers.py")))


def contest(path: Path, names: list[str], rounds: int, limit: int) -> dict[str, Cost]:
    """The solvers take turns, so that a busy moment does not fall on one of them alone."""
    costs: dict[str, list[Cost]] = {name: [] for name in names}
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(rounds):
            answers = []
            for name in names:
                if all(cost.code >= 0 for cost in costs[name]):
                    solver = (*BACKJUMP, "solve") if name == "backjump" else (*_PEER, name)
                    costs[name].append(measure([*solver, path], Path(folder, name), limit))
                    answers += [Path(folder, name)] if costs[name][-1].code >= 0 else []
            measure([*_PEER, "verify", path, *answers])
    return {name: least(each) for name, each in costs.items()}


def main() -> None:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--limit", type=int, default=30, help="CPU seconds a run (default: 30)")
    args = parser.parse_args()
    names, rows = ["backjump", *args.peers], []
    print_head("file", *names)
    for path in listed(args.files):
        rows.append(contest(path, names, args.rounds, args.limit))
        print_row([path.stem, *rows[-1].values()])
    means = [geometric_mean([row[name].seconds for row in rows]) for name in names]
    worst = [max(row["backjump"].seconds / row[name].seconds for row in rows) for name in names]
    cut = ["> " * any(row[name].code < 0 for row in rows) for name in names]
    print_row(["geometric mean", *(f"{c}{mean:.2f} s" for c, mean in zip(cut, means, strict=True))])
    print_row(["backjump's time over this", *(f"{means[0] / mean:.2f}" for mean in means)])
    print_row(["the same on the worst file", *(f"{ratio:.2f}" for ratio in worst)])


if __name__ == "__main__":
    main()
