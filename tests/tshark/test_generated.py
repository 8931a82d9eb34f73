"""What impgen writes, judged by stock tshark and by the plugin."""
import json

import pytest

from programs import CAPTURES, impgen, raised, tshark, tshark_fields, vocabulary

SAMPLES = sorted((CAPTURES / "expected").glob("*.eml"))
DIAGNOSTICS = [name for name, (kind, _) in vocabulary().items() if kind == "diagnostic"]
NAMES = [line.split()[0] for line in impgen("case", "--list").decode().splitlines()]
STOCK = ["-2", "-d", "udp.port==2753-2754,p_mul", "-o", "ip.check_checksum:TRUE",
         "-o", "tcp.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE"]


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    impgen("case", "--all", folder)
    return {case["name"]: case for case in json.loads((folder / "manifest.json").read_text())["cases"]}


@pytest.mark.parametrize("name", NAMES)
def test_each_case_raises_exactly_what_it_states(name, manifest, tmp_path):
    path = tmp_path / "capture"
    impgen("case", name, "-w", path)
    stated = set(manifest[name]["diagnostics"] + manifest[name]["capture_diagnostics"])
    stated -= set(manifest[name]["file_only_diagnostics"])
    rows = tshark_fields(path, *DIAGNOSTICS, options=["-2"])
    found = {name for row in rows for name, cell in zip(DIAGNOSTICS, row) if cell}
    # This note also comes where a document's fields are too many to show, and --check shows none.
    assert found - ({"imp.share.not_copied"} - stated) == stated
    assert raised(path.read_bytes()) == stated


@pytest.mark.parametrize("arguments, checksums", [
    (["random", "--count", 99, "--segment-size", 301], "tcp.checksum.status"),
    (["mule", *SAMPLES, "--destination", "10.0.0.1", "--destination", "10.0.0.2"], "p_mul.checksum_good"),
    (["mule", *SAMPLES, "--checksum", "internet", "--pdu-size", 333], "p_mul.checksum_good"),
])
def test_stock_tshark_finds_no_fault(arguments, checksums, tmp_path):
    path = tmp_path / "capture"
    impgen(*arguments, "-w", path)
    assert tshark("-r", path, *STOCK, "-Y", "_ws.expert.severity >= warning || _ws.malformed || "
                  "tcp.analysis.flags || udp.checksum.status != 1", plugin=False) == ""
    rows = tshark_fields(path, "ip.checksum.status", checksums, options=STOCK, plugin=False)
    assert len(rows) > 50 and all(row == ["1", "1"] for row in rows)


def test_stock_cdt_inflates_implicit_tags(tmp_path):
    path = tmp_path / "capture"
    impgen("mule", CAPTURES / "expected/chart.eml", "--tags", "implicit", "-w", path)
    rows = tshark_fields(path, "cdt.contentType_ShortForm", "data.data", plugin=False,
                         options=STOCK + ["-o", "p_mul.decode:cdt", "-Y", "cdt"])
    assert [row[0] for row in rows] == ["25"]
    assert bytes.fromhex(rows[0][1]).endswith((CAPTURES / "expected/chart.eml").read_bytes())
