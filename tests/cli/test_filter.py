"""impdump -Y. tests/tshark/test_random_filters.py compares it with tshark."""
import re

import pytest

from bags import deliver, lst, reply
from mails import NODES, ack, mail, transfer
from packets import conversation, timed
from programs import CAPTURES, contents, fields, has, impdump, json_lines, tool

# Mail 1 is confirmed by both receivers, 2 by the first, and 3 by none. The last packet ends their wait.
DAY = timed((0, transfer(mail(1, 9), 1, priority=2)), (1, [ack(node, 1) for node in NODES]),
            (60, transfer(mail(2, 9), 2, priority=4)), (62, [ack(NODES[0], 2)]),
            (120, transfer(mail(3, 9), 3, priority=6)), (5000, [ack(NODES[0], 1)]))
BAG = lst(deliver(1), deliver(2), deliver(3))


@pytest.fixture
def day(tmp_path):
    (tmp_path / "day.pcap").write_bytes(DAY)
    return tmp_path / "day.pcap"


def chosen(source, text):
    return "".join(subject[-1] for subject, in fields(source, "imf.subject", options=["-Y", text]))


@pytest.mark.parametrize("text, mails", [
    ("", "123"),
    ("mule.failed", "23"),
    ("not mule.failed", "1"),
    ('mule.delivery == "partial"', "2"),
    ("mule.delivery == partial", "2"),
    ("mule.unconfirmed_by == 10.0.0.3", "23"),
    ("mule.unconfirmed_by === 10.0.0.3", "2"),
    ("mule.unconfirmed_by != 10.0.0.2", "2"),
    ("mule.unconfirmed_by in {10.0.0.0/31, 10.0.0.2}", "3"),
    ("mule.stream in {1, 3..9}", "13"),
    ("mule.stream not in {1, 3..9}", "2"),
    ('imf.subject contains "l 2"', "2"),
    ('imf.subject contains "mail"', ""),
    ('imf.subject matches "^mail [13]$"', "13"),
    (r'imf.subject ~ r"\s2"', "2"),
    ('frame.time >= "2026-12-21 08:01:00Z"', "23"),
    ('frame.time < "2026-12-21T09:01:30+01:00"', "12"),
    ("mule.stream == 1 or mule.stream == 2 and mule.failed", "12"),
    ("(mule.stream == 1 || mule.stream == 2) && mule.failed", "2"),
    ("!mule.stream == 1 and udp.port == 2753", "23"),
    ("tcp or ipv6", ""),
])
def test_what_a_filter_chooses_in_a_file_and_in_a_pipe(text, mails, day):
    assert chosen(day, text) == chosen(DAY, text) == mails


@pytest.mark.parametrize("text, column, words", [
    ("mule.deliveri", 1, "did you mean mule.delivery"),
    ("mule.stream = 1", 13, "expected =="),
    ("mule.stream == one", 16, "a number"),
    ("mule.stream == 1 and", 21, "found the end"),
    ("(mule.failed", 13, ")"),
    ("mule.failed)", 12, "the end"),
    ("imf.subject[0:2] == 1", 12, "slices"),
    ("len(imf.subject) > 1", 1, "functions"),
    ("mule.stream + 1 == 2", 13, "arithmetic"),
    ("ip.src == ip.dst", 11, "two fields"),
    ('imf.subject matches "("', 21, "regular expression"),
    ('imf.subject == "Grüße" and “', 28, "curly"),
    ('imf.subject == "open', 16, "never closed"),
    ("mule.stream contains 1", 13, "no text"),
    ("mule.stream in {1 2}", 19, "comma"),
    ("ip.src == 10.0.0.256", 11, "IPv4"),
    ('frame.time > "2026-02-30"', 14, "a time"),
    ("(" * 101 + "mule" + ")" * 101, 101, "limit of 100"),
    ("!" * 50000 + "mule", 101, "limit of 100"),
], ids=lambda value: str(value)[:30])
def test_a_mistake_is_refused_with_its_column(text, column, words):
    done = impdump("-Y", text, data=DAY, status=2)
    first, excerpt, mark = done.errors.splitlines()
    assert first.startswith(f"impdump: -Y: column {column}: ") and words in first and done.text == ""
    assert excerpt[mark.index("^"):][:1] == text[column - 1:column]


