"""The lab: a page on the loopback address, on which one picks the rules."""

from backjump.lab.server import serve

__all__ = ["serve"]
