"""The finer points of RFC 2156 sections 4.5 to 4.7 and 5.3, from X.400 to mail."""
import re

import pytest

import x400
from gateways import values
from programs import CASE_FILES, diagnostics, fields, impdump
from x400 import extension, group, hop, ipm_id, mapped, name, number, oid, printable, seq, set_of, text

CASES = CASE_FILES / "mixer"
DIRECTORY = group(0x80, seq(set_of(seq(oid("2.5.4.6"), printable("GB"))),
                            set_of(seq(oid("2.5.4.3"), printable("Soap, Joe (Ops)")),
                                   seq(oid("2.5.4.5"), printable("7")))))
COMMENT = r' (CN="Soap, Joe \(Ops\)" + OID.2.5.4.5=7, C=GB)'


def route(data):
    return [re.sub(r"by (?:mta (\w+) in )?/PRMD=(\w+).*", r"\2\1", line)
            for line in values(data, "X400-Received")][::-1]


def test_a_route_that_comes_back():
    assert route(CASES / "p1-trace-revisit.p1") == ["A", "B", "Am1", "Am2"]


@pytest.mark.parametrize("external, internal, expected", [
    ("A10 B11 A12", "A13x", "A B A Ax"), ("A10 B11 A12", "A10x A11y A12z", "Ax Ay B Az"),
    ("A10 B11 A12", "A10x A50y B11w A12z", "Ax Ay Bw Az"), ("A10 B11 A10", "A10x A10y", "Ax B Ay"),
    ("A10 B11 A12 B13 A14", "A14x", "A B A B Ax"), ("A10 B11", "X09x A10y B11z", "Xx Ay Bz"),
    ("A10 B11", "X12x", "A B Xx")])
def test_merging(external, internal, expected):
    def hops(words):
        return [hop(word[0], word[1:3], mta=word[3:]) for word in words.split()]

    data = x400.message(fields=x400.envelope(trace=hops(external),
                                             extensions=[extension(38, seq(*hops(internal)))]))
    assert route(data) == expected.split()


def for_recipient(*extensions):
    who = name("x", rfc822="postmaster(a)widget.com")
    return x400.message(fields=x400.envelope(recipients=[x400.recipient(who, 0, extensions=extensions)]))


def test_the_example_of_two_redirections():
    def redirection(address, time, reason):
        return seq(seq(name("x", rfc822=address), text(0x17, time)), number(0x0A, reason))

    data = for_recipient(extension(25, seq(redirection("sales-manager(a)sales.widget.com",
                                                       "910530143940+0100", 1),
                                           redirection("postmaster(a)sales.widget.com", "910530144120+0100",
                                                       2))))
    assert values(data, "X400-Recipients") == [
        "postmaster@widget.com (Originally To: sales-manager@sales.widget.com Redirected on Thu, 30 May 1991 "
        "14:39:40 +0100 To: Originator Requested Alternate Recipient postmaster@sales.widget.com Redirected "
        "Again on Thu, 30 May 1991 14:41:20 +0100 To: Recipient MD Assigned Alternate Recipient)"]
    assert "(Originally To: sales@e.example " in values(CASES / "p1-redirect-comment.p1",
                                                        "X400-Recipients")[0]


def test_a_default_gets_no_comment():
    assert values(CASES / "p1-phys-comment.p1",
                  "X400-Recipients") == ["a@e.example (Physical Forwarding Prohibited)"]

    def services(value):
        return for_recipient(extension(6, seq(number(2, value))), extension(9, x400.bits(3, value)),
                             *(extension(kind, number(0x0A, value)) for kind in (8, 14, 22)))

    assert values(services(0), "X400-Recipients") == ["postmaster@widget.com"]
    assert values(services(1), "X400-Recipients") == [
        "postmaster@widget.com (requested-delivery-method) (Physical Forwarding Address Requested) "
        "(physical-delivery-modes) (Physical Delivery Report Requested) (Proof of Delivery Requested)"]


def test_the_redirection_history():
    assert values(CASES / "p1-report-history.p1", "X400-Redirection-History") == [
        "intended recipient sales@e.example redirected to Originator Requested Alternate Recipient on "
        "Thu, 30 May 1991 14:39:40 +0100"]
    assert values(CASES / "p1-report-history.p1", "X400-Physical-Forwarding-Address") == [
        "fw@e.example (CN=Steve, C=GB)"]
    mail = (CASES / "redirection-history.eml").read_bytes()
    of_first_release = re.sub(rb"intended recipient (\S+) redirected to Alias on (.*00)", rb"\1; \2; Alias",
                              mail)
    for data in (mail, of_first_release,
                 mail.replace(b"a@b.example ", b'"on redirected to" <a@b.example>\n ')):
        assert diagnostics(data) == []
        assert fields(data, "mixer.dsn.redirection", "mixer.history.reason", "mixer.history.time") == [
            ["a@b.example", "Alias", "May 30, 1991 13:39:40.000000000 UTC"]]
    assert [item["name"] for item in diagnostics(mail.replace(b" on ", b" at "))] == ["mixer.bad_header"]


