"""The MULE envelope: paths, parameters, and notifications."""
import zlib

import pytest

from mails import cdt, data_pdus, mail, payload
from packets import radio
from programs import CASE_FILES, diagnostics, fields, impdump, impgen, raised


@pytest.mark.parametrize("path, mailbox, route", [
    ("<>", "", ""),
    ('<"a b>c"@example.net>', '"a b>c"@example.net', ""),
    ('<"a\\"b"@example.net>', '"a\\"b"@example.net', ""),
    ("<@one.example,@two.example:a@example.net>", "a@example.net", "@one.example,@two.example"),
    ("<a@[192.0.2.1]>", "a@[192.0.2.1]", ""),
    ("<a@[IPv6:2001:db8::1]>", "a@[IPv6:2001:db8::1]", ""),
    ("<jörg@bücher.example>", "jörg@bücher.example", ""),
])
def test_paths(path, mailbox, route):
    data = payload(sender=path + " RET=full" + " SMTPUTF8" * (not path.isascii()))
    assert fields(data, "mule.from", "mule.source_route", "mule.ret") == [[mailbox, route, "FULL"]]
    assert raised(data) == set()


@pytest.mark.parametrize("path, mailbox", [
    ("b@example.net", "b@example.net"), ("<b@example.net", "b@example.net"), ("<b>", "b"),
    ("<b c@example.net>", "b c@example.net"), ("<b@>", "b@"), ("<b..c@d>", "b..c@d"),
])
def test_a_malformed_path_is_still_shown(path, mailbox):
    data = payload(recipients=[path + " NOTIFY=NEVER"])
    assert fields(data, "mule.rcpt", "mule.notify") == [[mailbox, "NEVER"]]
    assert raised(data) == {"mule.bad_path"}


def test_typed_parameters():
    data = payload(b"A: b\r\n",
                   "<a@b> size=6 BODY=binarymime ENVID=a+2Bb+3D MT-PRIORITY=3 BY=-120;nt "
                   "AUTH=<> SUBMITTER=s+40@b X-NEW",
                   ["<c@d> NOTIFY=delay,Success ORCPT=rfc822;c+20@d RRVS=2014-04-03T23:01:00-01:00;c"])
    expected = {
        "size": "6", "body": "BINARYMIME", "envid": "a+b=", "mt_priority": "3", "by.time": "-120",
        "by.mode": "N", "by.trace": "1", "auth": "<>", "submitter": "s@@b", "notify": "DELAY,SUCCESS",
        "orcpt": "c @d", "orcpt_type": "rfc822", "rrvs.action": "C",
        "rrvs.time": "Apr  4, 2014 00:01:00.000000000 UTC",
        "parameter.status": "required,required,required,required,required,special,supported,"
                            "unlisted,required,required,supported",
    }
    assert fields(data, *("mule." + name for name in expected)) == [list(expected.values())]
    assert raised(data) == set()


@pytest.mark.parametrize("line", [
    "<c@d> NOTIFY=NEVER,DELAY", "<c@d> NOTIFY=", "<c@d> NOTIFY=DELAY,", "<c@d> ORCPT=c@d",
    "<c@d> ORCPT=rfc822;c+d", "<c@d> RRVS=yesterday", "<c@d> -X=1",
])
def test_malformed_parameters(line):
    assert raised(payload(recipients=[line])) == {"mule.bad_parameter"}


@pytest.mark.parametrize("faulty, sound", [
    ("-x.example", "x-x.example"), ("x-.example", "3.example"), ("x.example-", "xn--bcher-kva.example"),
    ("x" * 64 + ".example", "x" * 63 + ".example"), ("x." * 127 + "xx", "x." * 127 + "x"),
    ("[999.1.1.1]", "[255.001.1.1]"), ("[1.1.1]", "[0.0.0.0]"), ("[1.1.1.1.]", "[1.1.1.1]"),
    ("[host]", "[x400:host]"), ("[x-:host]", "[x-y:host]"), ("[x:]", "[x::]"), ("[::1]", "[ipv6:::1]"),
    ("[IPv6:1::2::3]", "[IPv6:1:2:3:4:5:6:7:8]"), ("[IPv6:1.1.1.1]", "[IPv6:::ffff:1.1.1.1]"),
    ("[IPv6:fe80::1%eth0]", "[IPv6:fe80::1]"), ("[IPv6:12345::]", "[IPv6:1234::]"),
], ids=lambda domain: domain[:20])
def test_domains(faulty, sound):
    data = payload(sender=f"<a@{faulty}>", recipients=[f"<b@{sound}>"])
    [found] = diagnostics(data)
    assert (found["name"], found["offset"], found["length"]) == ("mule.bad_path", 3, len(faulty))
    assert fields(data, "mule.from") == [["a@" + faulty]]


@pytest.mark.parametrize("route", ["@-x", "@x,@[1.1.1.1]"])
def test_domains_in_a_source_route(route):
    assert raised(payload(recipients=[f"<{route}:b@y>"])) == {"mule.bad_path"}


