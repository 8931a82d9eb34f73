"""impgen case: each case raises what it states, and goes round through the notation."""
import json

import pytest

from programs import impdump, impgen, raised, tool

NAMES = [line.split()[0] for line in impgen("case", "--list").decode().splitlines()]


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    impgen("case", "--all", folder)
    cases = json.loads((folder / "manifest.json").read_text())["cases"]
    return {case["name"]: dict(case, path=folder / case["file"]) for case in cases}


def test_its_size(suite):
    assert list(suite) == NAMES and len(set(NAMES)) >= 60
    assert sum(name.startswith("share-") for name in NAMES) >= 20
    assert all(case["purpose"].endswith(".") for case in suite.values())


@pytest.mark.parametrize("name", NAMES)
def test_case(name, suite):
    case = suite[name]
    data = case["path"].read_bytes()
    assert raised(data) == set(case["diagnostics"])
    spelled = impdump("-T", "notation", "--strict", data=data, status=int(case["verdict"] != "valid"))
    assert impgen("build", data=spelled.stdout) == data
    if case["kind"] == "imp" and case["verdict"] == "valid":
        assert impgen("build", data=impdump("-T", "json", data=data).stdout) == data


def test_a_case_can_be_had_as_text(suite):
    text = impgen("case", "share-loop", "--notation")
    assert b"# purpose: A list refers to itself." in text
    saved = suite["share-loop"]["path"].read_bytes()
    assert impgen("build", data=text) == impgen("case", "share-loop") == saved


def test_an_unknown_name_suggests_the_nearest():
    assert "did you mean share-loop?" in tool("impgen", "case", "share-lop", status=2).errors