def test_the_types_after_a_redirection():
    assert values(CASES / "p1-report-intended.p1", "Final-Recipient") == ["rfc822; old@e.example"]
    assert values(CASES / "p1-report-intended.p1",
                  "Original-Recipient")[0].startswith("x400; /RFC-822=old(a)")


def test_a_line_end_in_the_subject_is_a_fold():
    assert "\r\nSubject: a\r\n b\r\nMIME" in impdump("-T", "smtp", CASES / "p1-subject-fold.p1").text
    assert values(x400.with_ipm(subject=""), "Subject") == [""]


def test_directory_names_are_kept():
    who = name("Ops", DIRECTORY)
    people = group(0x80, who, text(0x81, "+44-181-333-7777")) + group(0x82, set_of(
        group(0x80, text(0x80, "Free Form Name")), x400.tlv(0x82, b"\xff")))
    envelope = x400.envelope(recipients=[x400.recipient(who, 0)]).replace(name("Watch"),
                                                                          name("Watch", DIRECTORY))
    data = x400.message(group(0x80, x400.ipm(people=people)), envelope)
    assert values(data, "From") == [mapped("Ops") + " (Tel +44-181-333-7777)" + COMMENT]
    assert values(data, "To") == ['"Free Form Name" (Reply requested) :;']
    assert values(data, "X400-(?:Originator|Recipients)") == [mapped("Watch") + COMMENT, mapped("Ops")
                                                              + COMMENT]
    assert fields(data, "mixer.originator", "mixer.recipient") == [[mapped("Watch"), mapped("Ops")]]


def test_a_route_gets_a_phrase():
    people = group(0x80, name("x", rfc822="(a)relay.co.uk:userb(a)host2"))
    assert values(x400.with_ipm(people=people), "From") == ["userb <@relay.co.uk:userb@host2>"]


def test_message_ids():
    dietrich = group(0x40,
                     seq(group(0x41, printable("DE")), group(0x42, printable("DBP")), text(0x83, "Siemens"),
                         group(0x85, text(0x80, "Dietrich"))))
    ids = [ipm_id("147", dietrich), ipm_id("a b", name("Ops")), ipm_id("(q)a b(q)(a)c"), ipm_id("1(a)c   "),
           ipm_id("your note")]
    data = x400.with_ipm(group(0x86, *ids), group(0x87, *ids))
    common = ('<147*/S=Dietrich/O=Siemens/ADMD=DBP/C=DE/@MHS> '
              '<"a b*/S=Ops/O=Navy/PRMD=HMG/ADMD=GOLD 400/C=GB/"@MHS> <"a b"@c> <1@c> ')
    assert values(data, "Supersedes") == [common + '<"your note*"@MHS>']
    assert values(data, "References") == [common + '"your note"']


def test_the_lists_of_a_former_notification():
    def carried(kind, *lines):
        return extension(f"1.3.6.1.7.1.3.{kind}", seq(*(text(0x16, line) for line in lines)))

    data = x400.report(x400.reported("Ops", x400.failure(1, 4), group(0x86, carried(
        4, "Status: 5.2.2", "Remote-MTA: dns; mx.example"))),
        more=group(0x83, carried(3, "Auto-Submitted: auto-replied"), carried(4, "X-Queue: 12")))
    assert values(data, "(?:Auto-Submitted|X-Queue|Status|X-Restored-Status|X400-Discarded.*)") == [
        "auto-replied", "12", "4.2.1", "5.2.2"]
    assert diagnostics(data) == []
    assert fields(data, "mixer.dsn.remote_mta") == [["mx.example"]]


@pytest.mark.parametrize("reason, faults", [(b"", []), (number(0x81, 9), ["mixer.p1.malformed"])],
                         ids=["absent", "unknown"])
def test_no_reason_for_a_discard_is_made_up(reason, faults):
    data = x400.ipn(group(0x80, number(0x80, 0), reason))
    assert fields(data, "mixer.ipn.kind", "mixer.ipn.discard_reason") == [["DISCARDED", ""]]
    assert [fault["name"] for fault in diagnostics(data)] == faults
