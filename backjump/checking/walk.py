"""Following the written steps of a file, one after the other, in one calculus."""

from collections.abc import Callable, Iterable, Sequence

from backjump.checking.comparison import compare
from backjump.checking.contexts import oldest_first
from backjump.checking.explicit import explicit_steps
from backjump.checking.faults import SYNTAX, UNDECIDED, Fault, Unfit
from backjump.checking.inference import Inference, Reading, Situation
from backjump.checking.memory import Memory
from backjump.checking.record import Finding, Record
from backjump.checking.recovery import Recovery
from backjump.checking.revision import History, Settled
from backjump.checking.shadows import Shadows, excuse
from backjump.notation.written import WrittenState, WrittenStep
from calculus.derivation import Derivation, Recorder
from calculus.formula import Formula
from calculus.literals import Clause
from calculus.refusal import Refusal
from calculus.rule import Rule
from calculus.rules import Backjump, Decide, Forget, Propagate, Start


class Walk:
    """Checks written steps from the end of a derivation, and keeps a `record` of how they went."""

    def __init__(
        self,
        start: Derivation,
        vocabulary: Formula,
        *,
        leftwards: bool = False,
        keep: bool = True,
        last_jump: Clause | None = None,
    ) -> None:
        self.record = Record(start, keep)
        self.memory = Memory(vocabulary)
        self._leftwards, self._last_jump = leftwards, last_jump
        self._inference = Inference(start.calculus, start.prover, self.memory)
        self._history = History(self._inference)
        self._recovery = Recovery(self.memory)
        self._shadows = Shadows(self._inference)
        self._explicit: Callable[..., Rule | None] = explicit_steps(start.calculus)

    def begin_at(self, initial: WrittenState) -> None:
        """Compares a written first state with `∅ ⊢ F`."""
        state, labels = self.record.recorder.state, self.memory.labels
        initial = oldest_first(initial, self._leftwards) or initial
        try:
            compare(initial, state, labels)
        except Unfit as unfit:
            written = WrittenStep(initial.span, Start.name, state=initial)
            self._wrong(None, written, Fault(unfit, Start.name, state, after=state), ())

    def follow(self, steps: Iterable[WrittenStep]) -> Record:
        """Checks the steps. One that is given in full goes straight to the kernel."""
        record, explicit, labels = self.record, self._explicit, self.memory.labels
        number, plain = 0, not record.findings
        for number, written in enumerate(steps, 1):
            state = record.recorder.state
            step = explicit(written, state) if plain else None
            if step is None:
                self._infer(number, written)
            else:
                try:
                    step = record.recorder.take(step)
                except Refusal as refusal:
                    self._wrong(number, written, self._inference.fault_of(refusal), ())
                else:
                    record.note_taken(number, written.span.line, step, state)
                    if isinstance(step, Backjump):
                        self._last_jump = step.clause
                    elif isinstance(step, Forget):
                        labels.note_forgetting(step.clause, state)
                    continue
            plain = not (self._history.steps or record.findings)
        record.count = number
        record.shadows = [each.state for each in self._shadows.situations]
        return record

    @property
    def _situation(self) -> Situation:
        return Situation(self.record.recorder.state, self._last_jump)

    def _infer(self, number: int, written: WrittenStep) -> None:
        record = self.record
        if record.findings and _is_bare(written):
            fault = Fault(Unfit(SYNTAX, "say what it applies to"), written.rule, record.start.state)
            spelling = self.memory.labels.spelling(fault.state.clauses)
            record.note_wrong(Finding(number, written.span.line, fault, spelling, written))
        if record.is_full():
            record.lost_at = record.lost_at or number
            return
        written = written._replace(state=oldest_first(written.state, self._leftwards))
        if record.lost_at is not None:
            self._resume(number, written, None)
            return
        self.memory.number = number
        in_shadow = self._shadows.follow(written)
        found = self._inference.settle(written, self._situation)
        if isinstance(found, Reading):
            self._take(number, written, found)
        elif found.code in (SYNTAX, UNDECIDED) or not self._revise(number, written):
            self._wrong(number, written, found, in_shadow)

    def _take(self, number: int, written: WrittenStep, reading: Reading) -> None:
        record = self.record
        if reading.guessed or self._history.steps:
            base = record.recorder.derivation()
            self._history.add(Settled(number, written, self._situation, reading, base))
        for step in reading.steps:
            before = record.recorder.state
            record.note_taken(number, written.span.line, record.recorder.take(step), before)
        self._last_jump = reading.situation.last_jump
        if record.findings:
            self._recovery.note_right(record.recorder.state)
            self._shadows.merge(record.recorder.state)

    def _revise(self, number: int, written: WrittenStep) -> bool:
        revision = self._history.revise(number, written, self._situation)
        if revision is None:
            return False
        record, (redone, readings) = self.record, revision
        record.recorder = Recorder(redone[0].base, keep=record.keep)
        record.ledger.cut(redone[0].number)
        self._last_jump = redone[0].before.last_jump
        for old, reading in zip(redone, readings, strict=False):
            if reading.steps != old.reading.steps:
                record.remarks.pop(old.number, None)
                if reading.guessed and not isinstance(reading.steps[0], Propagate):
                    record.remarks[old.number] = self._reread(old, reading.steps[0], number)
            self._take(old.number, old.written, reading)
        self._take(number, written, readings[-1])
        return True

    def _reread(self, old: Settled, step: Rule, later: int) -> str:
        state = self.record.recorder.state
        spelt = step.spell(state, self.memory.labels.spelling(state.clauses))
        place = f"Step {old.number} (line {old.written.span.line})"
        return f"{place} names no clause, and is read as {spelt}, which step {later} needs."

    def _wrong(
        self,
        number: int | None,
        written: WrittenStep,
        fault: Fault,
        in_shadow: Sequence[Reading | Fault],
    ) -> None:
        record = self.record
        if fault.code == SYNTAX and record.findings:
            # A default may be missing only because of what went wrong before.
            self._resume(number or 0, written, None)
            return
        spelling = self.memory.labels.spelling(fault.state.clauses)
        consequence = excuse(fault, in_shadow) or self._recovery.accounts_for(fault)
        record.note_wrong(Finding(number, written.span.line, fault, spelling, written, consequence))
        self._history.steps.clear()
        if not consequence:
            self._shadows.cast(fault, written, self._situation)
        self._resume(number or 0, written, fault)

    def _resume(self, number: int, written: WrittenStep, fault: Fault | None) -> None:
        situation = self._recovery.resume(fault, written, self._situation)
        if situation is None:
            self.record.lost_at = self.record.lost_at or number + (fault is not None)
            self._shadows.situations.clear()
        else:
            self.record.go_on_from(situation.state)
            self._last_jump = situation.last_jump


def _is_bare(written: WrittenStep) -> bool:
    """Whether the step cannot be read in any state, since its rule has no default."""
    says_more = written.literals or written.clause or written.state
    return written.rule in (Decide.name, Forget.name) and not says_more
