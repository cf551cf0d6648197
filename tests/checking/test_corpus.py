import csv
import json

import pytest

pytestmark = pytest.mark.corpus

EXIT_CODES = {"valid": 0, "invalid": 1, "unreadable": 2, "unfinished": 3}


def test_every_case_gives_its_expected_result(corpora, cli):
    with open(corpora / "cases" / "expected.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) > 40
    for row in rows:
        code, out, _ = cli("check", "--json", corpora / "cases" / row["file"])
        result = json.loads(out)
        first = (result["errors"] or [{"step": None, "code": ""}])[0]
        assert (result["status"], code) == (row["status"], EXIT_CODES[row["status"]]), row
        assert (result["verdict"] or "") == row["verdict"], row
        assert str(first["step"] or "") == row["first_wrong_step"], row
        assert row["code"] in ("", first["code"]), row


@pytest.mark.parametrize("calculus", ["dpll", "ld", "cdbl", "cdcl", "explain"])
@pytest.mark.parametrize(
    ("family", "verdict"), [("uf20", "sat"), ("uf50", "sat"), ("uuf50", "unsat")]
)
def test_runs_on_real_formulas_check_as_valid(corpora, cli, calculus, family, verdict):
    paths = sorted((corpora / "satlib" / family).glob("*.cnf"))
    assert paths
    for path in paths:
        printed = cli("run", path, "--calculus", calculus).out
        result = json.loads(cli("check", "--json", "--formula", path, "-", stdin=printed).out)
        assert (result["status"], result["verdict"]) == ("valid", verdict), path
