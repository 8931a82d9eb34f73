"""Mail from X.400 gateways. The first tests have the values of RFC 2156's own examples."""
import base64
import quopri
import random
import re

import pytest

from mails import cdt, payload
from mixer_cases import GB, STATUS_ROWS, dsn, failed, mail
from programs import CAPTURES, diagnostics, fields, has, impdump, json_lines, raised

UKAC = "/PRMD=uk.ac/ADMD=gold 400/C=gb/"


def read(data):
    [line] = json_lines(data=data)
    assert "diagnostics" not in line
    return line.get("imf", line)["mixer"]


MESSAGE = [f'X400-Received: by mta "relay.example" in {UKAC};\n  Relayed; Thu, 30 May 1991 18:23:26 +0100',
           f"X400-Received: by /PRMD=HMG{GB}; Relayed;\n  Thu, 30 May 1991 18:20:27 +0100",
           "Message-Type: Multiple Part", "X400-Originator: s.h@hmg.example",
           f"X400-MTS-Identifier:\n  [/PRMD=HMG{GB};PC1000-910530172027-57D8]",
           "Original-Encoded-Information-Types: ia5", "X400-Content-Type: P2-1984 (2)",
           "X400-Content-Identifier: Email Problems"]


def test_the_example_message():
    found = read(mail(*MESSAGE))
    hmg = {"value": "/PRMD=HMG" + GB, "country": "GB", "admd": "GOLD 400", "prmd": "HMG"}
    has(found, message_type="MULTIPLE PART", originator=[{"value": "s.h@hmg.example"}], content_type=2,
        original_type=["IA5-TEXT"], content_identifier="Email Problems",
        route=f"/PRMD=HMG{GB} > relay.example (+179 s)")
    has(found["mts_identifier"], domain=hmg, local="PC1000-910530172027-57D8")
    has(found["trace"][0], mta="relay.example", action=["RELAYED"], time="1991-05-30T17:23:26Z", delay=179)
    has(found["trace"][1], mta=None, domain=hmg, time="1991-05-30T17:20:27Z", delay=None)


def test_the_example_traces():
    found = read(mail(
        'X400-Received: by mta "UK.AC.UCL.CS" in\n /PRMD=UK.AC/ADMD=Gold 400/C=GB/ ;\n'
        " deferred until  Tue, 20 Jun 89 14:24:22 +0100 ;\n converted (undefined, g3fax) ; attempted MD "
        "/ADMD=Foo/C=GB/ ;\n Relayed, Expanded, Redirected ; Tue, 20 Jun 89 19:25:11 +0100",
        "X400-Received: by /PRMD=UK.AC/ADMD=Gold 400/C=GB/ ; Relayed ;\n Tue, 20 Jun 89 19:25:11 +0100",
        'X400-Received: by MTA a.b (c; d) IN /ADMD= /C=GB/ (e/f); attempted MTA "x;y"; rerouted; 1 Jan 26 '
        '0:00 Z'))
    has(found["trace"][0], mta="UK.AC.UCL.CS", deferred="1989-06-20T13:24:22Z",
        converted=["UNDEFINED", "G3-FAX"],
        action=["RELAYED", "EXPANDED", "REDIRECTED"], time="1989-06-20T18:25:11Z", delay=0,
        attempted_domain={"value": "/ADMD=Foo/C=GB/", "country": "GB", "admd": "Foo"})
    assert found["trace"][1]["domain"]["prmd"] == "UK.AC"
    has(found["trace"][2], mta="a.b", attempted_mta="x;y", action=["REROUTED"],
        domain={"value": "/ADMD= /C=GB/", "country": "GB", "admd": " "})


def test_the_example_notification():
    found = read(mail("Subject: X.400 Inter-personal Notification",
                      "Message-Type: InterPersonal Notification",
                      body="Your message to: Steve Kille <steve@cs.example>\nwas automatically forwarded.\n"
                      "The following comment was made:\n   Sent on to a random destination\n\n"
                      "The following information types were converted: g3fax\n"))
    assert found["ipn"] == {"kind": "AUTO-FORWARDED", "recipient": [{"value": "steve@cs.example"}],
                            "comment": "Sent on to a random destination", "converted": ["G3-FAX"]}


