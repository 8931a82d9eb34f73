"""impdump as a command: usage, exit status, and its forms of output."""
import subprocess

import pytest

from bags import counted, deliver, lst, text, with_doc
from mails import cdt, mail, payload
from programs import BUILD, CAPTURES, ENVIRONMENT, contents, fields, impdump, json_lines, raised

BAG = lst(deliver())


@pytest.mark.parametrize("arguments, message", [
    (["--chek"], "did you mean --check?"),
    (["-T", "xml"], "tree, summary"),
    (["-T", "fields"], "-e FIELD"),
    (["-e", "imp.operaton"], "did you mean imp.operation?"),
    (["-e", "imp.mpm", "-E", "quote=x"], "n, d, s"),
    (["--max-depth", "0"], "from 1 to 10000"),
    (["--max-size", "9999G"], "--max-size"),
    (["--check", "--report"], "together"),
    (["no-such-file"], "no-such-file: No such file"),
    ([CAPTURES.parent / "scenarios"], "files read: 0"),
])
def test_misuse(arguments, message):
    done = impdump(*arguments, data=BAG, status=2)
    assert message in done.errors and done.text == ""


def test_help_and_version():
    assert "Examples:" in impdump("--help", status=0).text
    assert impdump("--version", status=0).text.startswith("impdump (elem) ")


@pytest.mark.parametrize("data, plain, strict", [
    (BAG, 0, 0), (deliver(), 0, 0), (with_doc(text("\xe9")), 0, 1), (BAG[:-1], 1, 1),
    (b"It is just some prose.\n", 2, 2), (b"", 2, 2),
])
def test_exit_status(data, plain, strict):
    impdump(data=data, status=plain)
    impdump("--strict", "-T", "summary", data=data, status=strict)


@pytest.mark.parametrize("data, kind", [
    (BAG, "imp"), (b"\0\0" + BAG, "imp"), (cdt(payload()), "mule"), (payload(), "mule"),
    (mail(1), "imf"),
])
def test_it_tells_the_kind_of_input(data, kind):
    assert json_lines(data=data, status=0)[-1]["type"] == kind


def test_a_missing_file_does_not_stop_the_others():
    done = impdump("-T", "summary", "no-such-file", CAPTURES / "example2-a.imp", status=2)
    assert done.text.endswith("DELIVER 37 to Cohen@ISIB\n")


def test_the_tree():
    assert impdump(data=BAG).text.splitlines()[:6] == [
        f"     0  Internet Message Protocol       bag 1, 1 message, {len(BAG)} octets",
        "     0    LIST                          of 1 item",
        "     6    Message                       DELIVER 37 to Cohen@ISIB",
        f"{BAG.index(b'DELIVER'):6}      Operation                   DELIVER",
        f"{BAG.index(b'10,1'):6}      From MPM                    10,1,0,52,0,45",
        "    65      Transaction                 37",
    ]


def test_field_options():
    data = payload(recipients=["<a@b>", '<"c"@d>'])
    options = ["-E", "header=y", "-E", "separator=;", "-E", "quote=d", "-E", "aggregator=/s"]
    assert impdump("-e", "mule.rcpt", "-e", "mule.size", *options, data=data).text == (
        'mule.rcpt;mule.size\n"a@b ""c""@d";\n')
    assert fields(data, "mule.rcpt", options=["-E", "occurrence=f"]) == [["a@b"]]
    assert fields(data, "mule.rcpt", options=["-E", "occurrence=l"]) == [['"c"@d']]


@pytest.mark.parametrize("value", [0, -1, 255, -256, 10**9, 2**64, -2**8191, 2**8191 - 1],
                         ids=lambda value: str(value)[:20])
def test_an_epi_in_decimal(value):
    data = counted(5, value.to_bytes(min(value.bit_length() // 8 + 1, 1024), "big", signed=True))
    assert fields(with_doc(data), "imp.elem.epi") == [[str(value)]]


def test_a_long_epi_in_hex():
    assert fields(with_doc(counted(5, b"\x12" * 1025)), "imp.elem.epi") == [["0x" + "12" * 1025]]


def test_limits_are_options():
    data = with_doc(text("x" * 5000)) + BAG
    assert raised(data, "--max-size", "4k") == raised(BAG, "--max-depth", "3") == {"imp.limit"}
    assert fields(data, "imp.transaction", options=["--max-size", "4k"]) == [["37"]]
    assert raised(cdt(payload(bytes(5000))), "--max-size", "4k") == {"mule.limit"}


def test_extraction_never_overwrites(tmp_path):
    (tmp_path / "mail-000001.eml").write_bytes(b"mine")
    done = impdump("--extract", tmp_path, data=cdt(payload(mail(1))), status=0)
    assert done.text == f"{tmp_path}/mail-000002.eml\n"
    assert contents(tmp_path) == [b"mine", mail(1)]


def shell(script, tmp_path):
    (tmp_path / "bags").write_bytes(with_doc(text("x" * 9000)) * 500)
    return subprocess.run(["bash", "-c", script, BUILD / "bin/impdump"], cwd=tmp_path,
                          env=ENVIRONMENT, capture_output=True, text=True)


def test_a_failed_write_leaves_no_half_file(tmp_path):
    done = shell('ulimit -f 4; "$0" --extract out bags', tmp_path)
    assert done.returncode == 2 and "cannot write" in done.stderr
    assert list((tmp_path / "out").iterdir()) == []


def test_a_closed_pipe_is_quiet_and_a_full_disk_is_not(tmp_path):
    done = shell('set -o pipefail; "$0" bags | head -1', tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    done = shell('"$0" bags >/dev/full', tmp_path)
    assert done.returncode == 2 and "No space left" in done.stderr
