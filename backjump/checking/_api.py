"""Where the names of `backjump.checking.__all__` come from."""

# ruff: noqa: F401
from backjump.checking.completion import complete
from backjump.checking.files import check_file, check_text, load_derivation
from backjump.checking.ledger import CheckedStep
from backjump.checking.report import Mistake, Rejected, Report
from backjump.checking.typed import explain_refusal, take_typed
