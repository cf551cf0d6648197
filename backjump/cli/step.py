"""examples:
  backjump step -e "x | y, -y | z, -z | x"
  backjump step formula.cnf --calculus dpll --require propagate-first
  printf 'Decide -x\\nplay\\nsave done.txt\\n' | backjump step formula.txt

You pick the rules: type a step such as `Decide -x` or `Propagate y by C1`, or `help`. A wrong
step is explained and not taken. FORMULA may also be an exercise, or a derivation to go on from.
The strategy gives the hints, and takes over on `play`."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from backjump.cli import console, options, strategy_options
from backjump.errors import BackjumpError
from backjump.files.decoding import decode, marked_encoding
from backjump.files.sources import open_source
from backjump.interactive import Session
from backjump.interactive.opening import open_text
from backjump.limits import INPUT_SIZE
from backjump.plugins import load_calculus
from calculus.derivation import Derivation


def configure(parser: ArgumentParser) -> None:
    options.add_formula(parser)
    options.add_calculus(parser, None)
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="save the derivation here on leaving"
    )
    strategy_options.add_strategy(parser)


def main(args: Namespace) -> int:
    from backjump.interactive.stepper import Stepper

    start = opening_from(args)
    session = Session(start, strategy=strategy_options.strategy_from(args, start))
    live = sys.stdin is not None and sys.stdin.isatty()
    stepper = Stepper(
        session,
        sys.stdout,
        live=live,
        colour=console.has_colour(sys.stdout),
        ascii=args.ascii,
        max_steps=args.max_steps,
        max_seconds=args.max_seconds,
    )
    if live and sys.stdout.isatty():
        from backjump.interactive.terminal import typed_lines

        stepper.run(typed_lines(session))
    else:
        stepper.run(() if args.formula == "-" and not live else _piped_lines())
    if args.output is not None:
        stepper.save(args.output)
    if stepper.unsaved is not None and not live:
        raise stepper.unsaved  # a script has no eyes for the message
    return 0


def _piped_lines() -> Iterator[str]:
    """The lines of standard input, echoed, and each as soon as it is there."""
    if sys.stdin is None:
        return
    stream, most = sys.stdin.buffer, 1_000_000 * INPUT_SIZE.value
    while data := stream.readline(most):
        if marked_encoding(data) not in (None, "utf-8-sig"):  # its line ends are not one byte
            data += stream.read(most)
        for line in filter(str.strip, decode(data, "<stdin>").split("\n")):
            print(">", "".join(sign if sign.isprintable() else " " for sign in line.strip()))
            yield line


def opening_from(args: Namespace) -> Derivation:
    """What the call gives to begin with."""
    if (args.formula is None) == (args.expression is None):
        raise BackjumpError("give one formula: a file, - for standard input, or -e TEXT")
    text, name = args.expression, "<-e>"
    if args.formula is not None:
        with open_source(args.formula) as source:
            text, name = source.text(), source.name
    calculus = None if args.calculus is None else load_calculus(args.calculus)
    return open_text(text, name, calculus, policies_from(args), console.warn)


def policies_from(args: Namespace) -> str:
    """All of `--require` as one line, on which an order comes last."""
    return ", ".join(sorted(args.require, key=lambda text: "=" in text))
