"""Loading a user's calculus from a Python file. Only the caller may name one, never a file."""

import os
import sys
import traceback
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from zlib import crc32

from backjump.catalogue import calculus_named
from backjump.errors import BackjumpError, InputError
from calculus.calculus import Calculus


def load_calculus(name: str) -> Calculus:
    """A built-in calculus by its name, or a user's as `path/to/file.py:name`."""
    path, colon, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise BackjumpError(f"say which calculus of the file is meant: {name}:NAME")
    if not colon or not path.endswith(".py"):
        return calculus_named(name)
    module = _load(path)
    found = getattr(module, attribute, None)
    if not isinstance(found, Calculus):
        names = [key for key, value in vars(module).items() if isinstance(value, Calculus)]
        known = f"it has {', '.join(names)}" if names else "it has none"
        raise InputError(f"the file has no calculus named {attribute!r}; {known}", path)
    return found


def _load(path: str) -> ModuleType:
    """The module is registered under a name that depends on the path alone, for pickling."""
    name = f"_backjump_plugin_{crc32(os.fsencode(os.path.realpath(path))):08x}"
    if not os.path.isfile(path):
        raise InputError("cannot read it: no such file", path)
    spec = spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        del sys.modules[name]
        raise located(error) or InputError(f"{type(error).__name__}: {error}", path) from error
    return module


def located(error: BaseException) -> InputError | None:
    """An error that arose in a loaded file, as a message with the place in that file."""
    cause = f"{type(error).__name__}: {error}"
    if isinstance(error, SyntaxError) and error.filename:
        text = (error.text or "").rstrip()
        return InputError(error.msg, error.filename, error.lineno, error.offset, text)
    found = None
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__", "").startswith("_backjump_plugin_"):
            found = InputError(cause, frame.f_code.co_filename, line)
    return found
