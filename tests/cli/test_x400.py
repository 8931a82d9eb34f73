"""X.400 mapped to Internet mail, judged by Python's email package."""
import email
import email.policy
import random

import pytest

import x400
from gateways import NOW
from mails import cdt, data_pdus
from mixer_cases import STATUS_ROWS, labelled
from packets import radio
from programs import contents, diagnostics, fields, has, impdump, json_lines, raised
from x400 import INPUTS, mapped


@pytest.fixture
def convert(tmp_path):
    def run(data, *options, status=0):
        impdump("--extract", tmp_path / "out", *NOW, *options, data=data, status=status)
        text = contents(tmp_path / "out")[-1]
        mail = email.message_from_bytes(text, policy=email.policy.default)
        for part in mail.walk():
            assert part.defects == [] and [value for value in part.values() if value.defects] == []
        assert text.isascii() and max(map(len, text.split(b"\r\n"))) <= 998
        assert diagnostics(text) == []
        mail.raw = {name: " ".join(value.split()) for name, value in reversed(list(mail.raw_items()))}
        mail.text = text
        return mail
    return run


@pytest.mark.parametrize("name", [name for name in INPUTS if name != "probe"])
def test_each_becomes_a_sound_mail(name, convert):
    mail = convert(INPUTS[name])
    assert all(mail[header] for header in ("From", "To", "Date", "Subject"))
    assert mail.raw["Received"] == ("by gateway.invalid (MIXER Conversion following RFC 2156); "
                                    "Thu, 1 Jan 2026 00:00:00 +0000")
    assert convert(radio(data_pdus(cdt(INPUTS[name], kind=2)))).text == mail.text


def test_the_envelope(convert):
    mail = convert(INPUTS["full"])
    has(mail.raw, **{
        "Date": "Thu, 30 May 1991 18:20:27 +0100", "X400-Originator": mapped("Watch"), "Priority": "urgent",
        "X400-MTS-Identifier": "[/PRMD=HMG/ADMD=GOLD 400/C=GB/;PC1000-57D8]",
        "X400-Content-Type": "P2-1988 (22)",
        "X400-Recipients": f"{mapped('Ops')} (Originally To: {mapped('Old')} Redirected on Thu, 30 May 1991 "
        "17:21:00 +0000 To: Recipient Assigned Alternate Recipient) (requested-delivery-method), "
        f"{mapped('Elsewhere')}, j_s@cs.example",
        "Original-Encoded-Information-Types": "IA5-Text, G3-Fax", "X400-Content-Identifier": "Email Problems",
        "Conversion": "Prohibited", "Conversion-With-Loss": "Prohibited",
        "Originator-Return-Address": mapped("Post"),
        "Deferred-Delivery": "Thu, 30 May 1991 17:00:00 +0000",
        "Latest-Delivery-Time": "Sat, 1 Jun 1991 00:00:00 +0000",
        "DL-Expansion-History": mapped("List2") + "; Thu, 30 May 1991 17:22:00 +0000;",
        "Discarded-X400-MTS-Extensions": "proof-of-submission-request (21), (1) (2) (3) (4)"})
    assert fields(INPUTS["full"], "mixer.p1.kind", "mixer.p1.originator", "mixer.p1.recipient") == [
        ["MESSAGE", mapped("Watch"), mapped("Ops") + ",j_s@cs.example"]]


def test_the_merged_trace(convert):
    mail = convert(INPUTS["full"])
    assert mail.keys()[:8] == ["Received", *["X400-Received"] * 5, "Received", "Date"]
    short = [line.replace("/ADMD=GOLD 400/C=GB/", "").replace("Thu, 30 May 1991 ", "")
             for line in mail.get_all("X400-Received")]
    assert short == [
        "by /PRMD=Far; converted (Undefined, G3-Fax); attempted MD /PRMD=Foo; Rerouted, Expanded, "
        "Redirected; "
        "18:22:27 +0100",
        "by mta third in /PRMD=UK.AC; deferred until 17:24:00 +0000; Relayed; 18:24:27 +0100",
        "by /PRMD=UK.AC; Relayed; 18:23:27 +0100",
        'by mta "mhs.relay" in /PRMD=HMG; attempted MTA down; Relayed; 18:21:27 +0100',
        "by mta first in /PRMD=HMG; Relayed; 18:20:27 +0100"]


