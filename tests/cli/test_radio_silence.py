"""Many transfers that wait for Acks. With a small state limit, most sleep in a temporary file."""
import json
import random

import pytest

from mails import NODES, SOURCE, ack, address, discard, mail, notification, transfer
from packets import START, timed
from programs import ENVIRONMENT, has, impdump

MAILS = 600
SMALL = ("--max-state", "1M")  # 16 transfers stay awake


def answers(number, dice):
    """What follows a mail after the silence, and the delivery that this makes."""
    again = transfer(mail(number, 150), number)
    return dice.choice([
        ([], "unconfirmed"),
        ([ack(NODES[0], number)], "partial"),
        ([ack(node, number) for node in NODES], "confirmed"),
        ([ack(node, number, source=node) for node in NODES], "confirmed"),
        ([ack(NODES[0], number, missing=[1]), *again], "unconfirmed"),
        ([discard(number)], "unconfirmed"),
    ])


@pytest.fixture(scope="module")
def silence(tmp_path_factory):
    dice = random.Random(142)
    later = {number: answers(number, dice) for number in dice.sample(range(1, MAILS + 1), MAILS)}
    bursts = [(number, transfer(mail(number, 150), number)) for number in range(1, MAILS + 1)]
    bursts += [(10_000 + place, pdus) for place, (pdus, _) in enumerate(later.values())]
    bursts += [(20_000, transfer(notification(MAILS), 1, source=SOURCE + 9))]
    path = tmp_path_factory.mktemp("silence") / "radio.pcap"
    path.write_bytes(timed(*bursts))
    return path, {**{number: state for number, (_, state) in later.items()}, MAILS: "bounced"}


def report(path, *options):
    done = impdump("--report", "-Tjson", *options, path, status=0)
    assert "dropped" not in done.errors
    return [json.loads(line) for line in done.text.splitlines()]


def test_each_verdict_is_right_after_a_long_silence(silence):
    path, expected = silence
    *mails, totals = report(path, *SMALL)
    assert {found["index"]: found["delivery"] for found in mails[:MAILS]} == expected
    has(totals, mails=MAILS + 1, unmatched_acks=None)
    assert [*mails, totals] == report(path)


def test_one_pass_gives_the_same_warnings(silence):
    small, usual = (sorted(impdump("--check", *options, silence[0]).text.splitlines())
                    for options in (SMALL, ()))
    assert small == usual and len(usual) > MAILS // 2


def test_no_temporary_file_is_needed(silence, monkeypatch):
    usual = report(silence[0])
    monkeypatch.setitem(ENVIRONMENT, "TMPDIR", str(silence[0] / "none"))
    assert report(silence[0], *SMALL) == usual


def test_senders_that_count_alike_are_told_apart(tmp_path):
    """More of them share each Message ID than may sleep."""
    names = [(SOURCE + 100 + sender, number) for number in (1, 2) for sender in range(90)]
    sent = [(0, transfer(mail(sum(name), 20), name[1], source=name[0])) for name in names]
    acks = [(9, [ack(node, number, source=source) for node in NODES]) for source, number in names[::2]]
    (tmp_path / "radio.pcap").write_bytes(timed(*sent, *acks))
    mails = report(tmp_path / "radio.pcap", *SMALL)[:-1]
    assert [found["delivery"] for found in mails] == ["confirmed", "unconfirmed"] * 90


def test_live_events_come_in_their_order_while_transfers_sleep():
    """Each goes quiet, and later expires. A last PDU moves the clock past all of that."""
    def expiring(number):
        parts = transfer(mail(number, 20), number)
        return [address(len(parts) - 1, number, expiry=START + 5000 - number // 7), *parts[1:]]

    capture = timed(*((number, expiring(number)) for number in range(1, MAILS + 1)),
                    (2000, [ack(NODES[0], 5)]), (9000, transfer(mail(0, 20), 0)))
    small, usual = (impdump("--check", *options, data=capture, status=0).text for options in (SMALL, ()))
    small, usual = ([line for line in text.splitlines() if "Z: " in line] for text in (small, usual))
    assert small == usual and sum("has expired" in line for line in usual) == MAILS


def test_a_report_read_once_is_the_one_read_twice(silence):
    """A filter makes impdump read the file twice."""
    once, twice = (impdump("--report", "-Tjson", *options, silence[0], status=0)
                   for options in ((), ("-Y", "mule.stream")))
    assert once.text.splitlines()[:-1] == twice.text.splitlines()[:-1]
    assert sorted(once.errors.splitlines()) == sorted(twice.errors.splitlines()) != []


def test_mails_from_a_pipe_wait_whole_for_their_verdicts(silence):
    piped = impdump("--report", "-Tjson", *SMALL, data=silence[0].read_bytes(), status=0).text.splitlines()
    mails = sorted((found for found in map(json.loads, piped) if found["type"] == "mail"),
                   key=lambda found: found["index"])
    for key in ("sender", "recipients", "subject", "size", "delivery"):
        assert [found[key] for found in mails] == [found[key] for found in report(silence[0])[:-1]]


@pytest.mark.parametrize("form", ["--check", "--report"])
def test_a_late_verdict_names_the_file_that_has_its_frame(tmp_path, form):
    for number in (1, 2):
        (tmp_path / f"{number}.pcap").write_bytes(timed((1000 * number, transfer(mail(number, 20), number))))
    done = impdump(form, tmp_path / "1.pcap", tmp_path / "2.pcap", status=0)
    warning, = (line for line in (done.text + done.errors).splitlines() if "mule.unconfirmed" in line)
    assert warning.startswith(f"{tmp_path}/1.pcap: frame 2: ")


@pytest.mark.parametrize("room", ["100k", "200k"])
def test_a_bounce_counts_though_its_verdict_has_no_room_left_for_it(tmp_path, room):
    sent = [(number, [*transfer(mail(number, 20), number), *(ack(node, number) for node in NODES)])
            for number in range(1, 31)]
    bounces = [(100 + number, transfer(notification(number), number, source=SOURCE + 9))
               for number in range(1, 31)]
    (tmp_path / "radio.pcap").write_bytes(timed(*sent, *bounces))
    lines = report(tmp_path / "radio.pcap", "--max-state", room)
    told = {line["index"] for line in lines[:-1] if "bounces" in line}
    assert any(line["type"] == "late_bounce" for line in lines) and lines[-1]["mails_bounced"] == len(told)
