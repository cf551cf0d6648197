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
