"""Reports that impgen x400 writes: of notifications (RFC 2156 5.1.8), probes and refused messages."""
import pytest

import x400
from gateways import convert, transaction, values, x400_of
from mixer_cases import dsn, labelled
from programs import contents, diagnostics, fields
from x400 import extension, failure, group, name, number, recipient, set_of, text

# Section 5.1.8.4, by reason and diagnostic. 2.37 is its example of a status without a row.
CODES = {
    (0, None): "3.0 4.0 4.1 4.2 4.4", (1, None): "0.0 1.0 2.0 2.37 3.5 5.0", (1, 0): "1.1 1.2 1.3",
    (1, 1): "1.4", (1, 2): "3.1 3.2 4.5", (1, 3): "4.6", (1, 4): "2.1 2.2", (1, 5): "4.7", (1, 6): "6.1",
    (1, 7): "2.3 3.4", (1, 9): "6.2", (1, 11): "1.7 1.8", (1, 14): "5.1 5.2 5.4", (1, 16): "5.3",
    (1, 18): "3.3 5.5", (1, 28): "7.2", (1, 29): "7.1", (1, 30): "2.4", (1, 43): "1.6",
    (1, 46): "7.0 7.3 7.4 7.5 7.6 7.7", (2, None): "6.0", (2, 8): "6.3", (2, 47): "6.5", (6, None): "4.3"}


def about(who, action, status):
    return f"Final-Recipient: rfc822; {who}\nAction: {action}\nStatus: {status}"


def notification(*recipients, **more):
    return transaction("<>", ["<sender@a.example>"], dsn(*recipients, **more))


def outcomes(data):
    return list(zip(values(data, "Action"), values(data, "Status")))


def test_the_table_of_statuses():
    rows = [(f"5.{status}", codes) for codes, statuses in CODES.items() for status in statuses.split()]
    data = x400_of(notification(*(about("b@c", "failed", status) for status, _ in rows)))
    for status, codes in rows:
        before, found, data = data.partition(text(0x16, f"Status: {status}"))
        assert found and group(0x81, failure(*codes)) in before, status


def test_a_failure():
    data = x400_of(notification(
        "Original-Recipient: rfc822; old@c\n" + about("b@c", "failed", "5.1.1") + "\nRemote-MTA: dns; mx.c",
        fields="Reporting-MTA: dns; r.example\nArrival-Date: 30 May 91 18:29 +0100\n"
               "Original-Envelope-Id: X400-MTS-Identifier: [/PRMD=HMG/ADMD=GOLD 400/C=GB/;PC1000]"))
    assert x400.mts_id("PC1000") in data and text(0x16, "Remote-MTA: dns; mx.c") in data
    assert group(0x83, text(0x80, "910530182900+0100"), group(0x81, failure(1, 0))) in data
    assert fields(data, "mixer.p1.kind", "mixer.p1.recipient") == [["REPORT", "sender@a.example"]]
    assert b"Not delivered." in data and diagnostics(data) == []


def test_other_actions_become_a_message(tmp_path):
    late = about("late@c", "delayed", "4.4.1")
    assert fields(convert(notification(late)).stdout, "mixer.p1.kind") == [["MESSAGE"]]
    both = notification(about("b@c", "delivered", "2.0.0"), late)
    convert(both, "--output-folder", tmp_path)
    report, message = contents(tmp_path)
    assert values(report, "Action") == ["delivered"] and b"late@c" in message
    alone = convert(both, status=1)
    assert alone.stdout == report and "only the report is written" in alone.errors


def probe(*more, length=4096, **changes):
    return group(0x82, x400.envelope(number(0x80, length), *more, **changes))


@pytest.mark.parametrize("subject, options, expected", [
    (probe(), [], [("delivered", "2.0.0")]),
    (probe(length=5000), ["--max-size", "4999"], [("failed", "5.2.3")]),
    (probe(kind=number(0x46, 35)), [], [("failed", "5.6.1")]),
    (probe(recipients=[recipient(name("A"), 0), recipient(name("Elsewhere")), recipient(
        name("B"), 0, extensions=[extension(16, set_of(), [2])])]), [],
     [("delivered", "2.0.0"), ("failed", "5.3.3")])],
    ids=["sound", "too long", "other content", "by recipient"])
def test_a_probe(subject, options, expected):
    data = x400_of(subject, *options)
    assert outcomes(data) == expected and diagnostics(data) == []
    assert all("Probe serviced by" in said for said in values(data, "X400-Supplementary-Info"))
    assert x400.mts_id("PC1000-57D8") in data
    assert fields(data, "mixer.p1.recipient") == [[x400.mapped("Watch")]]


def test_a_critical_extension():
    data = x400_of(labelled(1))
    assert group(0x81, failure(1, 18)) in data and b"critical extension message-security-label" in data
    assert group(0x81, failure(1)) in x400_of(labelled(1), "--1984")


@pytest.mark.parametrize("subject, said", [
    (labelled(0), "nothing keeps it"), (x400.INPUTS["failure"], "no report is answered"),
    (probe()[:-1], "offset"), (probe(recipients=[recipient(name("Elsewhere"))]), "responsible for none"),
    (probe(trace=[]), "lacks what a report must repeat")], ids=range(5))
def test_what_gets_no_report(subject, said):
    done = convert(subject, status=1)
    assert said in done.errors and done.stdout == b""
