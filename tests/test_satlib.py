"""The SATLIB corpus, through the command line."""

import pytest

from benchmarks.peers import read_clauses
from tests.support import satlib_statuses

pytestmark = pytest.mark.corpus

SLOW = "hole/hole8.cnf"
SHARES = 4


@pytest.mark.parametrize("share", range(SHARES))
def test_solve_gives_each_status_and_a_model(cli, corpora, share):
    files = [each for each in satlib_statuses(corpora).items() if each[0] != SLOW][share::SHARES]
    assert files
    for name, status in files:
        path = corpora / "satlib" / name
        code, out, err = cli("solve", path, "--max-seconds", 60)
        assert code == {"SAT": 10, "UNSAT": 20, "MALFORMED": 2}[status], name
        if status == "MALFORMED":
            assert "terminating 0" in err
        if status == "SAT":
            values = [line.split()[1:] for line in out.splitlines() if line.startswith("v ")]
            model = {int(value) for line in values for value in line} - {0}
            assert len(model) == len(set(map(abs, model))), name
            assert not any(map(model.isdisjoint, read_clauses(path))), name


@pytest.mark.parametrize("calculus", ["dpll", "ld", "cdbl", "cdcl", "explain"])
@pytest.mark.parametrize("family", ["uf20", "uf50", "uuf50"])
def test_run_then_check_is_valid(cli, cli_check, corpora, calculus, family):
    statuses, paths = satlib_statuses(corpora), sorted((corpora / "satlib" / family).glob("*.cnf"))
    assert paths
    for path in paths:
        printed = cli("run", path, "--calculus", calculus).out
        expected = calculus, "valid", statuses[f"{family}/{path.name}"].lower()
        assert cli_check(printed) == cli_check(printed, "--formula", path) == expected, path