@pytest.mark.parametrize("encoding, encode", [("quoted-printable", quopri.encodestring),
                                              ("base64", base64.encodebytes)])
def test_a_notification_in_a_transfer_encoding(encoding, encode):
    who = f'"/S=Ops/OU=Signals/O=Navy/PRMD=HMG{GB}"@gw.example'
    text = f"Your message to: {who}\nwas automatically forwarded.\nThe following comment was made:\n Böen\n"
    found = read(mail("Message-Type: InterPersonal Notification", f"Content-Transfer-Encoding: {encoding}",
                      body=encode(text.encode()).decode()))["ipn"]
    assert (found["recipient"][0]["value"], found["comment"]) == (who, "Böen")


def test_the_example_reports():
    trace = f"X400-Subject-Intermediate-Trace-Information:  {UKAC};\n arrival Thu, 7 Feb 1991 15:48:%d +0000"
    found = read(dsn(
        "Original-Recipient: rfc822; h@bbn.example\nFinal-Recipient: x400;\n"
        " /RFC-822=h(a)bbn.example/OU=cs/O=ucl"
        + UKAC + ";\nAction: failure\nStatus: 5.1.1\nDiagnostic-Code: x400; Reason 1 (Unable-To-Transfer);\n"
        " Diagnostic 0 (Unrecognised-ORName)\nX400-Last-Trace: (ia5) Thu, 7 Feb 1991 15:48:18 +0000;\n"
        'X400-Originally-Specified-Recipient-Number: 1\nX400-Supplementary-Info: "Unknown (USER)\n in "h"";',
        f"Final-Recipient: x400;\n /I=j/S=nosuchuser/OU=dle/O=cambridge/PRMD=DGC{GB}\nAction: failure",
        fields=f"Reporting-MTA: x400; bells.example in {UKAC}\nArrival-Date: Thu, 7 Feb 1991 15:48:34 +0000\n"
        "DSN-Gateway: dns; bells.example\nX400-Conversion-Date: Thu, 7 Feb 1991 15:48:40 +0000\n"
        f"Original-Envelope-Id:\n [{UKAC};<1803.665941698@UK.AC.UCL.CS>]\n"
        "X400-Content-Identifier: Greetings.\n"
        f"{trace % 20} action Relayed\n{trace % 18} action Relayed"))["dsn"]
    has(found, arrival_date="1991-02-07T15:48:34Z", conversion_date="1991-02-07T15:48:40Z",
        gateway={"value": "bells.example", "address_type": "DNS"}, content_identifier="Greetings.")
    has(found["reporting_mta"], address_type="X400", prmd="uk.ac")
    assert found["envelope_id"]["local"] == "<1803.665941698@UK.AC.UCL.CS>"
    has(found["trace"][0], action=["RELAYED"], time="1991-02-07T15:48:20Z", delay=2)
    first, second = found["recipient"]
    has(first, action="FAILED", status="5.1.1", expected_status="5.1.1", reason=1, diagnostic=0,
        recipient_number=1,
        last_trace_type=["IA5-TEXT"], last_trace="1991-02-07T15:48:18Z",
        supplementary_info='Unknown (USER) in "h"')
    has(first["final_recipient"], attribute=["RFC-822=h(a)bbn.example"], unit=["cs"], organization="ucl")
    has(second["final_recipient"], initials="j", surname="nosuchuser", unit=["dle"], prmd="DGC")


def test_each_row_of_the_status_table():
    data = dsn(*(failed(status, reason, diagnostic) for reason, diagnostic, status in STATUS_ROWS))
    assert [(item["reason"], item.get("diagnostic"), item["expected_status"])
            for item in read(data)["dsn"]["recipient"]] == STATUS_ROWS
    assert "1 (Unable-To-Transfer)" in impdump(data=data).text


DATE, UTC = "1 Jan 26 01:00 +0100", "2026-01-01T00:00:00Z"


