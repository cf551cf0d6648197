"""Strategies side by side: counts, tables and plots."""

from backjump.comparing.measuring import Outcome, compare
from backjump.comparing.plots import plot_growth
from backjump.comparing.tables import write_comparison

__all__ = ["Outcome", "compare", "plot_growth", "write_comparison"]
