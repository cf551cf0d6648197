"""What every policy is: a course's house rule on top of a calculus."""

from typing import ClassVar

from attrs import frozen

from calculus.refusal import Witness
from calculus.rule import Rule
from calculus.sequent import Sequent
from calculus.spelling import Spelling


@frozen
class Policy:
    """A further condition on steps. Its `name` is the code of the refusal, `text` its wording."""

    name: ClassVar[str]
    text: ClassVar[str] = ""

    def check(self, step: Rule, state: Sequent) -> Witness | None:
        """None if the step, which meets its rule's conditions, may be taken from the state."""
        return None

    def accepts_model(self, state: Sequent) -> bool:
        """Whether a state in which every clause is true closes the derivation."""
        return True

    def spell(self, spelling: Spelling) -> str:
        """The policy as a `require:` line names it."""
        return self.name
