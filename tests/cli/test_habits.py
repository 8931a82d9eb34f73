"""What users of tshark type without thinking: -r, -c, -x, frame.time and --color."""
import re
import subprocess

import pytest

from bags import with_doc
from programs import BUILD, CAPTURES, ENVIRONMENT, fields, impdump, json_lines, tshark_fields

MAILS = CAPTURES / "three-mails.pcap"
WRONG = with_doc(b"\x02\x07")


def test_r_names_an_input():
    assert impdump("-r", MAILS).text == impdump(MAILS).text != ""


@pytest.mark.parametrize("jobs", [1, 2])
def test_c_reads_what_a_shorter_capture_has(jobs, tmp_path):
    last = int(fields(MAILS, "frame.number")[1][0])
    for count in (1, last - 1, last):
        subprocess.run(["editcap", "-r", MAILS, tmp_path / "part", f"1-{count}"], check=True)
        counted = json_lines("--report", "-j", jobs, "-c", count, MAILS)
        assert counted == json_lines("--report", tmp_path / "part")


def test_c_says_when_it_may_mislead():
    assert "-c ended the reading" in impdump("--check", "-c", 1, MAILS).errors
    assert "no effect" in impdump("-c", 1, CAPTURES / "example2-a.imp").errors
    assert "from 1" in impdump("-c", 0, MAILS, status=2).errors


def test_c_does_not_wait_for_the_end_of_a_pipe():
    with subprocess.Popen([BUILD / "bin/impdump", "-c", "2", "-T", "summary"], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=ENVIRONMENT) as process:
        process.stdin.write(MAILS.read_bytes())
        process.stdin.flush()
        assert process.wait(60) in (0, 1)


def test_x_shows_the_octets_at_each_offset():
    data = (CAPTURES / "every-element.imp").read_bytes()
    rows = re.findall(r"^ *(\d+)  ((?:[0-9a-f]{2}\b ?)+)", impdump("-x", "-V", data=data).text, re.M)
    shown = set()
    for offset, digits in rows:
        octets = bytes.fromhex(digits)
        assert data[int(offset):].startswith(octets)
        shown |= set(range(int(offset), int(offset) + len(octets)))
    assert len(shown) > 0.9 * len(data)


def test_frame_time_is_as_in_tshark():
    names = ["frame.number", "frame.time", "ip.addr", "udp.port"]
    ours = fields(MAILS, *names)
    assert len(ours) == 3 and all(row in tshark_fields(MAILS, *names, plugin=False) for row in ours)


def run(*arguments, **variables):
    done = subprocess.run([BUILD / "bin/impdump", *arguments], input=WRONG, capture_output=True,
                          env=dict(ENVIRONMENT, **variables))
    assert done.returncode == 1
    return done.stdout + done.stderr


@pytest.mark.parametrize("options, variables, is_coloured", [
    ([], {}, False),
    (["--color", "always"], {}, True),
    (["--color=always"], {"NO_COLOR": "1"}, True),
    (["--color", "never"], {"FORCE_COLOR": "1"}, False),
    ([], {"FORCE_COLOR": "1"}, True),
    ([], {"FORCE_COLOR": "0"}, False),
    ([], {"CLICOLOR_FORCE": "1"}, True),
    ([], {"CLICOLOR_FORCE": "1", "NO_COLOR": "1"}, False),
])
def test_colour_in_a_pipe(options, variables, is_coloured):
    assert (b"\033[" in run(*options, **variables)) == is_coloured
    assert (b"^^" in run("--check", *options, **variables)) == is_coloured


@pytest.mark.parametrize("form", ["-T json", "--check -T json", "-e imp.transaction",
                                  "-T csv -e imp.transaction", "-T notation",
                                  "-T dot", "-T smtp", "--report -T csv", "--report -T html"])
def test_a_form_for_programs_never_has_colour(form):
    assert b"\033" not in run(*form.split(), "--color", "always", FORCE_COLOR="1")


def test_x_marks_the_octets_without_colour():
    shown = run("--check", "-x")
    assert b"^^" in shown and b"\033" not in shown
