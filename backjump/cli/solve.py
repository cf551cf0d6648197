"""examples:
  backjump solve formula.cnf
  backjump solve -e "rain | snow, -rain" --max-seconds 10

Decides a formula with the fastest strategy, and checks every step on the way. It prints the
s, v and c lines of the SAT Competition, and exits with 10 (sat), 20 (unsat) or 0 (unknown)."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from backjump.cli import console, options, strategy_options
from backjump.cli.progress import watched_run
from backjump.engine import SOLVE_CALCULUS, total_model
from strategies.running import Run, run_strategy

_ANSWERS = {"sat": ("SATISFIABLE", 10), "unsat": ("UNSATISFIABLE", 20), None: ("UNKNOWN", 0)}
_VALUES_A_LINE = 12


def configure(parser: ArgumentParser) -> None:
    options.add_formula(parser)
    options.add_calculus(parser, SOLVE_CALCULUS)
    options.add_output(parser)
    strategy_options.add_strategy(parser)


def main(args: Namespace) -> int:
    start = options.start_from(args)
    strategy = strategy_options.strategy_from(args, start, fast=True)
    with console.result_stream(args.output) as out:
        with watched_run() as heartbeat:
            limits = {"max_steps": args.max_steps, "max_seconds": args.max_seconds}
            run = run_strategy(start, strategy, keep=False, heartbeat=heartbeat, **limits)
        out.writelines(f"{line}\n" for line in _report(run, args.seed))
    return _ANSWERS[run.verdict][1]


def _report(run: Run, seed: int) -> Iterator[str]:
    formula = run.derivation.formula
    counts = ", ".join(f"{count} {rule}" for rule, count in run.statistics.most_common())
    yield f"c {run.derivation.calculus.name}, seed {seed}"
    yield f"c {run.statistics.total()} steps, all checked{': ' * bool(counts)}{counts}"
    if run.stopped is not None:
        yield f"c {strategy_options.why_stopped(run)}"
    yield f"s {_ANSWERS[run.verdict][0]}"
    if run.model is not None:
        model = total_model(formula, run.model)
        values = ["-" * (each < 0) + formula.name(abs(each)) for each in model] + ["0"]
        for first in range(0, len(values), _VALUES_A_LINE):
            yield "v " + " ".join(values[first : first + _VALUES_A_LINE])
