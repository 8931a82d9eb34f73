"""impgen x400 on mail (RFC 2156 5.1 and Appendices A to C). The expected octets are written in Python."""
import base64
import os

import pytest

import military
import x400
from gateways import ENVELOPE, NOW, TABLES, convert, transaction, values, x400_of
from mixer_cases import mail
from programs import contents, diagnostics, fields, impdump, impgen
from random_mails import parse
from x400 import (bits, extension, group, ia5, ipm_id, number, oid, printable, seq, set_of, shortest, text,
                  tlv)

GATEWAY = group(0x41, printable("XX")) + group(0x42, printable(" "))
OWN_DOMAIN = group(0x43, GATEWAY, printable("gateway"))
UK_AC = x400.domain("UK.AC")
FIELD_LIST = "1.3.6.1.7.1.3.2"


def encapsulated(address):
    return group(0x40, seq(GATEWAY, group(0x82, printable("gateway"))),
                 seq(seq(printable("RFC-822"), printable(address.replace("@", "(a)")))))


def carried(*headers):
    return seq(oid(FIELD_LIST), seq(*(text(0x16, header) for header in headers)))


def arrival(time, *more):
    return set_of(text(0x80, time), number(0x82, 0), *more)


def test_a_whole_message():
    types = group(0x45, bits(0x80, 2), group(0x84, oid("1.3.6.1.7.1.3.5")))
    first = arrival("890328163800-0500")
    headers = ["Subject: Wind", "Message-ID: <1@alpha.example>", "Date: 28 Mar 89 16:38 EST",
               "To: b@bravo.example"]
    a, b = encapsulated("a@alpha.example"), encapsulated("b@bravo.example")
    assert x400_of(mail(*headers)) == shortest(x400.message(
        group(0x80, set_of(ipm_id("1(a)alpha.example"), group(0x80, a), x400.to(0x82, b),
                           group(0x88, text(0x14, "Wind"))), seq(ia5("Calm.\r\n"))),
        b"".join([
            group(0x44, OWN_DOMAIN, text(0x16, "<1@alpha.example>")), a, text(0x4A, "Wind"),
            bits(0x48, 2, 3), types, number(0x46, 2), group(0x49, seq(OWN_DOMAIN, first)),
            group(0x83, extension(23, text(0x16, "\r\n".join(headers))), extension(38, seq(
                seq(OWN_DOMAIN, text(0x16, "alpha.example"), first),
                seq(OWN_DOMAIN, text(0x16, "gateway.invalid"), arrival("260101000000+0000", types))))),
            group(0x82, x400.recipient(b, 0, 2, 4))])))


