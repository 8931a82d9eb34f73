"""What became of each mail, and the totals by receiver, priority and time."""
import base64
import datetime
import quopri
import random
import statistics
import struct

import pytest

import x400
from mails import (NODES, SOURCE, ack, address, cdt, data_pdus, discard, mail, notification, payload, pdu,
                   transfer)
from packets import START, radio, timed
from programs import ROOT, fields, impdump, impgen, json_lines, raised

B, C = NODES
SENT = transfer(mail(1))
LATER = (5000, [ack(B, 999)])  # It only shows that the capture went on.


@pytest.fixture
def report(tmp_path):
    """The mails and the totals, which must be the same from a file and from a pipe."""
    def read(capture, *options):
        (tmp_path / "capture").write_bytes(capture)
        *mails, totals = json_lines("--report", *options, tmp_path / "capture")
        *piped, piped_totals = json_lines("--report", *options, data=capture)
        mails.sort(key=lambda item: item["index"])
        assert (sorted(piped, key=lambda item: item["index"]), piped_totals) == (mails, totals)
        return mails, totals
    return read


def outline(item):
    marks = [key for key in ("waiting", "failed", "unlisted") if item.get(key)]
    return " ".join([item["delivery"], item["brief"].split()[0], *item.get("unconfirmed_by", []), *marks,
                     item.get("ending", "")]).strip()


EXPIRING = [address(len(SENT) - 1, expiry=START + 10), *SENT[1:]]


@pytest.mark.parametrize("bursts, expected", [
    ([(0, SENT + [ack(B), ack(C)]), LATER], "confirmed 2/2"),
    ([(0, SENT + [ack(B), address(0, nodes=[])]), LATER], "confirmed 2/2"),
    ([(0, SENT + [ack(B)]), LATER], "partial 1/2 10.0.0.3 failed quiet"),
    ([(0, SENT + [ack(B)])], "partial 1/2 10.0.0.3 waiting"),
    ([(0, SENT + [ack(B, missing=[1])]), LATER], "unconfirmed 0/2 10.0.0.2 10.0.0.3 failed quiet"),
    ([(0, SENT + [ack(B)]), (9000, [ack(C)])], "confirmed 2/2"),
    ([(0, SENT + [ack(B)]), (4500, SENT), LATER], "partial 1/2 10.0.0.3 waiting"),
    ([(0, SENT + [ack(B), discard()])], "partial 1/2 10.0.0.3 failed discarded"),
    ([(0, EXPIRING + [ack(B)]), (11, LATER[1])], "partial 1/2 10.0.0.3 failed expired"),
    ([(0, EXPIRING + [ack(B)]), (10.9, LATER[1])], "partial 1/2 10.0.0.3 waiting"),
    ([(0, SENT[:-1] + [ack(B), ack(C)]), LATER], "confirmed 2/2"),
    ([(0, SENT + [ack(SOURCE)]), LATER], "unconfirmed 0/2 10.0.0.2 10.0.0.3 failed quiet"),
    ([(0, SENT[1:]), LATER], "unconfirmed 0/? failed unlisted quiet"),
    ([(0, SENT[1:] + [ack(B)]), LATER], "confirmed 1/? unlisted"),
])
def test_the_verdict(bursts, expected, report, tmp_path):
    [found], totals = report(timed(*bursts))
    assert outline(found) == expected
    assert totals[f"mails_{found['delivery']}"] == 1
    assert (totals["mails_failed"], totals["mails_waiting"]) == ("failed" in expected, "waiting" in expected)
    assert impdump("--check", tmp_path / "capture").text.count("mule.unconfirmed") == ("failed" in expected)


def test_unconfirmed_mail_exits_1_only_with_strict():
    impdump("--report", data=timed((0, SENT), LATER), status=0)
    impdump("--report", "--strict", data=timed((0, SENT), LATER), status=1)
    impdump("--report", "--strict", "--quiet-time", 5001, data=timed((0, SENT), LATER), status=0)
    impdump("--report", "--strict", data=timed((0, SENT), (9000, [ack(B), ack(C)])), status=0)
    impdump("--quiet-time", 0, data=radio(SENT), status=2)
    impdump("--failed", data=radio(SENT), status=2)


def test_a_mail_whose_id_is_used_again_is_judged_by_the_end_of_the_capture(report):
    both = [(0, SENT), (1, transfer(mail(2)) + [ack(B), ack(C)])]
    assert [item.get("waiting") for item in report(timed(*both))[0]] == [True, None]
    assert [item.get("failed") for item in report(timed(*both, LATER))[0]] == [True, None]


def test_every_pdu_has_its_stream(tmp_path):
    entries = b"".join(struct.pack(">HII", 10, SOURCE, number) for number in (2, 7, 1))
    first, second, third = transfer(mail(1, 9)), transfer(mail(2, 9), 2), transfer(mail(3, 9))
    (tmp_path / "capture").write_bytes(
        radio(first + second + [pdu(1, 0, struct.pack(">IH", B, 3) + entries)] + third + [ack(C)]))
    rows = fields(tmp_path / "capture", "p_mul", "mule.stream", "mule.delivery")
    assert [row[1] for row in rows if row[0]] == ["1", "1", "2", "2", "2,1", "3", "3", "3"]


