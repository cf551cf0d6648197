"""Checking written derivations, and explaining their mistakes."""

from typing import TYPE_CHECKING

from backjump.lazy import on_demand

if TYPE_CHECKING:
    from backjump.checking._api import *  # noqa: F403

# ruff: noqa: F405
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

__getattr__, __dir__ = on_demand(__name__, __all__)
