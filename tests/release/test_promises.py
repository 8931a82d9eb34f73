"""What a release promises: its interface stays, and what users stored with it still opens."""
import json
import subprocess
import sys

import pytest

import interface
from programs import BUILD, CAPTURES, ROOT, impgen, tool

STORED = ROOT / "tests/release/stored"


def test_the_interface_is_as_recorded():
    current, recorded = interface.current(), interface.recorded()
    assert sorted(recorded - current) == [], "this breaks programs that were written against a release"
    assert sorted(current - recorded) == [], "./dev docs records what is new"


def test_the_generated_pages_are_current(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_reference.py", BUILD / "bin", tmp_path], check=True)
    pages = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")]
    assert len(pages) == 4
    assert [page for page in pages if (tmp_path / page).read_bytes() != (ROOT / page).read_bytes()] == []


@pytest.mark.parametrize("name", ["every-element-v1.txt", "every-element-v1.json"])
def test_a_stored_bag_builds(name):
    assert impgen("build", STORED / name) == (CAPTURES / "every-element.imp").read_bytes()


def test_a_stored_scenario_runs(tmp_path):
    truth = json.loads(impgen("simulate", STORED / "every-key-v1.ini", "-w", tmp_path / "capture"))
    assert [item["delivered_to"] for item in truth["transactions"]] == ["Danny@C"]
    assert [item["to"] for item in truth["deliveries"]] == ["Danny", "Cohen@bravo.example"]
    assert (truth["articles"][0]["hosts"], truth["articles"][0]["cancelled_at"]) == (["A", "B", "C"],) * 2


def test_a_stored_finding_is_reproduced_and_shrunk(tmp_path):
    finding = STORED / "finding-v1"
    command = ["sh", "-c", '! grep -q TRACE "$0" || kill -ABRT $$', "@@"]
    assert subprocess.run(["sh", finding / "reproduce.sh"], cwd=tmp_path).returncode not in (0, 1, 2, 126,
                                                                                             127)
    tool("impfuzz", "minimize", "-o", tmp_path / "small", finding / "input", "--", *command, status=0)
    assert (tmp_path / "small").read_bytes() == b"TRACE"
