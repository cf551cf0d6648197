"""The built-in claims, by name."""

from collections.abc import Iterable
from typing import TypeAlias

from backjump.catalogue import squeezed, unknown
from backjump.claims.claim import Claim
from backjump.claims.completeness import Confluence, Progress
from backjump.claims.invariants import (
    ConflictInvariant,
    Consistency,
    EntailedPropagation,
    Equivalence,
    Soundness,
)
from backjump.claims.simulation import Simulation
from backjump.claims.termination import Measure, StrongTermination, Termination
from backjump.errors import BackjumpError, InputError
from backjump.plugins import load_module

ClaimLike: TypeAlias = Claim | type[Claim] | str

CLAIMS: tuple[Claim, ...] = (
    Equivalence(),
    Consistency(),
    EntailedPropagation(),
    ConflictInvariant(),
    Soundness(),
    Termination(),
    Measure(),
    StrongTermination(),
    Progress(),
    Confluence(),
    Simulation(),
)

USUAL = tuple(claim for claim in CLAIMS if not isinstance(claim, StrongTermination))


def claim_named(name: str) -> Claim:
    """A built-in claim."""
    for claim in CLAIMS:
        if squeezed(claim.name) == squeezed(name):
            return claim
    raise unknown("claim", name, (claim.name for claim in CLAIMS))


def load_claim(name: str) -> Claim:
    """A built-in claim by its name, or a user's as `path/to/file.py:name`."""
    path, colon, attribute = name.rpartition(":")
    if name.endswith(".py"):
        raise BackjumpError(f"say which claim of the file is meant: {name}:NAME")
    if not colon or not path.endswith(".py"):
        return claim_named(name.strip())
    found = {key: value for key, value in vars(load_module(path)).items() if _is_claim(value)}
    if attribute not in found:
        known = f"it has {', '.join(found)}" if found else "it has none"
        raise InputError(f"the file has no claim named {attribute!r}; {known}", path)
    try:
        return _as_claim(found[attribute])
    except TypeError as error:
        raise InputError(f"cannot make the claim {attribute}: {error}", path) from error


def _is_claim(value: object) -> bool:
    return isinstance(value, Claim) or (isinstance(value, type) and Claim in value.__mro__[1:])


def as_claims(claims: ClaimLike | Iterable[ClaimLike] | None) -> tuple[Claim, ...]:
    """Claims from their names, their classes or themselves, each once. None is the usual ones."""
    if claims is None:
        return USUAL
    listed = [claims] if isinstance(claims, Claim | type | str) else claims
    return tuple(dict.fromkeys(map(_as_claim, listed)))


def _as_claim(given: ClaimLike) -> Claim:
    if isinstance(given, str):
        return claim_named(given)
    claim = given() if isinstance(given, type) and issubclass(given, Claim) else given
    if not isinstance(claim, Claim):
        raise TypeError(f"a claim is a Claim or the name of one, not {given!r}")
    hooks = ("check_state", "check_step", "examine", "examine_moves", "survey")
    if all(getattr(type(claim), hook) is getattr(Claim, hook) for hook in hooks):
        raise BackjumpError(f"the claim {claim.name} defines neither check_state nor check_step")
    return claim