@pytest.mark.parametrize("header, octets", [
    # 5.1.2 and 5.1.3
    ("Fruit-Of-The-Day: Kiwi Fruit", carried("Fruit-Of-The-Day: Kiwi Fruit")),
    ("Fruit-of-the-day : Kiwi\n Fruit", carried("Fruit-of-the-day: Kiwi Fruit")),
    ("Keywords: a\nComments: b\nEncrypted: c\nResent-To: d@e",
     carried("Keywords: a", "Comments: b", "Encrypted: c", "Resent-To: d@e")),
    ("To: b@c\nTo: d@e", x400.to(0x82, encapsulated("b@c"), encapsulated("d@e"))),
    ("Sender: s@t", group(0x80, encapsulated("s@t")) + group(0x81, set_of(encapsulated("a@alpha.example")))),
    ("Bcc:", group(0x84)),
    ("In-Reply-To: <1@a>", ipm_id("1(a)a", tag=0x85)),
    ("In-Reply-To: <1@a> <2@a>\nReferences: <0@a>",
     group(0x87, *(ipm_id(f"{i}(a)a") for i in range(3)))),
    ("Content-Language: en-GB, fr",
     seq(oid("2.6.1.5.1"), set_of(printable("en"), printable("fr")))
     + carried("Content-Language: en-GB, fr")),
    # 3.3.4 and 3.5
    ("Subject: =?ISO-8859-1?Q?a=A5b?=", group(0x88, text(0x14, b"a\xa5b"))),
    # 4.7.1
    ("Cc: Crew: Jo (mate) <@r:j@k>;", group(0x83, set_of(group(0x80, text(0x80, "Crew"))), set_of(
        group(0x80, encapsulated("j@k"), text(0x80, "Jo (mate)"))))),
    # 4.7.3
    ('Message-ID: <"147*/S=Dietrich/O=Siemens/ADMD=DBP/C=DE/"@MHS>', ipm_id("147", group(0x40, seq(
        group(0x41, printable("DE")), group(0x42, printable("DBP")), text(0x83, "Siemens"),
        group(0x85, text(0x80, "Dietrich")))))),
    ("Message-ID: <PC1000-910530172027-57D8*@MHS>", ipm_id("PC1000-910530172027-57D8")),
    ("In-Reply-To: your note", ipm_id("your note", tag=0x85)),
    # 4.6.3
    ("Message-ID: <1234567890.1234567890@cs.ucl.ac.uk>",
     group(0x44, UK_AC, text(0x16, "<1234567890.1234567890@cs.ucl.ac"))),
    # 5.1.5
    ("Subject: 1234567890123456", text(0x4A, "1234567890123456")),
    ("Subject: 12345678901234567", text(0x4A, "1234567890123...")),
    # 5.1.6
    ("Received: from computer-science.nottingham.ac.uk by\n"
     " vs6.Cs.Ucl.AC.UK via Janet with NIFTP id aa03794;\n 28 Mar 89 16:38 GMT",
     seq(UK_AC, text(0x16, "vs6.Cs.Ucl.AC.UK"), arrival("890328163800+0000"))),
    ("Date: 1 Jan 90 00:00 GMT\nResent-Date: 2 Jan 90 00:00 +0100",
     group(0x49, seq(OWN_DOMAIN, arrival("900102000000+0100")))),
    # 3.3.1 and 3.3.7, in the headers of 5.1.7
    ("Autoforwarded: TRUE", tlv(0x8E, b"\xff")),
    ("Original-Encoded-Information-Types: joint-iso-ccitt(2) mhs (6) ipms (1) ep (11) ia5-text (0)",
     oid("2.6.1.11.0")),
    ("Original-Encoded-Information-Types: (2) (6) (1)(11)(0)", oid("2.6.1.11.0")),
    ("DL-Expansion-History: l@m; 1 Jan 90 00:00 GMT;",
     extension(26, seq(seq(encapsulated("l@m"), text(0x17, "900101000000+0000"))))),
    # Appendix C
    ("Generate-Delivery-Report:", bits(0x81, 0, 1, 3)), ("Prevent-NonDelivery-Report:", bits(0x81, 0, 2)),
    ("Disclose-Recipients: Allowed\nAlternate-Recipient: Prohibited\nX400-Content-Return: Prohibited",
     bits(0x48, 0))], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_headers(header, octets):
    assert octets in x400_of(mail(header), *TABLES)


@pytest.mark.parametrize("header, said, octets", [
    ("Date: last Tuesday", "carried as text", carried("Date: last Tuesday")),
    ("Date: 1 Jan 1979 00:00 GMT", "carried as text", carried("Date: 1 Jan 1979 00:00 GMT")),
    ("To: nobody", "carried as text", carried("To: nobody")),
    ("Subject: " + "s" * 129, "cut to X.400's 128", text(0x14, "s" * 128)),
    (f"Message-ID: <{'i' * 63}@a>", "cut to X.400's 64", ipm_id("i" * 63)),
    (f"To: {'n' * 60} (a comment) <b@c>", "cut to X.400's 64", text(0x80, "n" * 60)),
    ("X400-Originator: o@p\nX-Kept: 1", "5.1.7 says: X400-Originator", carried("X-Kept: 1"))],
    ids=lambda value: value[:12] if isinstance(value, str) else "")
def test_each_change_is_said(header, said, octets):
    done = convert(mail(header), *ENVELOPE)
    assert said in done.errors and shortest(octets) in done.stdout and diagnostics(done.stdout) == []


def test_the_parameters_of_smtp():
    done = convert(transaction("<a@b> ENVID=Q+2B1 MT-PRIORITY=4", [
        "<c@d> NOTIFY=NEVER", "<e@f> NOTIFY=FAILURE,SUCCESS", "<g@h> NOTIFY=DELAY ORCPT=rfc822;old@h"],
        mail()))
    redirection = extension(25, seq(seq(seq(encapsulated("old@h"), text(0x17, "260101000000+0000")),
                                        number(0x0A, 4))))
    assert done.stdout.count(shortest(group(
        0x82, set_of(encapsulated("c@d"), number(0x80, 1), bits(0x81, 0, 2)),
        set_of(encapsulated("e@f"), number(0x80, 2), bits(0x81, 0, 1, 3)),
        set_of(encapsulated("g@h"), number(0x80, 3), bits(0x81, 0, 2, 4), group(0x83, redirection))))) == 1
    assert extension(23, text(0x16, "SMTP/NOTARY ENVID: Q+1")) in done.stdout
    assert '"MT-PRIORITY=4" has no mapping' in done.errors


def test_the_trace_of_x400_goes_on():
    hops = ['by mta m in /PRMD=B/ADMD= /C=GB/; Relayed, Redirected; Thu, 30 May 1991 18:23:26 +0100',
            "by /PRMD=A/ADMD= /C=GB/; Relayed; Thu, 30 May 1991 18:20:27 +0100"]
    data = x400_of(mail("Received: by r.example; 30 May 91 18:24 +0100",
                        *(f"X400-Received: {hop}" for hop in hops), "Date: 30 May 91 18:20:27 +0100"))
    assert fields(data, "mixer.trace.mta") == [["gateway.invalid,r.example,m"]]
    assert values(data, "X400-Received")[2:] == hops and oid(FIELD_LIST) not in data


def test_a_loop_is_refused():
    hop = "X400-Received: by /ADMD= /C=GB/; converted ((1)(3)(6)(1)(7)(1)(3)(5)); Relayed; 1 Jan 90 00:00 GMT"
    assert x400_of(mail(*[hop] * 5))
    done = convert(mail(*[hop] * 6), *ENVELOPE, status=1)
    assert "in a loop" in done.errors and done.stdout == b""


def test_a_recipient_that_x400_cannot_hold():
    done = convert(mail(), *ENVELOPE, "--to", "x" * 520 + "@c", status=1)
    assert "is left out" in done.errors and fields(done.stdout, "mixer.p1.recipient") == [["b@bravo.example"]]
    assert convert(mail(), "--to", "x" * 520 + "@c", status=1).stdout == b""


def test_military_headers():
    data = x400_of(mail(*military.HEADERS))
    assert all(each in data for each in military.EXTENSIONS[:3] + military.EXTENSIONS[4:10])
    assert oid(military.P772) in data
    assert fields(data, *military.VALUES) == [list(military.VALUES.values())]


def test_1984():
    data = x400_of(mail("Fruit: Kiwi", "Conversion-With-Loss: Prohibited", military.HEADERS[0]), "--1984")
    assert seq(ia5("RFC-822-Headers:\r\nFruit: Kiwi\r\nConversion-With-Loss: Prohibited\r\n"
                   "MMHS-Primary-Precedence: fLash\r\n"), ia5("Calm.\r\n")) in data
    assert number(0x46, 2) in data and oid("1.3.6.1.7.1.3.5") not in data
    assert values(data, "(?:Fruit|Content-Type)") == ["Kiwi", "text/plain; charset=US-ASCII"]


GENERAL_TEXT = group(
    0x8F, group(0x80, oid("2.6.1.11.11"), group(0x80, set_of(number(2, 6), number(2, 100)))),
    group(8, oid("2.6.1.4.11"), group(0x80, text(0x1B, b"\x1b(B\x1b-A\x1b!A\x1b~B\xf6en\r\n"))))
TELETEX_PART = group(0x85, set_of(), seq(text(0x14, "Teletex")))


@pytest.mark.parametrize("headers, body, part", [
    (["Content-Type: text/plain; charset=iso-8859-1", "Content-Transfer-Encoding: quoted-printable"],
     "B=F6en\n", GENERAL_TEXT),
    (["Content-Type: application/octet-stream", "Content-Transfer-Encoding: base64"], "AP8=\n",
     tlv(0x8E, b"\0\xff")),
    (["Content-Type: text/html"], "<p>\n",
     ia5("MIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n<p>\r\n")),
    (["Content-Type: message/rfc822"], "Message-ID: <2@a>\nFrom: a@a\nTo: b@b\n\nInner\n",
     shortest(group(0x89, set_of(), seq(
         set_of(ipm_id("2(a)a"), group(0x80, encapsulated("a@a")), x400.to(0x82, encapsulated("b@b"))),
         seq(ia5("Inner\r\n")))))),
    (["Content-Type: application/x400-bp; bp-type=5", "Content-Transfer-Encoding: base64"],
     base64.b64encode(TELETEX_PART).decode() + "\n", TELETEX_PART)],
    ids=["general text", "binary", "whole", "forwarded", "former part"])
def test_body_parts_both_ways(headers, body, part):
    assert x400_of(mail(*headers, body=body)).endswith(shortest(seq(part)))
    theirs = x400.with_ipm(body=[part])
    assert values(theirs, "Content-Type")[0].lower() == headers[0].removeprefix("Content-Type: ")
    assert convert(impdump("-T", "smtp", data=theirs).stdout).stdout.count(part) == 1


def file_part(*parameters):
    piece = group(8, oid("1.0.8571.5.3"), tlv(0x81, b"\0\xff"))
    return group(0x8F, group(0x80, oid("2.6.1.11.12"), group(0x80, seq(*parameters))),
                 group(8, oid("2.6.1.4.12"), group(0x80, seq(piece))))


def dated(date):
    return group(0x84, group(0x80, text(0x19, "dodo.doc")), group(0x85, text(0x81, date)),
                 group(0x86, tlv(0x80, b"")))


CONTENT_ID = group(0x80, seq(group(0x81, tlv(0x80, b""), group(0x81, text(0x81, "1(a)a"))),
                             text(0x81, "Internet MIME Body Part")))


def test_the_id_and_the_dates_of_a_file():
    data = x400_of(mail("Content-Type: image/png", "Content-ID: <1@a>", "Content-Disposition: attachment;\n"
                        ' filename=dodo.doc; modification-date="30 May 1971 18:20 +0100"'))
    assert CONTENT_ID in data and group(0x85, text(0x81, "19710530182000+0100")) in data
    assert values(data, "Content-ID") == ["<1@a>"]
    assert values(x400.with_ipm(body=[file_part(CONTENT_ID)]), "Content-ID") == ["<1@a>"]


@pytest.mark.parametrize("date, expected", [
    ("19710530182027.25Z", "18:20:27 +0000"), ("197105301820-0530", "18:20:00 -0530"),
    ("1971053018+01", "18:00:00 +0100"), ("19710530182027", "18:20:27 -0000")])
def test_the_forms_of_a_files_date(date, expected):
    assert values(x400.with_ipm(body=[file_part(dated(date))]), "Content-Disposition") == [
        f'attachment; filename="dodo.doc"; modification-date="Sun, 30 May 1971 {expected}"']


def test_a_file_with_a_wrong_date_or_a_structure():
    [fault] = diagnostics(x400.with_ipm(body=[file_part(dated("19710231000000Z"))]))
    assert fault["name"] == "mixer.p1.malformed"
    for kind, expected in [("1.0.8571.5.3", "octet-stream"), ("1.0.8571.5.2", "x400-bp; bp-type=2.6.1.4.12")]:
        data = x400.with_ipm(body=[file_part(group(0x81, group(0x80, oid(kind))))])
        assert values(data, "Content-Type") == ["application/" + expected]


@pytest.mark.parametrize("kind", ["application/pdf", "text/html"])
def test_headers_beyond_ascii_keep_their_structure(kind):
    comments = "Comments: at =?utf-8?q?K=C3=B6ln?= Böen\n now, été"
    done = convert(mail(f'Content-Type: {kind}; name="Böen; 2.pdf"; x=1', comments, "Cc: j@c, åse@c",
                        "Content-Disposition: inline;\n filename=Böen.pdf"), *ENVELOPE)
    sent = impdump("-T", "smtp", data=done.stdout).stdout
    back = parse(sent.partition(b"DATA\r\n")[2])
    assert sent.isascii() and back["Comments"] == "at Köln Böen now, été"
    assert back.get_params() == [(kind, ""), ("name", "Böen; 2.pdf"), ("x", "1")]
    assert back.get_filename() == "Böen.pdf" and b"\nCc: j@c, =?" in sent


def test_a_signed_multipart_keeps_its_octets():
    body = "--b\nContent-Type: text/plain;  charset=us-ascii\n\nSigned \n--b\nContent-Type: a/b\n\n--b--\n"
    data = x400_of(mail('Content-Type: multipart/signed; boundary=b; protocol="a/b"', body=body))
    assert impdump("-T", "smtp", data=data).text.endswith("\r\n\r\n" + body.replace("\n", "\r\n") + ".\r\n")


def test_deep_nesting_is_carried_whole():
    data = x400_of(b"From: a@b\r\n" + b"Content-Type: message/rfc822\r\n\r\n" * 500 + b"\r\nEnd\r\n")
    assert diagnostics(data) == [] and len(values(data, "Content-Type")) == 500


def test_mboxes_and_folders(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/box").write_bytes(b"".join(
        b"From a Thu Jan  1 00:00:00 2026\n" + mail(*headers) + b"\n"
        for headers in (["To: b@c", "Subject: 1"], ["Subject: for nobody"], ["To: b@c", "Subject: 2"])))
    (tmp_path / "in/probe").write_bytes(x400.INPUTS["probe"])
    (tmp_path / "in/wide").write_bytes(mail("To: b@c", "Subject: 3").decode().encode("utf-16"))
    done = convert(b"", tmp_path / "in", "--output-folder", tmp_path / "out", status=1)
    assert "left out: 1 of 5 messages" in done.errors
    assert [values(data, "Subject")[0][:15] for data in contents(tmp_path / "out")] == [
        "1", "2", "Delivery-Report", "3"]
    convert(b"", tmp_path / "in", "-w", tmp_path / "capture", status=1)
    assert fields(tmp_path / "capture", "mixer.p1.kind", options=["-Y", "mixer.p1"]) == [
        ["MESSAGE"], ["MESSAGE"], ["REPORT"], ["MESSAGE"]]
    assert "holds one message" in convert(b"", tmp_path / "in", "-o", tmp_path / "one", status=2).errors
    assert "one" not in os.listdir(tmp_path)


def test_the_gateways_own_address():
    data = impgen("x400", *NOW, *ENVELOPE, "--gateway-or", "c=GB; a=GOLD 400; p=HMG", data=mail())
    assert x400.domain("HMG") in data and GATEWAY not in data


@pytest.mark.parametrize("wrong", [
    ["--gateway-or", "/S=x/"], ["--gateway-or", "a@b"], ["--gateway-domain", "a b"],
    ["--conversion-time", "2080-01-01T00:00:00Z"], ["--output-folder", "a", "-w", "b"]], ids=" ".join)
def test_misuse(wrong):
    assert wrong[0] in convert(mail(), *ENVELOPE, *wrong, status=2).errors
