"""Checking the JSON Lines form, line by line as it is read."""

from collections.abc import Iterable

from backjump.checking.faults import NOT_IN_F, Fault, Unfit
from backjump.checking.record import Finding, Record
from backjump.checking.report import Report
from backjump.checking.reporting import report_on
from backjump.checking.setting import Setting
from backjump.formats.jsonl import JsonlReader, NoSuchClauseError
from calculus.refusal import Refusal
from calculus.rules import Forget
from calculus.spelling import Spelling


def check_recorded(lines: Iterable[str], source: str, setting: Setting) -> Report:
    """The report on a recorded derivation. It has no states, so it ends at its first mistake."""
    reader = JsonlReader(lines, source)
    formula, line = reader.formula, reader.line
    calculus = setting.calculus_for([(reader.calculus, line)], source)
    assert calculus is not None
    if change := setting.formula_change(formula, line, source, calculus):
        return change
    policies = setting.policies_for([(text, line) for text in reader.require], formula, source)
    record = Record(setting.start(formula, calculus, policies), setting.keep)
    _replay(reader, record)
    return report_on(record, source, reader.claim and (reader.claim, reader.line))


def _replay(reader: JsonlReader, record: Record) -> None:
    recorder, number = record.recorder, 0
    take, keep = recorder.take, record.keep
    try:
        for step in reader.steps(recorder):
            before = recorder.state
            step = take(step)
            number += 1
            if keep or getattr(step, "evidence", None) is not None or step.name == Forget.name:
                record.note_taken(number, reader.line, step, before)
        record.count = number
        return
    except Refusal as refusal:
        fault = Fault.of(refusal)
    except NoSuchClauseError as error:
        fault = _no_such_clause(error, record)
    record.note_wrong(Finding(number + 1, reader.line, fault, Spelling(reader.formula)))
    record.lost_at = number + 2


def _no_such_clause(error: NoSuchClauseError, record: Record) -> Fault:
    from backjump.checking.general import barred, rule_called

    calculus, state = record.start.calculus, record.recorder.state
    unfit = Unfit(NOT_IN_F, f"F has no clause C{error.number}")
    general = barred(calculus, rule_called(error.rule, calculus), state)
    return general or Fault(unfit, error.rule, state)
