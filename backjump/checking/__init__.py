"""Checking written derivations, and explaining their mistakes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from backjump.checking.files import check_file, check_text, load_derivation
from backjump.checking.ledger import CheckedStep
from backjump.checking.report import Mistake, Rejected, Report

if TYPE_CHECKING:
    from backjump.checking.completion import complete
    from backjump.checking.typed import explain_refusal, take_typed

__all__ = [
    "CheckedStep",
    "Mistake",
    "Rejected",
    "Report",
    "check_file",
    "check_text",
    "complete",
    "explain_refusal",
    "load_derivation",
    "take_typed",
]

# These load the tutor or the strategies, which checking a valid file does without.
_ON_DEMAND = {"complete": "completion", "explain_refusal": "typed", "take_typed": "typed"}


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_ON_DEMAND[name]}"), name)
