"""impgen mule, and captures."""
import base64
import os
import pty
import random
import signal
import subprocess
import time
import zlib

import pytest
from pyasn1.codec.ber import decoder
from pyasn1_modules import rfc8494

from mails import mail
from programs import BUILD, CAPTURES, ENVIRONMENT, contents, fields, impdump, impgen, json_lines, raised, tool

SAMPLES = sorted((CAPTURES / "expected").glob("*.eml"))
LETTER = (b'From: "Doe, J." <j@alpha.example>\nTo: a@b.example (A, the first), Team: "c d"@e.example,\n'
          b" <@route.example:f@g.example>;\nCc: a@b.example\nBcc: h@i.example\nMT-Priority: 3\n\nText\n")


def payload_of(message):
    """By pyasn1-modules, which no code of this project made."""
    data, rest = decoder.decode(message, asn1Spec=rfc8494.CompressedData())
    info = data["compressedContentInfo"]
    assert rest == b"" and info[0].getComponent() == 25
    return zlib.decompress(bytes(info["compressedContent"]))


def test_the_envelope_comes_from_the_headers():
    assert payload_of(impgen("mule", data=b"From j Mon Jan 1\n" + LETTER)) == (
        b'<j@alpha.example> MT-PRIORITY=3\r\n<a@b.example>\r\n<"c d"@e.example>\r\n<f@g.example>\r\n'
        b"<h@i.example>\r\n\r\n" + LETTER.replace(b"\n", b"\r\n"))


@pytest.mark.parametrize("saved", [LETTER.replace(b"\n", b"\r"), LETTER.decode().encode("utf-16"),
                                   LETTER.decode().encode("utf-8-sig")], ids=range(3))
def test_mail_as_people_save_it(saved):
    assert impgen("mule", data=saved) == impgen("mule", data=LETTER)


def test_flags_give_the_envelope():
    message = impgen("mule", "--from", "", "--to", "x@y", "--to", "<z@y>", "--priority", "-2",
                     "--mail-param", "RET=HDRS", "--rcpt-param", "NOTIFY=NEVER", data=b"A: \xe9\r\n")
    assert payload_of(message) == (b"<> MT-PRIORITY=-2 BODY=8BITMIME RET=HDRS\r\n<x@y> NOTIFY=NEVER\r\n"
                                   b"<z@y> NOTIFY=NEVER\r\n\r\nA: \xe9\r\n")


@pytest.mark.parametrize("header, body", [(b"", b"\0\n"), (b"Content-Transfer-Encoding: binary\n", b"\n")])
def test_a_binary_body_keeps_its_lf(header, body):
    message = impgen("mule", data=b"From: a@b\nTo: c@d\n" + header + b"\n" + body)
    assert payload_of(message).startswith(b"<a@b> BODY=BINARY\r\n")
    assert payload_of(message).endswith(b"\r\n\r\n" + body) and raised(message) == set()


@pytest.mark.parametrize("arguments, data, status, message", [
    (["mule"], b"To: a@b\n\n", 1, "standard input: there is no From header"),
    (["mule"], b"From: a@b\nTo: nobody\n\n", 1, '"nobody" in the headers is no address'),
    (["mule", "--to", "a@b\r\nc@d"], LETTER, 2, "line end"),
    (["mule", "--priority", "10"], LETTER, 2, "-9 to 9"),
    (["mule", *SAMPLES], b"", 2, "-w"),
    (["random", "--loss", "0.1"], b"", 2, "-w"),
    (["random", "-w", "-", "--loss", "lots"], b"", 2, "10%"),
    (["random", "-o", "no/such/folder"], b"", 2, "cannot write"),
    (["biuld"], b"", 2, "did you mean build?"),
    ([], b"", 2, "name a command"),
])
def test_refusals(arguments, data, status, message):
    done = tool("impgen", *arguments, data=data, status=status)
    assert message in done.errors and done.stdout == b""


def test_octets_never_go_to_a_terminal():
    done = subprocess.run([BUILD / "bin/impgen", "random"], stdout=pty.openpty()[1], stderr=subprocess.PIPE)
    assert done.returncode == 2 and b"terminal" in done.stderr


def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        impgen("random", "-o", tmp_path / "pipe")
        assert pipe.read() == impgen("random") and (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "/proc/self/fd/1"])