def test_the_heading(convert):
    mail = convert(INPUTS["full"])
    assert mail["From"].addresses[0].display_name == "Zöe, RN"
    has(mail.raw, **{
        "Sender": mapped("Watch"), "To": mapped("Ops"), "Bcc": "", "Reply-To": mapped("Replies"),
        "Cc": mapped("Kille/OU=ucl/OU=cs").replace("/S=", "/G=Steve/S="), "Subject": "Email Problems",
        "Message-ID": "<57D8*@MHS>", "In-Reply-To": "<1@cs.example>", "References": '"a" "b"',
        "Supersedes": '<"old 1*/S=Watch/O=Navy/PRMD=HMG/ADMD=GOLD 400/C=GB/"@MHS>', "Importance": "high",
        "Expires": "Sat, 1 Jun 1991 00:00:00 +0000", "Reply-By": "Mon, 1 Jun 2026 00:00:00 -0500",
        "Sensitivity": "Company-Confidential", "Autoforwarded": "TRUE", "Incomplete-Copy": "",
        "Content-Language": "en, fr", "Autosubmitted": "auto-replied",
        "Discarded-X400-IPMS-Extensions": "(1) (2) (999)",
        "Phone": "+44 Bcc: x@y", "Keywords": "sea, wind", "X-Restored-Subject": "Other",
        "X-Restored-Content-Type": "text/html"})


def test_the_body(convert):
    mail = convert(INPUTS["full"])
    text, binary, forwarded, other = mail.iter_parts()
    assert text.get_content() == "--=_part_1_\r\n" + "x" * 1200 + " \r\n"
    assert binary.get_content() == bytes(range(256))
    assert other.get_content() == x400.group(0x85, x400.set_of(), x400.seq(x400.text(0x14, "Teletex")))
    assert forwarded.get_content()["Subject"] == "Inner"
    assert [part.get_content() for part in forwarded.get_content().iter_parts()] == ["a", "b"]
    assert convert(INPUTS["indefinite"]).raw == mail.raw


def test_the_defaults(convert):
    has(convert(INPUTS["bare"], "--gateway-domain", "gw.example").raw, From=mapped("Watch", "gw.example"),
        To="list:;")
    two = x400.envelope(recipients=[x400.recipient(x400.name(who), 0) for who in "AB"])
    assert convert(x400.message(fields=two)).raw["X400-Recipients"] == "non-disclosure:;"
    impdump("--gateway-domain", "a b", data=INPUTS["bare"], status=2)
    impdump("--conversion-time", "soon", data=INPUTS["bare"], status=2)


@pytest.mark.parametrize("name, subject", [("subject", "Wind Bcc: x@y and rain"),
                                           ("teletex", "Böen   Bcc: x@y" + " aus West" * 9)])
def test_a_subject_adds_no_header(name, subject, convert):
    mail = convert(INPUTS[name])
    assert mail["Subject"] == subject and mail.keys() == convert(INPUTS["plain"]).keys()


def test_no_text_adds_a_header(convert):
    dice = random.Random(400)

    def noise():
        return b"".join(dice.choices([b"\r\nBcc: x@y", b"\n", b"\0", b"\xff", b'"', b"(", b")", b"\\", b";",
                                      b"/", b"]", b" ", b"a", b"(a)", b"(013)(010)", b"<", b",", b":"],
                                     k=6)) + b"z"

    def build(text):
        who = x400.name(text(), rfc822=text())
        fields = x400.envelope(x400.text(0x4A, text()), trace=[x400.hop(text(), 20)],
                               recipients=[x400.recipient(who, 0)],
                               extensions=[x400.extension(38, x400.seq(x400.hop("A", 21, mta=text())))])
        people = x400.group(0x80, who, x400.text(0x80, text()), x400.text(0x81, text()))
        return x400.message(
            x400.group(0x80, x400.ipm(x400.ipm_id(text(), tag=0x85), people=people, subject=text())), fields)

    expected = convert(build(lambda: b"z")).keys()
    for _ in range(15):
        assert convert(build(noise), "--as", "p1").keys() == expected


@pytest.mark.parametrize("name, expected", [
    ("receipt", {"kind": "RECEIPT", "receipt_time": "1991-06-21T07:45:25Z", "mode": "AUTOMATICALLY",
                 "supplementary_info": "Read it", "returned": None}),
    ("forwarded",
     {"kind": "AUTO-FORWARDED", "comment": "Sent on", "converted": ["G3-FAX"], "returned": False}),
    ("discarded", {"kind": "DISCARDED", "discard_reason": "USER SUBSCRIPTION TERMINATED", "returned": True})])
