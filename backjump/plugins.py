"""Loading a user's calculus from a Python file. Only the caller may name one, never a file."""

import os
import sys
from types import ModuleType
from zlib import crc32

from backjump.catalogue import calculus_named
from backjump.errors import BackjumpError, InputError
from backjump.files.sources import open_source
from calculus.calculus import Calculus

PREFIX = "_backjump_plugin_"
"""What the names of loaded modules begin with."""


def load_calculus(name: str) -> Calculus:
    """A built-in calculus by its name, or a user's as `path/to/file.py:name`."""
    path, colon, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise BackjumpError(f"say which calculus of the file is meant: {name}:NAME")
    if not colon or not path.endswith(".py"):
        return calculus_named(name)
    module = load_module(path)
    found = getattr(module, attribute, None)
    if not isinstance(found, Calculus):
        names = [key for key, value in vars(module).items() if isinstance(value, Calculus)]
        known = f"it has {', '.join(names)}" if names else "it has none"
        raise InputError(f"the file has no calculus named {attribute!r}; {known}", path)
    return found


def load_module(path: str) -> ModuleType:
    """The module of a file, run anew only if its text has changed.

    Its name depends on the path alone, so that its classes can be pickled between processes.
    """
    name = f"{PREFIX}{crc32(os.fsencode(os.path.realpath(path))):08x}"
    with open_source(path) as source:
        code = source.data()
    if getattr(sys.modules.get(name), "__source__", None) == code:
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = path
    try:
        exec(compile(code, path, "exec", dont_inherit=True), vars(module))
    except Exception as error:
        del sys.modules[name]
        raise located(error) or InputError(f"{type(error).__name__}: {error}", path) from error
    vars(module)["__source__"] = code
    return module


def located(error: BaseException) -> InputError | None:
    """An error that arose in a loaded file, as a message with the place in that file."""
    from traceback import walk_tb

    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename:
        text = (error.text or "").rstrip()
        return InputError(error.msg, error.filename, error.lineno, error.offset, text)
    found = None
    for frame, line in walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").startswith(PREFIX):
            found = InputError(cause, frame.f_code.co_filename, line)
    return found