def test_the_deepest_and_a_very_long_filter_work(day):
    assert chosen(day, "imp or mule and (" * 100 + "mule.failed" + ")" * 100) == "23"
    assert chosen(day, " or ".join(f"mule.stream == {n}" for n in range(3, 3000))) == "3"


def test_totals_cover_the_chosen_mails(day):
    *mails, totals = json_lines("--report", "-Y", "mule.stream <= 2", day)
    assert [one["index"] for one in mails] == [1, 2]
    has(totals, mails=2, mails_confirmed=1, mails_partial=1, mails_unconfirmed=0, left_out=1,
        filter="mule.stream <= 2")
    assert [(row["id"], row["mails"], row["confirmed"]) for row in totals["receivers"]] == [
        ("10.0.0.2", 2, 2), ("10.0.0.3", 2, 1)]
    assert re.search("Left out.* 1,", impdump("--report", "-Y", "mule.stream <= 2", day).text)


def test_a_filter_that_takes_all_changes_nothing():
    for path in sorted(CAPTURES.glob("*.pcap")):
        for form in (["-V"], ["-T", "summary"], ["-T", "json"], ["--check"], ["-T", "smtp"]):
            plain, filtered = (tool("impdump", *form, *more, path) for more in ([], ["-Y", "frame.number"]))
            assert (filtered.stdout, filtered.returncode) == (plain.stdout, plain.returncode), (path, form)


def test_only_a_chosen_mail_warns(day):
    assert impdump("--strict", "-T", "summary", "-Y", "mule.stream == 1", day, status=0).errors == ""
    done = impdump("--strict", "-T", "summary", "-Y", "mule.stream == 2", day, status=1)
    assert done.errors.count("mule.unconfirmed") == 1


def test_extract_and_smtp_take_the_filter(day, tmp_path):
    impdump("--extract", tmp_path / "out", "-Y", "mule.failed", day, status=0)
    assert contents(tmp_path / "out") == [mail(2, 9), mail(3, 9)]
    assert re.findall("Subject: (.*)\r", impdump("-T", "smtp", "-Y", "!mule.failed", day).text) == ["Mail 1"]


def test_the_notation_counts_what_it_cannot_spell():
    done = impdump("-T", "notation", "-Y", "imf", data=mail(1, 9))
    assert done.text == "" and "left out of the notation" in done.errors


def test_each_message_of_a_bag_is_tested_alone():
    assert fields(BAG, "imp.transaction", options=["-Y", "imp.transaction != 2"]) == [["1"], ["3"]]
    both = "imp.transaction == 1 and imp.transaction == 3"
    assert fields(BAG, "imp.transaction", options=["-Y", both]) == []
    assert len(impdump("-T", "summary", "-Y", "imp.transaction == 2", data=BAG).text.splitlines()) == 1
    line, = json_lines("-Y", "imp.transaction == 2", data=BAG)
    assert [message["transaction"] for message in line["message"]] == [2]


def test_the_report_keeps_a_chosen_requests_reply():
    capture = conversation(BAG, lst(reply(to=2)))
    transaction, totals = json_lines("--report", "-Y", "imp.transaction == 2", data=capture)
    assert (transaction["outcome"], totals["transactions"], totals["left_out"]) == ("success", 1, 2)


def test_errors_in_what_was_left_out_are_not_hidden():
    done = impdump("-T", "summary", "-Y", "imp.transaction == 1",
                   data=lst(deliver(1), deliver(2, doc=b"\x02\x07")), status=1)
    assert "errors in what the filter left out: 1" in done.errors and len(done.text.splitlines()) == 1


def test_a_regular_expression_that_is_given_up_is_counted():
    costly = b"From: a@b.example\r\nSubject: " + b"a" * 60 + b"!b\r\n\r\n"
    assert "given up" in impdump("-Y", 'imf.subject ~ "^(a|aa)+b$"', data=costly, status=1).errors


def test_packets_that_match_and_get_no_line_are_counted(day):
    for options in [("-T", "summary"), ("-w", day.with_suffix(".pcapng"))]:
        done = impdump("-Y", "p_mul.pdu_type == 1", *options, day, status=0)
        assert done.text == "" and "no message, but P_MUL packets: 4" in done.errors
    for options in [("-e", "p_mul.pdu_type"), ()]:
        assert "no message" not in impdump("-Y", "p_mul.pdu_type == 1", *options, day, status=0).errors
