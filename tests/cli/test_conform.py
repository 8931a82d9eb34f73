"""impfuzz conform, and the decoded values that it compares."""
import json
import re
import zlib
from pathlib import Path

import pytest

from bags import integer, lst
from fuzzing import PYTHON, causes, impfuzz, junit
from programs import BUILD, ROOT, impgen, tool

EXAMPLE = ROOT / "examples/elements.py"


def conform(*arguments, status):
    """Its `misses` are by case, and its `table` by layer."""
    done = impfuzz("conform", "--timeout", 60, *arguments, status=status)
    done.misses = dict(re.findall(r"^([\w-]+): (.*)", done.text, re.MULTILINE))
    done.table = {row[0]: row[1:] for row in map(str.split, done.text.split("Misses\n")[1].splitlines())}
    return done


def mistaken(folder, right, wrong):
    source = EXAMPLE.read_text()
    assert source.count(right) == 1
    (folder / "decoder.py").write_text(source.replace(right, wrong))
    return [*PYTHON, folder / "decoder.py", "@@"]


def value(case):
    return json.loads(impgen("case", case, "--value"))


@pytest.mark.plain
def test_impdump_conforms(tmp_path):
    done = conform("--junit", tmp_path / "xml", "--", BUILD / "bin/impdump", "--check", "@@", status=0)
    names = [line.split()[0] for line in impgen("case", "--list").decode().splitlines()]
    assert junit(tmp_path / "xml") == dict.fromkeys(names, "passed")
    assert sum(int(cell.split("/")[0]) for cell in done.table["All"][:3]) == len(names)
    assert "values were not compared" in done.errors


@pytest.mark.plain
def test_the_example_conforms_with_its_values():
    done = conform("--layer", "elements,sharing", "--values", "--", *PYTHON, EXAMPLE, "@@", status=0)
    valid, _, _, values, _ = done.table["All"]
    assert list(done.table) == ["elements", "sharing", "All"] and values == valid
    assert len(EXAMPLE.read_text().splitlines()) < 150


@pytest.mark.plain
@pytest.mark.parametrize("layer, right, wrong, miss", [
    ("elements", "self.number(4, signed=True)", "self.number(4)", "misreads INTEGER: "),
    ("elements", "(count + 7) // 8", "count // 8", "refused with status 1, but it is valid"),
    ("elements", "value <= 1", "True", "accepted, but it is invalid"),
    ("elements", "octet & 0x3f < len(CODES)", "True", "failed: IndexError in element"),
    ("sharing", "require(self.is_whole[tag],", "require(True,", "accepted, but it is invalid"),
], ids=["sign", "bits", "boolean", "code", "loop"])
def test_a_mistake_in_the_example_is_caught(layer, right, wrong, miss, tmp_path):
    done = conform("--layer", layer, "--values", "-o", tmp_path / "out", "--junit", tmp_path / "xml", "--",
                   *mistaken(tmp_path, right, wrong), status=1)
    assert any(text.startswith(miss) for text in done.misses.values()), done.misses
    failed = {name for name, result in junit(tmp_path / "xml").items() if result != "passed"}
    assert failed == set(done.misses)
    files = re.findall(r"Rule: RFC 759 .*\n    File: (.*)", done.text)
    assert [Path(path).read_bytes() for path in files] == [impgen("case", name) for name in done.misses]


def test_warnings_may_go_either_way_but_not_crash(tmp_path):
    def table(*command):
        return conform("--layer", "envelope", "-o", tmp_path, "--", *command, status=1).table["envelope"]

    def passed(cells):
        return [cell.split("/")[0] == cell.split("/")[1] for cell in cells[:3]]

    assert passed(table("true")) == [True, False, True]
    assert passed(table("false")) == [False, True, True]
    assert passed(table("sh", "-c", "kill -ABRT $$")) == [False, False, False]


def test_a_command_that_never_ran_is_shown(tmp_path):
    done = conform("--layer", "mixer", "-o", tmp_path, "--", *PYTHON, tmp_path / "mistyped.py", status=1)
    assert "may never have run" in done.errors and "can't open file" in done.errors


def test_output_that_is_no_value_is_a_miss(tmp_path):
    done = conform("--layer", "mixer", "--values", "-o", tmp_path, "--", "echo", "fine", status=1)
    assert all(text.startswith("prints no JSON value") for text in done.misses.values()) and done.misses
    assert "nothing had to be refused" in done.errors


def test_run_finds_two_readings_of_one_input(tmp_path):
    (tmp_path / "seed").write_bytes(lst(integer(-2)))
    command = mistaken(tmp_path, "self.number(4, signed=True)", "self.number(4)")
    options = ["--layer", "elements", "--runs", 0, "--timeout", 60, "-o", tmp_path / "out", tmp_path / "seed"]
    impfuzz("run", "--compare", *options, "--", *command)
    impfuzz("run", "--compare", "--values", *options, "--", *command, status=1)
    output = (causes(tmp_path / "out")["misreads INTEGER"] / "output.txt").read_text()
    assert ".[0].LIST[0].INTEGER is 4294967294, and should be -2" in output


def test_a_run_that_compared_no_value_does_not_pass(tmp_path):
    (tmp_path / "seed").write_bytes(impgen("case", "deliver"))
    done = impfuzz("run", "--values", "-m", "elem-count", "--runs", 2, "--timeout", 60,
                   "-o", tmp_path / "out", tmp_path / "seed", "--", *PYTHON, EXAMPLE, status=2)
    assert "no mutant had a value" in done.errors


def test_a_name_that_repeats_loses_no_value():
    document = value("rfc767-stream")[0]["LIST"][0]["PROPLIST"]["DOC"]["PROPLIST"]
    items = document["BODY"]["PROPLIST"]["SEQUENTIAL"]["PROPLIST"]
    assert items[::2] == [{"NAME": "SIMULTANEOUS"}] * 2
    assert [list(item["PROPLIST"]) for item in items[1::2]] == [["VOICE", "GRAPHICS"]] * 2


def test_the_content_of_compressed_data_is_what_zlib_inflates():
    data = impgen("case", "cdt-explicit")
    content = zlib.decompress(data[re.search(b"\x78[\x01\x5e\x9c\xda]", data).start():])
    assert value("cdt-explicit") == {"content_type": 25, "content": content.hex()}


def test_only_a_valid_case_has_a_value():
    assert "only valid cases" in tool("impgen", "case", "share-loop", "--value", status=2).errors
