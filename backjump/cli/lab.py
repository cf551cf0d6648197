"""examples:
  backjump lab
  backjump lab formula.cnf --calculus dpll --require propagate-first
  backjump lab homework.txt --port 8000 --no-browser

Opens the lab in your browser: click a literal or a clause to apply a rule, and see each side
condition ticked or crossed. FORMULA may also be an exercise, or a derivation to go on from.
The page is served to this computer alone, until Ctrl-C."""

import os
from argparse import ArgumentParser, Namespace

from backjump.cli import options
from backjump.lab.server import PORT, serve


def configure(parser: ArgumentParser) -> None:
    options.add_formula(parser)
    options.add_calculus(parser, None)
    parser.add_argument("--branching", metavar="NAME", help="how hints and plays decide")
    parser.add_argument("--learning", metavar="NAME", help="what hints and plays learn")
    parser.add_argument(
        "--port",
        type=options.at_least(0),
        default=PORT,
        metavar="N",
        help=f"0 takes any free port (default: {PORT})",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def main(args: Namespace) -> int:
    given = options.has_formula(args)
    serve(
        options.opening_from(args) if given else None,
        args.calculus,
        require="" if given else options.policies_from(args),
        branching=args.branching,
        learning=args.learning,
        title="Your formula" if args.formula in (None, "-") else os.path.basename(args.formula),
        port=args.port,
        browser=not args.no_browser,
    )
    return 0
