"""What people see on a terminal."""
import re
import unicodedata

import pytest

from bags import ref, tag, with_doc
from interface import commands
from programs import BUILD, CAPTURES, ENVIRONMENT, diagnostics, impdump, on_terminal, tool

IMPDUMP = BUILD / "bin/impdump"


def widest(text):
    return max(sum(1 + (unicodedata.east_asian_width(c) == "W") for c in line) for line in text.splitlines())


def test_the_wrong_octets_are_marked(tmp_path):
    data = with_doc(b"\2\7")
    (tmp_path / "bag").write_bytes(data)
    line, octets, marks = on_terminal([IMPDUMP, "--check", tmp_path / "bag"], width=300).splitlines()
    assert f"offset {len(data) - 3}: bag 1 / message 1 / DOC: error: imp.elem.bad_boolean" in line
    assert octets[marks.index("^^"):][:2] == "07"


def test_a_fault_outside_any_element_has_no_path():
    first = diagnostics(tag(1) + ref(1), "--as", "elements")[0]
    assert first["name"] == "imp.share.tag_on_ref" and "path" not in first


@pytest.mark.parametrize("width", [80, 100])
@pytest.mark.parametrize("options", [[], ["-T", "summary"], ["--report"]])
@pytest.mark.parametrize("name", ["silent-receiver", "example2"])
def test_lines_break_between_words(name, options, width):
    arguments = [*options, CAPTURES / f"{name}.pcap"]
    shown = on_terminal([IMPDUMP, *arguments], width)
    piped = impdump(*arguments)
    assert widest(shown) <= width
    assert sorted(shown.split()) == sorted((piped.text + piped.errors).split())


def test_the_rest_of_a_line_stands_under_its_column():
    lines = on_terminal([IMPDUMP, "-T", "summary", CAPTURES / "three-mails.pcap"]).splitlines()
    assert lines[0].endswith("Z  Mail from watch@alpha.example to ops@bravo.example,")
    assert lines[1] == " " * 29 + 'ops@charlie.example: "Weather report"'


def test_colour_takes_no_room_and_wide_characters_take_two(tmp_path):
    (tmp_path / "mail").write_text("From: a@b\nSubject: " + "天気 " * 20 + "\n\nx\n")
    plain = on_terminal([IMPDUMP, tmp_path / "mail"])
    coloured = on_terminal([IMPDUMP, tmp_path / "mail"], env=dict(ENVIRONMENT, TERM="xterm", NO_COLOR=""))
    assert coloured != plain == re.sub("\033[^m]*m", "", coloured)
    assert 75 < widest(plain) <= 80


def test_what_programs_read_is_not_wrapped():
    arguments = ["-T", "json", CAPTURES / "example2-a.imp"]
    assert on_terminal([IMPDUMP, *arguments]) == impdump(*arguments).text


def test_the_help_fits():
    for words in [["impgen"], ["impfuzz"], *commands()]:
        assert widest(tool(*words, "--help", status=0).stdout.decode()) <= 80, words
