"""The SATLIB corpus, through the command line."""

import csv
import json

import pytest

from benchmarks.peers import read_clauses

pytestmark = pytest.mark.corpus

SLOW = "hole/hole8.cnf"
SHARES = 4


def index(corpora):
    with open(corpora / "satlib" / "INDEX.tsv", encoding="utf-8") as file:
        return {row["path"]: row["status"] for row in csv.DictReader(file, delimiter="\t")}


@pytest.mark.parametrize("share", range(SHARES))
def test_solve_gives_each_status_and_a_model(cli, corpora, share):
    files = [each for each in index(corpora).items() if each[0] != SLOW][share::SHARES]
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


@pytest.mark.parametrize("calculus", ["ld", "dpll", "cdbl", "cdcl"])
@pytest.mark.parametrize("family", ["uf20", "uf50", "uuf50"])
def test_run_then_check_is_valid(cli, corpora, calculus, family):
    files = {
        name: status for name, status in index(corpora).items() if name.startswith(f"{family}/")
    }
    assert files
    for name, status in files.items():
        printed = cli("run", corpora / "satlib" / name, "--calculus", calculus).out
        report = json.loads(cli("check", "-", "--json", stdin=printed).out)
        assert (report["status"], report["verdict"]) == ("valid", status.lower()), name