def test_the_other_headers():
    found = read(mail(
        "Obsoletes: <1@a> (x) <2@a>", f"Expiry-Date: {DATE}", f"Reply-By: {DATE}", "Importance: High",
        "Sensitivity: company-confidential", "Autoforwarded: true", "Incomplete-Copy:",
        "Content-Identifier: Wind",
        "Content-Language: en (English), fr", "Discarded-X400-IPMS-Extensions: iso(1) (2) x(3), (1)(4)",
        "Autosubmitted: auto-replied", f'X400-Recipients: a@b (x), "/G=J$/K/S=Lee{GB}"@gw',
        "Priority: non-urgent",
        "X400-Content-Type: (1)(3)(26)", "Originator-Return-Address: P <p@q>",
        f"DL-Expansion-History: l@m; {DATE};",
        "Conversion: Prohibited", "Conversion-With-Loss: Allowed", f"Delivery-Date: {DATE}",
        "Discarded-X400-MTS-Extensions: label (20), 1.2.3", f"Deferred-Delivery: {DATE}",
        f"Latest-Delivery-Time: {DATE}",
        body="RFC-822-Headers:\nPhone: 1\n 2\nKeywords: x\n\nNot: this\n"))
    assert found.pop("recipient")[1]["given_name"] == "J/K"
    assert found == {
        "supersedes": ["<1@a>", "<2@a>"], "expires": UTC, "reply_by": UTC, "importance": "HIGH",
        "autoforwarded": True,
        "sensitivity": "COMPANY-CONFIDENTIAL", "incomplete_copy": True, "content_identifier": "Wind",
        "language": ["en", "fr"], "discarded_ipms_extension": ["1.2.3", "1.4"],
        "autosubmitted": "AUTO-REPLIED",
        "priority": "NON-URGENT", "content_type_oid": "1.3.26", "return_address": [{"value": "p@q"}],
        "dl_expansion": [{"value": "l@m", "time": UTC}], "conversion": "PROHIBITED",
        "conversion_with_loss": "ALLOWED",
        "delivery_date": UTC, "discarded_mts_extension": ["20", "1.2.3"], "deferred_delivery": UTC,
        "latest_delivery": UTC, "rfc822_header": ["Phone: 1 2", "Keywords: x"]}


def test_the_other_fields_of_a_report():
    found = read(dsn(
        f"Final-Recipient: x400; /S=a{GB} (cn=A/B)\nAction: delivered\nStatus: 2.0.0\nRemote-MTA: dns; r\n"
        f"Last-Attempt-Date: {DATE}\nFinal-Log-ID: 7\nWill-Retry-Until: {DATE}\nX400-Delivery-Time: {DATE}\n"
        f"X400-Redirect-Recipient: x400; /S=b{GB}\nX400-Mapped-Redirect-Recipient: rfc822; b@c\n"
        "X400-Converted-EITs: Telex, (1)(2);\nX400-Type-of-MTS-User: dl (3)\n"
        f"X400-Last-Trace: Voice, SFD {DATE}\n"
        f"X400-Redirection-History: o@p; {DATE}; Alias\nX400-Physical-Forwarding-Address: f@g\n"
        "X400-Discarded-DR-Extensions: (28)",
        fields="Reporting-MTA: dns; m\nReceived-From-MTA: dns; n\nOriginal-Envelope-Id: q1\n"
        "X400-Content-Type: P2\n"
        f"X400-Subject-Submision-Identifier: [{GB};s]\nX400-Encoded-Info: Teletex\n"
        "X400-Reporting-DL-Name: l@m\n"
        f"X400-Originator-and-DL-Expansion-History: a@b; {DATE};\nX400-Content-Correlator: c\n"
        "X400-Recipient-Info: i"))
    has(found["dsn"], envelope_id={"value": "q1"}, content_type=2, original_type=["TELETEX"],
        content_correlator="c",
        reporting_dl=[{"value": "l@m"}], dl_expansion=[{"value": "a@b", "time": UTC}], recipient_info=["i"],
        received_from_mta={"value": "n", "address_type": "DNS"})
    assert found["dsn"]["submission_identifier"]["local"] == "s"
    [item] = found["dsn"]["recipient"]
    has(item, expected_status="2.0.0", last_attempt_date=UTC, final_log_id="7", will_retry_until=UTC,
        user_type=3,
        delivery_time=UTC, converted=["TELEX", "1.2"], last_trace=UTC, last_trace_type=["VOICE", "SFD"],
        redirection=[{"value": "o@p", "time": UTC, "reason": "Alias"}], forwarding_address=[{"value": "f@g"}],
        discarded_extension=["28"])
    names = ("final_recipient", "redirect_recipient", "mapped_redirect_recipient", "remote_mta")
    assert [item[key]["value"] for key in names] == ["/S=a" + GB, "/S=b" + GB, "b@c", "r"]