def sent(number, content, recipients=("<b@bravo.example>",), sender="<a@alpha.example>"):
    parts = data_pdus(cdt(payload(content, sender, recipients)), number)
    return [address(len(parts), number, nodes=[B]), *parts, ack(B, number)]


def encoded(text, part, encoding, encode):
    start = text.index(b"\r\n\r\n", text.index(part))
    end = text.index(b"\r\n--r", start)
    return text[:start] + b"\r\nContent-Transfer-Encoding: %s\r\n\r\n" % encoding + encode(
        text[start + 4:end]) + text[end:]


FAILED = notification(1)
NOTIFICATIONS = {
    "report": FAILED,
    "mixed": notification(1, kind="mixed"),
    "nested": b"Content-Type: multipart/mixed; boundary=o\r\n\r\n--o\r\n" + FAILED + b"--o--\r\n",
    "base64 headers": encoded(FAILED, b"text/rfc822-headers", b"base64", base64.encodebytes),
    "base64 status": encoded(FAILED, b"message/delivery-status", b"BASE64", base64.encodebytes),
    "quoted-printable": encoded(FAILED, b"text/rfc822-headers", b"quoted-printable",
                                lambda text: quopri.encodestring(text).replace(b"@", b"=\r\n=40")),
    "no empty lines": FAILED.replace(b"example\r\n\r\nFinal", b"example\r\nFinal"),
    "capitals and comments": notification(1, "<b@bravo.example>", "Failed (bad)", "5.1.1 (unknown)"),
    "no action": FAILED.replace(b"Action: failed\r\n", b""),
    "named as by a reply": b"In-Reply-To: <1@alpha.example>\r\n" + FAILED.replace(b"Message-ID", b"X"),
    "after a delay": FAILED.replace(b"Final", b"Final-Recipient: rfc822; c@d\r\nAction: delayed\r\nFinal"),
}
BOUNCE = {"recipient": "b@bravo.example", "status": "5.1.1", "diagnostic": "smtp; 550 No such user"}


@pytest.mark.parametrize("name", NOTIFICATIONS)
def test_a_bounce_is_told_on_its_original(name, report, tmp_path):
    (original, bounce), totals = report(radio(sent(1, mail(1, 9)) + sent(2, NOTIFICATIONS[name])))
    assert (original["delivery"], bounce["delivery"], totals["mails_bounced"]) == ("bounced", "confirmed", 1)
    assert original["bounces"] == [BOUNCE | {"frame": bounce["frame"]}]
    assert bounce["reports_on_frame"] == original["frame"]
    (tmp_path / "a").write_bytes(NOTIFICATIONS[name].replace(b"Content", b"To: a@b\r\nContent", 1))
    (tmp_path / "b").write_bytes(mail(1))
    bounce, original, totals = json_lines("--report", tmp_path / "a", tmp_path / "b")
    assert (original["bounces"], totals["mails_bounced"], "delivery" in bounce) == ([BOUNCE], 1, False)


@pytest.mark.parametrize("text", [
    notification(1, action="delayed", status="4.4.1"), notification(1, action="delayed", status="5.0.0"),
    notification(1, action="delivered", status="2.0.0"), notification(7),
    b"Content-Type: multipart/mixed; boundary=o\r\n\r\n--o\r\nContent-Type: message/rfc822\r\n\r\n" + FAILED,
], ids=["delayed", "delayed with 5", "delivered", "about another", "forwarded"])
def test_what_is_no_bounce(text, report):
    assert report(radio(sent(1, mail(1, 9)) + sent(2, text)))[1]["mails_confirmed"] == 2


def test_a_bounce_goes_to_the_transfers_that_had_its_recipient(report):
    hops = sent(1, mail(1, 9)) + sent(2, mail(1, 9)) + sent(3, mail(1, 9), ["<c@charlie.example>"])
    mails, _ = report(radio(hops + sent(4, FAILED) + sent(5, FAILED)))
    assert [len(item.get("bounces", [])) for item in mails] == [1, 1, 0, 0, 0]


def test_an_envelope_id_alone_does_not_name_another_senders_mail(report):
    named = FAILED.replace(b"Reporting", b"Original-Envelope-Id: 7\r\nReporting")
    mails, _ = report(radio([part for n in (1, 2) for part in sent(n, mail(n, 9), sender="<a@b> ENVID=7")]
                            + sent(3, named)))
    assert [item["delivery"] for item in mails] == ["bounced", "confirmed", "confirmed"]


def test_a_bounce_after_the_account_is_closed(tmp_path):
    capture = radio([part for n in range(1, 40) for part in sent(n, mail(n, 9))] + sent(40, FAILED))
    (tmp_path / "capture").write_bytes(capture)
    from_file = json_lines("--report", "--max-state", "1M", tmp_path / "capture")
    *_, late, piped = [line for line in json_lines("--report", "--max-state", "1M", data=capture)
                       if line["type"] != "mail"]
    assert from_file[0]["delivery"] == "bounced" and (late["type"], late["index"]) == ("late_bounce", 1)
    for totals in (from_file[-1], piped):
        assert (totals["mails_bounced"], totals["mails_confirmed"], totals["mails_failed"]) == (1, 39, 1)


