"""Packages whose public names load when first used, so that a command loads only what it needs."""

from collections.abc import Callable
from importlib import import_module


def on_demand(
    package: str, names: list[str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """`__getattr__` and `__dir__` for a package whose module `_api` imports these names."""

    def attribute(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}._api"), name)

    return attribute, names.copy
