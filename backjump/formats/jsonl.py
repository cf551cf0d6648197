"""The JSON Lines form of a derivation: a header, a line for each step, and the verdict.

The reader checks the shape of each line and believes nothing else: whoever reads steps here
takes them through the kernel.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from attrs import NOTHING, fields

from backjump.errors import InputError
from calculus.calculus import Calculus, Verdict
from calculus.clause_set import ClauseSet
from calculus.evidence import Lemma, Proof
from calculus.formula import Formula
from calculus.literals import Clause, ordered
from calculus.rule import Rule
from calculus.rules import RULES
from calculus.sequent import Sequent
from calculus.spelling import Spelling
from strategies.strategy import Cursor

FORMAT = "backjump-derivation"
VERSION = 1

_REMEMBERED_LINES = 100_000
_encode = json.JSONEncoder(separators=(",", ":")).encode


def is_jsonl(head: str) -> bool:
    """Whether a text that begins like this is meant as JSON Lines."""
    return re.match(r'\s*\{\s*"', head) is not None


class JsonlWriter:
    """Writes a derivation as it grows: call it with each step, then `close` it."""

    def __init__(
        self, out: TextIO, formula: Formula, calculus: Calculus, comments: tuple[str, ...] = ()
    ) -> None:
        self._out = out
        header = {
            "format": FORMAT,
            "version": VERSION,
            "calculus": calculus.name,
            "require": [policy.spell(Spelling(formula)) for policy in calculus.policies],
            "comments": comments,
            "names": dict(formula.names),
            "labels": dict(formula.labels),
            "declared": formula.declared,
            "auxiliary": sorted(formula.auxiliary),
            "clauses": formula.clauses,
        }
        out.write(_encode(header) + "\n")

    def __call__(self, before: Sequent, step: Rule, after: Sequent) -> None:
        record: dict[str, Any] = {"rule": step.name}
        for each in fields(type(step)):
            value = getattr(step, each.name)
            if isinstance(value, frozenset):
                numbered = _holds_clause(each)
                record[each.name] = (
                    _reference(value, before.clauses) if numbered else ordered(value)
                )
            elif isinstance(value, Proof):
                record[each.name] = _proof(value, before.clauses)
            elif each.eq:
                record[each.name] = value
        self._out.write(_encode(record) + "\n")

    def close(self, verdict: Verdict | None, remark: str | None = None) -> None:
        """Ends the file with the verdict, which is null for an open derivation."""
        self._out.write(
            _encode({"verdict": verdict} | ({"remark": remark} if remark else {})) + "\n"
        )


def _holds_clause(field: Any) -> bool:
    """Whether a number in this field of a rule is that of a clause."""
    return field.name == "clause" or field.type in (Clause, Clause | None)


def _reference(clause: Clause, clauses: ClauseSet) -> int | list[int]:
    return clauses.number(clause) or ordered(clause)


def _proof(proof: Proof, clauses: ClauseSet) -> dict[str, Any]:
    record: dict[str, Any] = {"chain": [_reference(each, clauses) for each in proof.chain]}
    if proof.lemmas:
        record["lemmas"] = [
            {"clause": ordered(lemma.clause)} | _proof(Proof(lemma.chain), clauses)
            for lemma in proof.lemmas
        ]
    return record


class NoSuchClauseError(Exception):
    """A step names a number that no clause of F has: the mistake `not-in-clause-set`."""

    def __init__(self, rule: str, number: int) -> None:
        super().__init__(f"{rule}: F has no clause C{number}")
        self.rule, self.number = rule, number


class JsonlReader:
    """Reads the header at once, and the steps as they are asked for.

    `line` is the line last read. `claim` is the file's own verdict, known after the last step.
    """

    def __init__(self, lines: Iterable[str], source: str) -> None:
        self.source, self.line = source, 0
        self.claim: Verdict | None = None
        self._lines = enumerate(lines, 1)
        self.line, first = next(((n, text) for n, text in self._lines if text.strip()), (1, ""))
        header = self._object(first)
        version = header.get("version")
        if header.get("format") != FORMAT:
            raise self._error(f'the first line must be a header with "format": "{FORMAT}"')
        if type(version) is not int or version != VERSION:
            raise self._error(f"format version {version!r} is not one that this backjump reads")
        self.calculus: str = self._field(header, "calculus", str)
        self.require: list[str] = self._list(header.get("require", []), str, "require")
        self.formula = self._formula(header)

    def steps(self, cursor: Cursor) -> Iterator[Rule]:
        """The steps. The cursor must have taken each before the next is asked for."""
        rules = {rule.name: rule for rule in RULES + cursor.calculus.rules}
        known: dict[str, Rule] = {}
        clauses = cursor.state.clauses
        for number, text in self._lines:
            self.line = number
            if cursor.state.clauses is not clauses:
                # A line means what it meant before, unless a number has lost its clause.
                grown = cursor.state.clauses.next_number - clauses.next_number
                if (
                    len(cursor.state.clauses) != len(clauses) + grown
                    or len(known) > _REMEMBERED_LINES
                ):
                    known.clear()
                clauses = cursor.state.clauses
            step = known.get(text)
            if step is None:
                if not text.strip():
                    continue
                record = self._object(text)
                if "rule" not in record:
                    return self._finish(record)
                step = self._step(record, rules, clauses)
                if len(known) <= _REMEMBERED_LINES and "evidence" not in record:
                    known[text] = step
            yield step

    def _finish(self, record: dict[str, Any]) -> None:
        if record.get("verdict", "") not in ("sat", "unsat", None):
            raise self._error('a line needs a "rule", or a "verdict" of "sat", "unsat" or null')
        self.claim = record["verdict"]
        for number, text in self._lines:
            if text.strip():
                raise InputError("nothing may follow the verdict", self.source, number)

    def _step(
        self, record: dict[str, Any], rules: dict[str, type[Rule]], clauses: ClauseSet
    ) -> Rule:
        name = record.pop("rule")
        rule = rules.get(name) if isinstance(name, str) else None
        if rule is None:
            raise self._error(f"there is no rule {name!r}")
        arguments: dict[str, Any] = {}
        for each in fields(rule):
            if each.name not in record:
                if each.default is NOTHING:
                    raise self._error(f'{name} needs "{each.name}"')
            elif each.name == "evidence":
                arguments[each.name] = self._proof(record[each.name], clauses)
            elif each.type is int or each.name in ("literal", "level"):
                arguments[each.name] = self._field(record, each.name, int)
            elif _holds_clause(each) or type(record[each.name]) is list:
                arguments[each.name] = self._clause(record[each.name], clauses)
                if arguments[each.name] is None:
                    raise NoSuchClauseError(name, record[each.name])
            else:
                arguments[each.name] = record[each.name]
        if len(arguments) != len(record):
            raise self._error(f'{name} takes no "{min(record.keys() - arguments.keys())}"')
        return rule(**arguments)

    def _clause(self, value: Any, clauses: ClauseSet) -> Clause | None:
        return clauses.get(value) if type(value) is int else frozenset(self._literals(value))

    def _proof(self, value: Any, clauses: ClauseSet) -> Proof:
        lemmas = self._list(self._typed(value, dict, "evidence").get("lemmas", []), dict, "lemmas")
        return Proof(
            self._chain(value, clauses),
            tuple(
                Lemma(frozenset(self._literals(each.get("clause"))), self._chain(each, clauses))
                for each in lemmas
            ),
        )

    def _chain(self, record: dict[str, Any], clauses: ClauseSet) -> tuple[Clause, ...]:
        links = (self._clause(each, clauses) for each in self._field(record, "chain", list))
        return tuple(clause for clause in links if clause is not None)

    def _formula(self, header: dict[str, Any]) -> Formula:
        names, labels = self._table(header, "names"), self._table(header, "labels")
        formula = Formula(
            map(self._literals, self._field(header, "clauses", list)),
            names=names,
            labels=labels,
            declared=self._typed(header.get("declared", 0), int, "declared"),
            auxiliary=frozenset(self._literals(header.get("auxiliary", []))),
        )
        if names and len(set(map(formula.name, formula.atoms))) < len(formula.atoms):
            raise self._error("two atoms have the same name")
        return formula

    def _table(self, header: dict[str, Any], key: str) -> dict[int, str]:
        table = self._typed(header.get(key, {}), dict, key)
        if not all(re.fullmatch("[1-9][0-9]{0,17}", number) for number in table):
            raise self._error(f'the keys of "{key}" must be positive numbers')
        if not all(isinstance(text, str) and text.isprintable() for text in table.values()):
            raise self._error(f'the values of "{key}" must be printable text')
        return {int(number): text for number, text in table.items()}

    def _literals(self, value: Any) -> list[int]:
        if type(value) is not list or set(map(type, value)) - {int} or 0 in value:
            raise self._error("a clause must be a list of whole numbers other than 0")
        return value

    def _list(self, value: Any, kind: type, key: str) -> list[Any]:
        return [self._typed(each, kind, key) for each in self._typed(value, list, key)]

    def _field(self, record: dict[str, Any], key: str, kind: type) -> Any:
        return self._typed(record.get(key), kind, key)

    def _typed(self, value: Any, kind: type, key: str) -> Any:
        if type(value) is not kind:
            wanted = {int: "a whole number", str: "text", list: "a list", dict: "an object"}[kind]
            raise self._error(f'"{key}" must hold {wanted}')
        return value

    def _object(self, text: str) -> dict[str, Any]:
        try:
            record = json.loads(text)
        except json.JSONDecodeError as error:
            cause = f"this is not JSON ({error.msg.lower()}); the file may be cut short"
            raise InputError(cause, self.source, self.line, error.colno, text) from None
        except (ValueError, RecursionError):
            raise self._error("a number is too long here, or the nesting too deep") from None
        if type(record) is not dict:
            raise self._error("each line must be a JSON object")
        return record

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)
