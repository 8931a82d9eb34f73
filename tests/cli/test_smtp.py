"""Mail in SMTP sessions, as on the other side of a gateway."""
import random

import pytest

from mails import mail, transfer
from packets import Connection, datagrams, pcap
from programs import CASE_FILES, contents, fields, has, impdump, json_lines, raised

LINK = Connection(port=25)
DOTTED = mail(1) + b".\r\n..two\r\nQUIT\r\n"
BINARY = mail(2) + b"\0\r\n.\r\n"
ENVELOPE = b"MAIL FROM:<a@alpha.example> SIZE=9\r\nRCPT TO:<b@bravo.example>\r\nrcpt to:c@charlie.example\r\n"


def data(text):
    return ENVELOPE + b"DATA\r\n" + text.replace(b"\n.", b"\n..") + b".\r\n"


def chunks(text):
    return (ENVELOPE + b"BDAT 99\r\n" + text[:99] + b"bdat %d\r\n" % len(text[99:]) + text[99:]
            + b"BDAT 0 LAST\r\n")


SESSION = (b"EHLO a\r\nSTARTTLS\r\nAUTH PLAIN\r\nAGEAYg==\r\nMAIL FROM:<refused@a>\r\n" + ENVELOPE
           + b"DATA\r\nRSET\r\n" + data(DOTTED) + b"NOOP\r\n" + chunks(BINARY) + b"QUIT\r\n")


@pytest.mark.parametrize("seed", range(12))
def test_the_mails_come_out_however_the_session_is_divided(seed, tmp_path):
    dice = random.Random(seed)
    link = Connection(port=dice.choice([25, 587]))
    capture = pcap(link.opening() + [link.segment(0, b"220 b\r\nDATA\r\n", back=True)]
                   + link.pieces(SESSION, dice.choice([1, dice.randint(2, 99), 9999])))
    assert fields(capture, "mule.smtp.from", "mule.smtp.rcpt", options=["--extract", tmp_path]) == [
        ["a@alpha.example", "b@bravo.example,c@charlie.example"]] * 2
    assert contents(tmp_path) == [DOTTED, BINARY] and raised(capture) == set()


def test_both_sides_of_a_gateway(tmp_path):
    capture = pcap(LINK.whole(SESSION) + datagrams(transfer(mail(3), 1) + transfer(mail(1), 2)))
    *mails, totals = json_lines("--report", "--extract", tmp_path, data=capture)
    assert totals["mails"] == len(mails) == 2
    has(totals["smtp_mails"][0], subject="Mail 1", sender="a@alpha.example", transfers=[2])
    has(totals["smtp_mails"][1], subject="Mail 2", transfers=None)
    assert sorted(path.name[:4] for path in tmp_path.iterdir()) == ["mail", "mail", "smtp", "smtp"]
    assert "as mule.stream 2" in impdump("--report", data=capture).text.split("Offered by SMTP")[1]
    assert impdump("-T", "smtp", data=capture).text.count("MAIL FROM") == 2


def test_a_gateways_mail_has_its_mixer_fields():
    done = impdump("-e", "imf.subject", "-e", "mixer", CASE_FILES / "captures/smtp-mixer.pcap")
    assert (done.text, done.errors) == ("Weather report\tmixer\n", "")


def test_tls_ends_it_and_is_counted():
    capture = pcap(LINK.opening()
                   + [LINK.segment(0, b"STARTTLS\r\n"), LINK.segment(10, b"\x16\3\1" + data(DOTTED))])
    has(json_lines("--report", data=capture)[-1], smtp_mails=None, passed_over={"tls": 1})


@pytest.mark.parametrize("send", [data, chunks])
def test_a_mail_with_a_hole_is_not_extracted_and_hides_no_other(send, tmp_path):
    parts = LINK.pieces(send(mail(1)) + send(mail(2)) + send(mail(3))[:-99], 500)
    rows = fields(pcap(LINK.opening() + parts[:2] + parts[3:]), "imf.subject", "mule.smtp.cut",
                  options=["--extract", tmp_path])
    assert rows == [["Mail 1", "1"], ["Mail 2", ""], ["Mail 3", "1"]] and contents(tmp_path) == [mail(2)]


@pytest.mark.parametrize("send", [data, chunks])
@pytest.mark.parametrize("limit", [["--max-size", "1k"], ["--max-state", "16k"]])
def test_a_mail_over_a_limit_is_named_and_the_next_is_read(send, limit):
    capture = pcap(LINK.whole(send(mail(1, 20000) + b"DATA\r\nx\r\n") + send(mail(2, 9))))
    done = impdump("-e", "imf.subject", "-e", "mule.smtp.cut", *limit, data=capture)
    assert done.text == "Mail 1\t1\nMail 2\t\n" and limit[0] in done.errors


@pytest.mark.parametrize("command", [b"RSET\r\n", b"EHLO a\r\n", b""], ids=["RSET", "EHLO", "MAIL"])
def test_a_mail_without_its_last_chunk_is_named(command):
    sent = chunks(mail(1)).removesuffix(b"BDAT 0 LAST\r\n") + command + chunks(mail(2)).replace(
        b"BDAT 0", b"NOOP\r\nBDAT 0")
    assert fields(pcap(LINK.whole(sent)), "imf.subject", "mule.smtp.cut") == [["Mail 1", "1"], ["Mail 2", ""]]


def test_a_capture_that_begins_inside_a_mail():
    capture = pcap(LINK.pieces(data(mail(1)) + data(mail(2)), 500, 500))
    assert fields(capture, "imf.subject", "mule.smtp.cut") == [["", "1"], ["Mail 2", ""]]