@pytest.mark.parametrize("faulty, sound", [
    ("X=a=b", "X=a<b"), ("X=", "X"), ("X=a\tb", "X=é"), ("X=\x7f", "X=~"), ("SMTPUTF8=", "SMTPUTF8"),
    ("MT-PRIORITY=+4", "MT-PRIORITY=-4"), ("MT-PRIORITY=-0", "MT-PRIORITY=0"),
    ("ENVID=a+2b", "ENVID=a+2B"), ("ENVID=é", "ENVID=+20"), ("ENVID=+0D", "ENVID=+3D"),
    ("ENVID=" + "x" * 101, "ENVID=" + "x" * 100), ("AUTH=a+2b@b", "AUTH=a+2B@b"),
    ("SIZE=" + "0" * 20 + "6", "SIZE=" + "0" * 19 + "6"), ("SIZE=+6", "SIZE=6"),
    (" X", "X"), ("X  Y", "X Y"), ("X \tY", "X Y"), ("X ", "X"), ("", "X"),
], ids=lambda text: text[:20])
def test_the_grammar_of_the_senders_parameters(faulty, sound):
    found = diagnostics(payload(b"A: b\r\n", "<a@b> " + faulty))
    assert [item["name"] for item in found] == ["mule.bad_parameter"]
    assert raised(payload(b"A: b\r\n", "<a@b> " + sound)) == set()


@pytest.mark.parametrize("faulty, sound", [
    ("rfc(822);c@d", "x-local;c@d"), ("rfc822;é@d", "utf-8;é@d"), ("rfc822;+00", "rfc822;+2B"),
    ("rfc822;" + "c" * 494, "rfc822;" + "c" * 493),
], ids=range(4))
def test_the_grammar_of_orcpt(faulty, sound):
    data = payload(recipients=["<c@d> ORCPT=" + faulty, "<c@d> ORCPT=" + sound])
    assert [item["path"] for item in diagnostics(data)] == ["recipient 1 / ORCPT"]


@pytest.mark.parametrize("author, reader", [("jörg@a", "b@c"), ("a@b", "b@bücher.example")])
def test_an_address_beyond_ascii_needs_smtputf8(author, reader):
    [found] = diagnostics(payload(sender=f"<{author}>", recipients=[f"<{reader}>"]))
    assert found["name"] == "mule.no_smtputf8"
    assert found["path"] == ("recipient 1" if author.isascii() else "sender")
    for options in ([], ["--mail-param", "SMTPUTF8"]):
        made = impgen("mule", *options, data=f"From: {author}\nTo: {reader}\n\nx\n".encode())
        assert raised(made) == set() and impdump("-T", "smtp", data=made).stdout.count(b" SMTPUTF8") == 1


def test_each_fault_of_an_envelope_is_named_and_its_values_are_still_read():
    data = (CASE_FILES / "mule/param-grammar.mule").read_bytes()
    assert [data[item["offset"]:][:item["length"]] for item in diagnostics(data)] == [
        b"-x.example", b"XFOO=a=b", b"MT-PRIORITY=+4", b"[999.1.1.1]", b"XBAR="]
    assert fields(data, "mule.mt_priority") == [["4"]]
    impdump("--check", "--strict", data=data, status=1)


@pytest.mark.parametrize("mt_priority, priority", [(-9, 15), (0, 6), (6, 0), (9, 0)])
def test_the_priority_mapping(mt_priority, priority):
    message = cdt(payload(sender=f"<a@b> MT-PRIORITY={mt_priority}"))
    assert raised(radio(data_pdus(message, priority=priority))) == set()
    assert raised(radio(data_pdus(message, priority=priority + 1))) == {"mule.priority_mismatch"}


def test_the_subject_is_decoded():
    data = payload(b"Subject: =?iso-8859-1?Q?Gr=FC=DFe_?=\r\n =?UTF-8?b?w6A=?= tous\r\n\r\n")
    assert fields(data, "mule.subject") == [["Grüße à tous"]]


def notification(status, returned):
    return payload(sender="<>", content=(
        'Content-Type: multipart/report; report-type=delivery-status;\r\n boundary="x;y"\r\n\r\n'
        "--x;y\r\n\r\nIt failed.\r\n"
        f"--x;y\r\nContent-Type: message/delivery-status\r\n\r\nReporting-MTA: dns; b\r\n{status}\r\n"
        f"--x;y\r\nContent-Type: text/rfc822-headers\r\n\r\n{returned}\r\n--x;y--\r\n").encode())


def test_a_notification_links_to_its_mail(tmp_path):
    payloads = [payload(mail(1, 5), "<a@b> ENVID=one+2B"), payload(mail(2, 5)),
                notification("", "Message-ID: <2@alpha.example>\r\n"),
                notification("Original-Envelope-Id: one+\r\n", ""),
                notification("Original-Envelope-Id: other\r\n", "")]
    path = tmp_path / "capture"
    path.write_bytes(radio([data_pdus(cdt(data), n, 1000)[0] for n, data in enumerate(payloads)]))
    assert fields(path, "mule.dsn_in", "mule.dsn.original_in") == [
        ["4", ""], ["3", ""], ["", "2"], ["", "1"], ["", ""]]


def test_binary_mail_has_one_word_in_mule_and_another_in_smtp():
    message = impgen("mule", CASE_FILES / "mule/binarymime.smtp")
    assert zlib.decompress(message[message.index(b"\x78"):]).startswith(b"<a@x.example> BODY=BINARY\r\n")
    commands = impdump("-T", "smtp", data=message, status=0).stdout
    assert b"MAIL FROM:<a@x.example> BODY=BINARYMIME\r\n" in commands