def test_an_open_file_is_written_where_it_stands(name, tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before")
        subprocess.run([BUILD / "bin/impgen", "random", "-o", name], stdout=log, stderr=log, env=ENVIRONMENT,
                       check=True)
        log.write(b"after")
    assert (tmp_path / "log").read_bytes() == b"before" + impgen("random") + b"after"


def test_a_private_file_stays_private(tmp_path):
    (tmp_path / "out").touch(0o600)
    impgen("random", "-o", tmp_path / "out")
    assert contents(tmp_path) == [impgen("random")] and (tmp_path / "out").stat().st_mode & 0o777 == 0o600


def building(path, prepare):
    """It is in the middle of its input, since that is more than a pipe holds."""
    process = subprocess.Popen([BUILD / "bin/impgen", "build", "-o", path], stdin=subprocess.PIPE,
                               env=ENVIRONMENT, preexec_fn=prepare)
    process.stdin.write(b" " * 200_000)
    process.stdin.flush()
    return process


@pytest.mark.parametrize("handling, left", [(signal.SIG_DFL, []), (signal.SIG_IGN, [b"\0"])],
                         ids=["plain", "nohup"])
def test_a_hangup_leaves_no_file_unless_it_is_ignored(handling, left, tmp_path):
    with building(tmp_path / "out", lambda: signal.signal(signal.SIGHUP, handling)) as process:
        process.send_signal(signal.SIGHUP)
        process.communicate(b"NOP")
    assert contents(tmp_path) == left


def test_it_waits_for_a_pipe_that_does_not_block(tmp_path):
    with building(tmp_path / "out", lambda: os.set_blocking(0, False)) as process:
        time.sleep(0.1)
        process.communicate(b"NOP")
    assert contents(tmp_path) == [b"\0"]


def test_a_broken_transaction_takes_no_other_with_it(tmp_path):
    whole = b"MAIL FROM:<a@b>\r\nRCPT TO:<c@d>\r\nDATA\r\nSubject: %d\r\n\r\n.\r\n"
    (tmp_path / "1").write_bytes(whole % 1 + (whole % 2)[:-3])
    (tmp_path / "2").write_bytes(whole % 3)
    done = tool("impgen", "mule", tmp_path / "1", tmp_path / "2", "-w", "-", status=1)
    assert [item["subject"] for item in json_lines("--report", data=done.stdout)[:-1]] == ["1", "3"]
    assert "1:9:1: expected a line with one dot" in done.errors


@pytest.mark.parametrize("seed", range(4))
def test_mails_survive_a_bad_link(seed, tmp_path):
    link = ["--seed", seed, "--loss", "20%", "--duplicate", "0.2", "--reorder", "30", "--pdu-size", 300]
    capture = impgen("mule", *SAMPLES, *link, "-w", "-")
    assert capture == impgen("mule", *SAMPLES, *link, "-w", "-")
    *mails, totals = json_lines("--report", "--strict", "--extract", tmp_path, data=capture, status=0)
    assert contents(tmp_path) == [path.read_bytes() for path in SAMPLES]
    assert any("lost" in record for record in mails) and totals["pdus_repeated"] > 0


def test_without_repairs_what_is_lost_stays_lost():
    link = ["--loss", "0.5", "--repairs", 0, "-w", "-"]
    assert "mule.incomplete" in raised(impgen("mule", *SAMPLES, *link))
    assert "imp.gap" in raised(impgen("random", "--count", 20, *link))


def test_p_mul_flags():
    capture = impgen("mule", "--to", "a@b", "--priority", 4, "--source-id", "10.0.0.9", "--message-id", 77,
                     "--destination", "10.0.0.1", "--destination", "10.0.0.2", "--checksum", "internet",
                     "--pdu-size", 100, "--port", 6000, "-w", "-", data=mail(1))
    record = json_lines("--report", data=capture)[0]
    assert (record["source_id"], record["message_id"], record["priority"]) == ("10.0.0.9", 77, 2)
    assert [(node["id"], node["state"]) for node in record["destinations"]] == [
        ("10.0.0.1", "acknowledged"), ("10.0.0.2", "acknowledged")]
    assert fields(capture, "p_mul.length", "mule.pdu.checksum_kind", "udp.dstport")[1] == [
        "100", "Internet", "6000"]


@pytest.mark.parametrize("seed", range(8))
def test_a_stream_cut_anywhere_gives_the_same_as_the_whole(seed):
    bags = ["random", "--seed", seed, "--count", 15]
    link = ["--segment-size", [1, 2, 3, 7, 50, 333, 1460, 9000][seed], "--loss", "5%", "--duplicate", "5%",
            "--reorder", "20%", "-w", "-"]
    spelled = impdump("-T", "notation", "--unwrap", "--strict", data=impgen(*bags, *link), status=0)
    assert impgen("build", data=spelled.stdout) == impgen(*bags)


def test_thousands_of_losses_are_repaired(tmp_path):
    text = mail(1) + base64.encodebytes(random.Random(1).randbytes(60_000)).replace(b"\n", b"\r\n")
    capture = impgen("mule", "--to", "a@b", "--pdu-size", 24, "--loss", "30%", "-w", "-", data=text)
    impdump("--extract", tmp_path, data=capture, status=0)
    assert contents(tmp_path) == [text]
