"""Back-and-Learn as Arnold's Definition 9 reads: it forgets to exclude ¬l. Unsound."""

from backjump import CDBL, BackAndLearn, Witness, condition


class AsPrinted(BackAndLearn):
    @condition("not-asserting", "M≤k holds neither l nor the complement of the next decision")
    def undefined(self, state):
        kept = state.context.upto(self.level)
        for literal in (self.literal, -state.context.decision(self.level + 1)):
            if literal in kept:
                return Witness("{literal} is already true", literal=literal)
        return None


calculus = CDBL.with_rules(AsPrinted, name="cdbl-as-printed")