def test_x400_is_mail_and_its_report_is_a_bounce(report):
    capture = radio([part for n, name in enumerate(["plain", "failure"], 1)
                     for part in data_pdus(cdt(x400.INPUTS[name], kind=2), n)])
    assert fields(capture, "mule", "mule.other", "mule.subject", "mule.rcpt")[0] == [
        "mule", "1", "Email Problems", x400.mapped("Ops")]
    assert "Other content" not in impdump(data=capture).text
    assert [line["type"] for line in json_lines(data=capture) if "p1" in line] == ["mule.other"] * 2
    (original, bounce), _ = report(capture)
    assert (original["delivery"], original["recipients"]) == ("bounced", [x400.mapped("Ops")])
    assert len(bounce["reported"]) == len(original["bounces"]) == 1


def test_the_text_tells_of_x400_only_where_it_matters():
    plain = cdt(payload(mail(1), recipients=["<b@c> NOTIFY=NEVER"]))
    gated = cdt(payload(b"X400-Content-Type: P2-1988 (22)\r\n" + mail(1), recipients=["<b@c> NOTIFY=NEVER"]))
    assert "In X.400" not in impdump("--report", data=plain).text
    assert "In X.400" in impdump("--report", "-V", data=plain).text
    assert "In X.400" in impdump("--report", data=gated).text
    assert "in_x400" in json_lines("--report", data=plain)[0]


def test_the_delays_by_receiver_and_priority(report):
    dice = random.Random(5)
    delays = [(dice.randint(1, 200), dice.randint(1, 400)) for _ in range(40)]
    bursts = [burst for n, (b, c) in enumerate(delays) for burst in [
        (1000 * n, transfer(mail(n, 9), n, priority=n % 2) + [ack(C, n, [k + 1]) for k in range(n % 3)]),
        *sorted([(1000 * n + b, [ack(B, n)]), (1000 * n + c, [ack(C, n)])])]]
    totals = report(timed(*bursts))[1]

    def figures(values, rank):
        return dict(mails=len(values), confirmed=len(values), waiting=0,
                    delay_median=statistics.median(values), delay_p95=sorted(values)[rank - 1])

    assert totals["receivers"] == [
        dict(figures([b for b, _ in delays], 38), id="10.0.0.2", repair_requests=0),
        dict(figures([c for _, c in delays], 38), id="10.0.0.3", repair_requests=39)]
    assert totals["priorities"] == [dict(figures([max(pair) for pair in delays[n::2]], 19), priority=n)
                                    for n in (0, 1)]


def seconds(text, start=START):
    return datetime.datetime.fromisoformat(text).timestamp() - start


@pytest.mark.parametrize("answers, step, expected", [
    ("a--a--a", 1000, []), ("a---a", 1000, [(1, 3)]), ("---r----", 1000, [(0, 2), (4, 7)]),
    ("a---", 1, []), ("a---a", 1, [(1, 3)]),
])
def test_silences(answers, step, expected, report):
    replies = {"a": lambda n: [ack(C, n)], "r": lambda n: [ack(C, n, [1])], "-": lambda n: []}
    totals = report(timed(*[(step * n, transfer(mail(n, 9), n) + [ack(B, n)] + replies[answer](n))
                            for n, answer in enumerate(answers)]))[1]
    assert [(item["id"], seconds(item["from"]) / step, seconds(item["to"]) / step)
            for item in totals["silences"]] == [("10.0.0.3", *period) for period in expected]


def test_the_busy_day(report, tmp_path):
    capture = impgen("simulate", ROOT / "scenarios/busy-day.ini", "--seed", 7)
    mails, totals = report(capture)
    assert [totals["mails_" + key] for key in ("confirmed", "partial", "unconfirmed")] == [333, 7, 13]
    assert sum(len(item.get("unconfirmed_by", [])) for item in mails) == 30
    assert report(capture, "--failed") == ([item for item in mails if item.get("failed")], totals)
    midnight = seconds("2026-01-01T00:00:00Z", 0)
    *outage, emcon = [(seconds(item["from"], midnight), seconds(item["to"], midnight))
                      for item in totals["silences"]]
    assert len(outage) == 4 and all(39600 < start < end < 42000 for start, end in outage) and emcon[0] > 80000
    text = impdump("--report", tmp_path / "capture").text
    assert "Most repairs      192.0.2.4" in text and "Slowest           192.0.2.4" in text
    assert len(text[text.index("Delivery: 333"):].splitlines()) <= 24
    assert max(map(len, text[text.index("Totals"):].splitlines())) <= 80


def test_a_transfer_that_is_dropped_while_it_waits_is_said_to_be():
    capture = radio([part for n in range(99) for part in transfer(mail(n, 9), n)])
    assert "mule.limit" in raised(capture, "--max-state", "20k")