def test_any_folding_and_letter_case():
    dice = random.Random(2156)
    names = ["mixer.trace.mta", "mixer.trace.domain", "mixer.trace.action", "mixer.trace.time",
             "mixer.id.local",
             "mixer.content_type", "mixer.message_type", "mixer.content_identifier", "mixer.bad_header"]

    def vary(header):
        header = re.sub(r"^[^:]*|Relayed|\bby\b|\bmta\b|May", lambda word: word[0].swapcase(), header)
        return re.sub(r"\s+", lambda _: dice.choice([" ", "\n ", "\n\t", " \n    "]), header)

    mbox = b"".join(b"From a b\r\n" + mail(*map(vary, MESSAGE)) + b"\r\n" for _ in range(100))
    assert fields(mbox, *names) == fields(mail(*MESSAGE), *names) * 100


def test_a_header_that_cannot_be_parsed_stays_visible():
    data = mail("X400-Received: by nobody", "Priority: urgent", "Priority: normal", "X400-Originator: a@b")
    assert [item["path"] for item in diagnostics(data)] == ["X400-Received", "Priority"]
    assert fields(data, "mixer.unparsed", "mixer.priority", "mixer.originator") == [
        ["X400-Received: by nobody,Priority: normal", "URGENT", "a@b"]]
    impdump(data=data, status=0)


@pytest.mark.parametrize("data", [
    mail("Importance: High", "Priority: 1", "Content-Language: en-GB", "Sensitivity: Normal",
         f"Delivery-date: {DATE}",
         "Expires: 0", "To: a/b=c@d"),
    dsn("Final-Recipient: rfc822; a@b\nDiagnostic-Code: smtp; 550 No",
        fields="Reporting-MTA: dns; x400.example"),
    (CAPTURES / "three-mails.pcap").read_bytes()], ids=range(3))
def test_no_trace_of_x400_no_layer(data):
    assert {row[0] for row in fields(data, "mixer")} == {""}
    assert not any(name.startswith("mixer") for name in raised(data))


def test_a_mule_envelope_and_what_it_would_become():
    data = cdt(payload(
        mail("Generate-Delivery-Report:", "Prevent-NonDelivery-Report:", "Alternate-Recipient: Allowed",
             "Disclose-Recipients: Prohibited", "X400-Content-Return: Allowed"),
        "<a@b> ENVID=X400-MTS-Identifier:+20[/ADMD+3D+20/C+3DGB/;7]",
        ["<c@d> NOTIFY=FAILURE,success ORCPT=x400;/S+3DOps/C+3DGB/", "<e@f> NOTIFY=NEVER",
         "<g@h> NOTIFY=DELAY"]))
    found = read(data)
    assert (found["envid"]["local"], found["orcpt"][0]["surname"]) == ("7", "Ops")
    assert [(item.get("recipient"), item["becomes"].split(": ", 1)[1])
            for item in json_lines("--report", data=data)[0]["in_x400"]] == [
        (None, "SMTP/NOTARY ENVID: X400-MTS-Identifier: [/ADMD= /C=GB/;7]"), ("c@d", "report"),
        ("e@f", "no report (both bits zero)"), ("g@h", "non-delivery-report"),
        (None, "no report, for every recipient"), (None, "report, for every recipient"),
        (None, "alternate-recipient-allowed set"), (None, "disclosure-of-other-recipients clear"),
        (None, "content-return-request set")]
    assert "becomes originator-report-request: report\n" in impdump("--report", data=data).text
