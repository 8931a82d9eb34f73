"""impgen case: each case raises what it states, and goes round through the notation."""
import collections
import json
import re

import pytest

from programs import ROOT, impdump, impgen, raised, tool

NAMES = [line.split()[0] for line in impgen("case", "--list").decode().splitlines()]


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    impgen("case", "--all", folder, "--value")
    cases = json.loads((folder / "manifest.json").read_text())["cases"]
    return {case["name"]: dict(case, path=folder / case["file"]) for case in cases}


def test_its_size(suite):
    assert list(suite) == NAMES and len(set(NAMES)) >= 60
    assert sum(name.startswith("share-") for name in NAMES) >= 20
    assert all(case["purpose"].endswith(".") for case in suite.values())


def test_each_case_has_a_layer_and_a_section(suite):
    described = re.findall(r"^\| `(\w+)`", (ROOT / "docs/conformance.md").read_text(), re.MULTILINE)
    for name, case in suite.items():
        assert case["layer"] in described and case["section"], name


def test_each_valid_case_has_a_value(suite):
    seen = collections.defaultdict(bool)
    for name, case in suite.items():
        path = case["path"].with_name(f"{name}.value.json")
        assert path.exists() == (case["verdict"] == "valid"), name
        if path.exists() and case["kind"] != "imp":
            for key, found in json.loads(path.read_text()).items():
                seen[key] |= bool(found)
    # A key would stay empty if its field had another name.
    assert all(seen.values()), seen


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
