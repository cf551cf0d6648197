import json

import pytest

from tests.support import read_table

pytestmark = pytest.mark.corpus

EXIT_CODES = {"valid": 0, "invalid": 1, "unreadable": 2, "unfinished": 3}


def test_every_case_gives_its_expected_result(corpora, cli):
    rows = read_table(corpora / "cases" / "expected.tsv")
    assert len(rows) > 40
    for row in rows:
        code, out, _ = cli("check", "--json", corpora / "cases" / row["file"])
        result = json.loads(out)
        first = (result["errors"] or [{"step": None, "code": ""}])[0]
        assert (result["status"], code) == (row["status"], EXIT_CODES[row["status"]]), row
        assert (result["verdict"] or "") == row["verdict"], row
        assert str(first["step"] or "") == row["first_wrong_step"], row
        assert row["code"] in ("", first["code"]), row
