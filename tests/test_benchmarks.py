import pytest

from benchmarks.peers import verify

SATISFIABLE, UNSATISFIABLE = [[1, 2], [-1]], [[1], [-1]]


@pytest.mark.parametrize(
    ("clauses", "answer"),
    [
        (SATISFIABLE, "s UNSATISFIABLE"),
        (SATISFIABLE, "s SATISFIABLE\nv 1 2 0"),
        (SATISFIABLE, "s SATISFIABLE\nv 1 -1 0"),
        (UNSATISFIABLE, "s SATISFIABLE\nv 1 -1 0"),
        (UNSATISFIABLE, "s UNKNOWN"),
    ],
)
def test_the_benchmark_stops_at_a_wrong_answer(tmp_path, clauses, answer):
    (tmp_path / "solver").write_text(answer)
    with pytest.raises(SystemExit, match="the answer of solver is wrong"):
        verify(clauses, [tmp_path / "solver"])


@pytest.mark.parametrize(
    ("clauses", "answer"),
    [(SATISFIABLE, "s SATISFIABLE\nv -1\nv 2 0"), (UNSATISFIABLE, "s UNSATISFIABLE")],
)
def test_the_benchmark_goes_past_a_right_answer_to_the_next(tmp_path, clauses, answer):
    (tmp_path / "right").write_text(answer)
    (tmp_path / "silent").write_text("")
    with pytest.raises(SystemExit, match="the answer of silent is wrong"):
        verify(clauses, [tmp_path / "right", tmp_path / "silent"])
