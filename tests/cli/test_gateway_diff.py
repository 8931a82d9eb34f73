"""impdump --diff on X.400 and the mail that a gateway made of it."""
import re

import pytest

import military
import x400
from articles import crlf
from gateways import TABLES, transaction, x400_of
from mails import cdt
from mixer_cases import labelled
from programs import impdump
from x400 import group, ia5, name, text

P1 = x400.with_ipm(group(0x87, x400.ipm_id("1(a)a.example")), x400.number(0x8C, 2),
                   body=[ia5("Calm.\r\nClear.\r\n"), x400.tlv(0x8E, b"\0\xff")],
                   people=group(0x80, name("Watch"), text(0x80, "The Watch")) + x400.to(0x82, name("Ops")))
# Another gateway's way to say the same.
THEIRS = """Received: from gw by mx.example; 2 Feb 26 10:00 GMT
X400-Received: by /PRMD=Gw/ADMD=GOLD 400/C=GB/; Relayed; 2 Feb 26 10:00 GMT
X400-Received: by /prmd=hmg/admd=gold 400/c=gb/ ; relayed ; 30 May 91 18:20:27 +0100
Subject: =?us-ascii?q?Email?=
  Problems
To: <Ops@Navy.HMG.example> (Reply not requested)
From: "The Watch" <Watch@navy.hmg.example>
Date: 30 May 91 18:20:27 +0100
Message-Id: <"57D8*"@MHS>
References: <1@a.example>
Importance: High
Priority: normal
X400-Originator: Watch@navy.hmg.example
X400-MTS-Identifier: [/PRMD=HMG/ADMD=GOLD 400/C=GB/;PC1000-57D8]
X400-Content-Type: (22)
X-Scanned: yes
MIME-Version: 1.0
Content-Type: Multipart/Mixed; boundary=b

--b
Content-Transfer-Encoding: quoted-printable

Cal=6D.
Clear.
--b
Content-Type: application/octet-stream
Content-Transfer-Encoding: base64

AP8=
--b--
"""


