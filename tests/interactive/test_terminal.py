"""The stepper behind a pseudo-terminal, with keys pressed as a user would."""

import os
from contextlib import contextmanager

import pexpect
import pytest

from backjump.checking import check_file
from tests.support import BACKJUMP, KUECHLIN_FILE, pigeonhole

UP = "\x1b[A"


class Terminal:
    def __init__(self, child):
        self.child = child

    def sees(self, text):
        self.child.expect_exact(text)

    def prompts(self, number):
        """Waits until the prompt has taken over the terminal, and so will get the keys."""
        self.sees("\x1b[?2004h")
        self.sees(f"{number}>")

    def enters(self, keys, answer, prompt):
        self.child.send(keys + "\r")
        self.sees(answer)
        self.prompts(prompt)

    def completes(self, keys, completion):
        self.child.send(keys + "\t")
        self.sees(completion)

    def leaves(self, keys):
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


@pytest.fixture
def terminal(tmp_path):
    @contextmanager
    def start(*arguments, **variables):
        env = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
        env |= {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", "PYTHONUTF8": "1"} | variables
        python, *command = *BACKJUMP, "step", *map(str, arguments)
        options = {"env": env, "cwd": tmp_path, "encoding": "utf-8", "timeout": 120}
        with pexpect.spawn(python, command, **options) as child:
            yield Terminal(child)

    return start


def test_a_session_with_completion_history_help_and_saving(terminal, tmp_path):
    with terminal(KUECHLIN_FILE) as user:
        user.prompts(1)
        user.enters("help", "list the legal steps", 1)
        user.completes("dec", "ide")
        user.enters(" -x", "\x1b[33munit \x1b[0m  C1:", 2)
        user.enters("Propagate z by C2", "Refused (not-unit)", 2)
        user.completes("Propagate ", "y by C1")
        user.enters("", "⟹ ¬x^d y ⊢ F", 3)
        user.enters(UP + UP, "⟹ ¬x^d y z ⊢ F", 4)
        user.enters("undo", "At step 2 of 3", 3)
        user.enters("hint", "Try the rule Propagate.", 3)
        user.enters("play", "Satisfiable", 9)
        user.enters("save done.txt", "Saved in done.txt.", 9)
        assert user.leaves("quit\r") == 0
    assert check_file(tmp_path / "done.txt").status == "valid"


def test_no_color_is_respected_and_ctrl_d_saves_and_leaves(terminal, tmp_path):
    with terminal(KUECHLIN_FILE, "-o", "so-far.txt", NO_COLOR="1") as user:
        user.prompts(1)
        user.enters("Decide -x", "  unit   C1: x ∨ y", 2)
        assert user.leaves("\x04") == 0
    assert check_file(tmp_path / "so-far.txt").length == 1


def test_ctrl_c_ends_a_long_play_or_a_line_and_keeps_the_work(terminal):
    formula = ", ".join(str(clause) for clause in pigeonhole(12))
    with terminal("-e", formula) as user:
        user.prompts(1)
        user.enters("Decide 1", "⟹ 1^d ⊢ F", 2)
        user.child.send("play\r")
        user.sees("Playing")
        user.child.sendintr()
        user.sees("Interrupted.")
        user.prompts(2)
        user.child.send("half a li\x03")
        user.sees("Ctrl-D leaves")
        user.prompts(2)
        assert user.leaves("\x04") == 0