def test_notifications(name, expected, convert):
    mail = convert(INPUTS[name])
    has(mail.raw, From=mapped("Watch"), To=mapped("Ops"), References="<1229@cs.example>",
        Subject="X.400 Inter-Personal Notification" + (" (failure)" if name != "receipt" else ""))
    assert mail.get_body().get_content().startswith("Your message to: "
                                                    + mapped("Ops" if name == "receipt" else "Watch"))
    assert [part["Subject"] for part in mail.walk()][3:] == ["Email Problems"] * (name == "discarded")
    has(json_lines(data=mail.text)[0]["mixer"]["ipn"], **expected)


def test_a_report_of_failure(convert):
    mail = convert(INPUTS["failure"])
    has(mail.raw, To=mapped("Watch"), Subject="Delivery-Report (failure) for " + mapped("Old"))
    assert mail.get_param("report-type") == "delivery-status"
    text, status, returned = mail.iter_parts()
    assert "Unknown user" in text.get_content() and returned.get_content()["Subject"] == "Email Problems"
    whole, each = status.get_payload()
    has(whole,
        **{"Reporting-MTA": "x400; mta bells in /PRMD=DGC/ADMD=GOLD 400/C=GB/", "Original-Envelope-Id": "q+1",
           "DSN-Gateway": "dns; gateway.invalid",
           "X400-Discarded-DR-Extensions": "message-security-label (20)",
           "X400-Reporting-DL-Name": mapped("List"),
           "Arrival-Date": "Thu, 30 May 1991 18:29:00 +0000"})
    has(each, **{"Final-Recipient": "rfc822; " + mapped("Old"), "Action": "failed", "Status": "5.1.1",
                 "X400-Mapped-Redirect-Recipient": "rfc822; " + mapped("Ops"),
                 "X400-Converted-EITs": "IA5-Text;",
                 "Diagnostic-Code": "x400; Reason 1 (Unable-To-Transfer); Diagnostic 0 "
                 "(Unrecognised-ORName)"})


def test_reports_of_success(convert):
    _, status, returned = convert(INPUTS["success"]).iter_parts()
    has(status.get_payload()[1],
        **{"Action": "delivered", "Status": "2.0.0", "X400-Type-of-MTS-User": "DL (3)"})
    assert returned.get_content_type() == "text/rfc822-headers" and "Calm" not in returned.get_content()
    assert convert(INPUTS["mixed"])["Subject"] == "Delivery-Report (success and failures)"


def test_each_row_of_the_status_table(convert):
    mail = convert(x400.report(*(x400.reported("Ops", x400.failure(*row[:2])) for row in STATUS_ROWS)))
    _, *blocks = mail.get_payload(1).get_payload()
    assert [block["Status"] for block in blocks] == [row[2] for row in STATUS_ROWS]


def test_a_probe_is_no_mail(tmp_path):
    assert fields(INPUTS["probe"], "mixer.p1.kind", "mixer.p1.content_length", "mixer.p1.recipient", "imf",
                  options=["--extract", tmp_path]) == [["PROBE", "4096", mapped("Ops"), ""]]
    assert contents(tmp_path) == []


def test_a_critical_extension_is_named(convert):
    private = x400.message(fields=x400.envelope(extensions=[x400.extension("1.2.3.4", critical=[2])]))
    for data, name in ((labelled(2), "message-security-label"), (private, "1.2.3.4")):
        [fault] = diagnostics(data)
        assert name in fault["text"] and data[fault["offset"]] == 0x30
    assert convert(labelled(2), status=1)["Discarded-X400-MTS-Extensions"] == "message-security-label (20)"


def test_many_warnings_hide_no_error():
    unknown = x400.set_of(x400.seq(x400.number(0x80, 24), x400.group(0x81, x400.printable("Ops"))))
    data = x400.message(fields=x400.envelope(recipients=[x400.recipient(x400.name("Ops", unknown), 0)] * 150,
                                             extensions=[x400.extension(20, x400.set_of(), [2])]))
    assert [fault["name"] for fault in diagnostics(data)] == ["mixer.p1.lost_attribute"] * 150 + [
        "mixer.p1.critical_extension"]
    assert impdump("-T", "smtp", data=data, status=1).text == ""


def test_damage_hides_nothing_sound():
    data = INPUTS["full"]
    for size in range(1, len(data), 211):
        assert raised(data[:size], "--as", "p1") >= {"mixer.p1.malformed"}
    at = data.index(b"\x80\x11910530182027")
    [fault] = diagnostics(data[:at + 4] + b"13" + data[at + 6:])
    assert (fault["offset"], fault["text"]) == (at, 'expected a UTCTime, found "911330182027+0100"')
    assert fields(data[:-9], "mixer.p1.originator",
                  "mixer.p1.subject") == [[mapped("Watch"), "Email Problems"]]