@pytest.fixture
def diff(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/t").write_text("PRMD$HMG.ADMD$GOLD 400.C$GB#hmg.example#\n")

    def run(mail, p1=P1, status=None, tables=("--tables", tmp_path / "tables")):
        (tmp_path / "p1").write_bytes(p1)
        return impdump("--diff", *tables, tmp_path / "p1", "-", status=status,
                       data=mail if isinstance(mail, bytes) else mail.encode())
    return run


def findings(done):
    return [line for line in done.text.splitlines() if line.startswith(("changed", "added", "missing"))]


def test_another_spelling_is_no_difference(diff):
    said = diff(THEIRS, status=0).text.splitlines()
    assert said[0].startswith("0 differences") and said[1].startswith("Not compared:")
    assert all(what in said[1] for what in ("Received", "later X400-Received", "X-Scanned", "SMTP envelope"))


@pytest.mark.parametrize("old, new, expected", [
    ("Importance: High\n", "", "missing: Importance (RFC 2156 section 5.3.4)"),
    ("Priority: normal", "Priority: urgent", "added: Priority (RFC 2156 section 5.3.6)"),
    ("Date: 30 May 91 18:20:27 +0100", "Date: 30 May 91 17:20:27 GMT",
     "changed: Date (RFC 2156 section 5.3.6)"),
    ("<Ops@", "<Mate@", "changed: To (RFC 2156 section 5.3.4)"),
    ("57D8*", "57D9*", "changed: Message-ID (RFC 2156 section 4.7.3.4)"),
    ("; relayed", "; Rerouted", "changed: X400-Received (RFC 2156 section 5.3.7)"),
    ("Clear.", "Fog.", "changed: part 1 / the text, first at line 2 (RFC 2157 sections 6.1 and 6.2)"),
    ("AP8=", "AP4=", "changed: part 2 / the content, first at offset 1 (RFC 2157 sections 6.3 and 6.4)"),
    ("--b--", "--b\n\nScanned.\n--b--", "changed: the number of parts (RFC 2157 section 2.2)")])
def test_each_departure_is_found_alone(old, new, expected, diff):
    assert findings(diff(THEIRS.replace(old, new), status=1)) == [expected]


def test_both_ways_to_quote_a_name(diff):
    p1 = x400.with_ipm(people=x400.to(0x82, name("c", given="a b")))
    for spelled, is_found in [('"a b.c"', False), ('"a b".c', False), ('"a b".d', True)]:
        found = findings(diff(THEIRS.replace("<Ops@", f"<{spelled}@"), p1))
        assert ("changed: To (RFC 2156 section 5.3.4)" in found) == is_found


def test_what_is_said_about_a_file(diff):
    p1 = x400_of(b"From: a@b\nContent-Type: image/png\nContent-ID: <1@a>\nContent-Description: Chart\n"
                 b'Content-Disposition: attachment; filename=a.png; read-date="1 Jan 90 00:00 GMT"\n\nPNG')
    mail = impdump("-T", "smtp", data=p1).text
    diff(mail.replace("1 Jan 90 00:00 GMT", "Mon, 1 Jan 1990 00:00:00 +0000"), p1, status=0)
    for old, new, expected in [("<1@a>", "<2@a>", "changed: Content-ID"),
                               ("a.png", "b.png", "changed: the file name"),
                               ("Content-Description", "X-Lost", "missing: Content-Description"),
                               ("1 Jan 90", "2 Jan 90", "changed: read-date")]:
        assert findings(diff(mail.replace(old, new), p1, status=1)) == [
            expected + " (RFC 2157 section 2.3.2)"]


def test_a_line_that_is_no_header(diff):
    assert findings(diff(THEIRS.replace("X-Scanned: yes", "Scanned"), status=1)) == [
        "added: a line that is no header (RFC 2156 section 5.3.2)"]
    p1 = x400.with_ipm(body=[ia5("MIME-Version: 1.0\r\nContent-Type: message/rfc822\r\n\r\nStray\r\n")])
    diff(impdump("-T", "smtp", data=p1).stdout, p1, status=0, tables=())


def test_the_envelope(diff):
    def sent(recipient):
        return transaction("<Watch@navy.hmg.example>", [recipient], crlf(THEIRS.encode()))

    diff(sent("<Ops@navy.hmg.example>"), status=0)
    assert findings(diff(sent("<Ops@navy.hmg.example> NOTIFY=NEVER"), status=1)) == [
        "changed: NOTIFY (RFC 2156 Appendix A)"]
    assert [line[:16] for line in findings(diff(sent("<Mate@navy.hmg.example>"), status=1))] == [
        "missing: RCPT TO", "added: RCPT TO ("]


def test_without_the_tables_it_asks_for_them(diff):
    assert "give them with --tables" in diff(THEIRS, status=1, tables=()).text


def test_the_forms_of_both_sides(diff):
    box = "From Watch Thu Jan  1 00:00:00 2026\n" + THEIRS + "\n"
    for mail, p1 in [(box, P1.hex(" ").encode()), (THEIRS.encode("utf-16"), cdt(P1, kind=2))]:
        diff(mail, p1, status=0)
    assert "holds 2 mails" in diff(box * 2, status=2).errors
    assert "X.400 with a mail" in diff(P1, status=2).errors
    assert "In what could be read" in diff(THEIRS, P1[:-3], status=2).text


# A probe becomes no mail, and "headers" is one already.
SOUND = {key: data for key, data in (x400.INPUTS | military.INPUTS).items()
         if key not in ("probe", "headers")}


@pytest.mark.parametrize("key", SOUND)
def test_elems_own_mail_at_another_time_and_place(key, diff):
    mail = impdump("-T", "smtp", *TABLES, "--conversion-time", 10 ** 9, "--gateway-domain", "gw.example",
                   data=SOUND[key], status=0).stdout
    assert "0 differences" in diff(mail, SOUND[key], status=0, tables=TABLES).text


def test_reports_and_notifications(diff):
    for key, old, new, expected in [
            ("failure", b"Status: 5.1.1", b"Status: 5.0.0",
             "changed: part 2 / recipient 1 / Status (RFC 2156 section 5.3.8.2)"),
            ("receipt", b"08:45:25", b"09:45:25", "changed: the notification (RFC 2156 section 5.3.5)")]:
        mail = impdump("-T", "smtp", data=x400.INPUTS[key]).stdout
        assert findings(diff(mail.replace(old, new), x400.INPUTS[key], status=1, tables=())) == [expected]


def test_what_should_not_have_become_mail(diff):
    assert findings(diff(THEIRS, x400.INPUTS["probe"], status=1)) == [
        "changed: the answer to a probe (RFC 2156 section 5.3.9)"]
    assert "changed: non-delivery (RFC 2156 section 5.3.6)" in findings(diff(THEIRS, labelled(1), status=1))


def against_x400(folder, mail):
    (folder / "p1").write_bytes(x400.with_ipm(body=[x400.ia5("One"), x400.ia5("Two")]))
    return impdump("--diff", folder / "p1", "-", data=b"From: a@b.example\r\n" + mail, status=1).text


def test_a_gateways_headers_are_not_read_again_for_each_part(tmp_path):
    mail = (b"Received: x\r\n" * 300000 + b"Content-Type: multipart/mixed; boundary=b\r\n\r\n" +
            b"--b\r\n\r\n" * 300000 + b"--b--\r\n")
    assert "  mapping: 2\n  gateway: 300000\n" in against_x400(tmp_path, mail)


def test_a_gateways_content_header_is_named_if_it_is_not_compared(tmp_path):
    shown = against_x400(tmp_path, b"Content-Type: text/plain\r\nContent-Location: here\r\n\r\nOne\r\n")
    assert re.findall(r"Content-\w+", re.search("Not compared: .*", shown)[0]) == ["Content-Location"]


def test_a_parts_own_header_is_named_if_it_is_not_compared(tmp_path):
    shown = against_x400(tmp_path, b"Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nOne\r\n"
                                   b"--b\r\nX-Scanned: yes\r\n\r\nTwo\r\n--b--\r\n")
    assert "X-Scanned" in re.search("Not compared: .*", shown)[0]
