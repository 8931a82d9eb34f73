"""impgen receive, on loopback."""
import random
import re
import select
import time
import zlib

import pytest

from mails import NODES, address, cdt, damaged, data_pdus, discard, fletcher, mail, payload, transfer, wrap
from programs import impgen, tool
from stations import NODE, hear, kill, receiving, send, start, stored, udp
from x400 import INPUTS

# Where a test expects no request for repairs, none comes because the machine was slow.
PATIENT = ("--ack-delay", 600)


def whole(message, number=1, size=200):
    parts = data_pdus(message, number, size)
    return [address(len(parts), number), *parts]


def is_silent(link, station):
    """Whether the Ack of a new message is the first to come."""
    send(link, station, *whole(b"probe", 999))
    return hear(link) == (999, [])


def test_it_asks_for_what_is_missing(tmp_path):
    pdus = transfer(mail(1, 1500))
    with receiving(tmp_path) as station, udp() as link:
        send(link, station, pdus[0], pdus[1], damaged(pdus[2]), pdus[3], *pdus[7:])
        assert hear(link) == (1, [2, 4, 0, 6]) and stored(tmp_path) == []
        send(link, station, pdus[6], pdus[5], pdus[4], pdus[2])
        assert hear(link) == (1, []) and stored(tmp_path) == [payload(mail(1, 1500))]
    assert "1 stored" in station.errors and "1 unsound" in station.errors


def test_data_may_come_before_the_address(tmp_path):
    first, *rest = transfer(mail(1))
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        send(link, station, *rest, first)
        assert hear(link) == (1, []) and stored(tmp_path) == [payload(mail(1))]


def test_a_total_that_counts_only_a_repair_ends_nothing(tmp_path):
    pdus = transfer(mail(1))
    with receiving(tmp_path) as station, udp() as link:
        send(link, station, address(2), pdus[1], pdus[2])
        assert hear(link) == (1, [3])
        send(link, station, *pdus[3:])
        assert hear(link) == (1, []) and stored(tmp_path) == [payload(mail(1))]


def test_an_address_that_fits_both_checksums_does_not_choose_the_acks(tmp_path):
    assert address(1) == address(1, checksum=fletcher)
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        send(link, station, *whole(b"one"))
        assert hear(link) == (1, [])


BROKEN = wrap(damaged(zlib.compress(mail(1))))
BOMB = cdt(bytes(200_000))


@pytest.mark.parametrize("message, content, suffix, remark", [
    (cdt(payload(), explicit=False, indefinite=True), payload(), ".mule", ""),
    (cdt(INPUTS["plain"], kind=2), INPUTS["plain"], ".p1", ""),
    (INPUTS["plain"], INPUTS["plain"], ".p1", ""),
    (cdt(b"anything", kind=0), b"anything", ".bin", ""),
    (b"0" + b"not BER " * 99, b"0" + b"not BER " * 99, ".bin", ""),
    (BROKEN, BROKEN, ".cdt", "has a damaged zlib stream"),
    (BOMB, BOMB, ".cdt", "would inflate past --max-size"),
    (cdt(b"x", algorithm=9), cdt(b"x", algorithm=9), ".cdt", "is not compressed with zlib"),
], ids="mule x400 bare-x400 type-0 text damaged bomb algorithm".split())
def test_it_takes_any_payload(message, content, suffix, remark, tmp_path):
    with receiving(tmp_path, "--max-size", "100k", *PATIENT) as station, udp() as link:
        send(link, station, *whole(message))
        assert hear(link) == (1, [])
    [path] = tmp_path.glob("[!.]*")
    assert (path.read_bytes(), path.suffix) == (content, suffix) and path.name.startswith("10.0.0.1-1-")
    assert remark in station.errors and ("not inflated" in station.errors) == bool(remark)


def test_a_message_is_stored_once_even_after_a_restart(tmp_path):
    pdus = transfer(mail(1))
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        for sent in (pdus, pdus, pdus[:1]):
            send(link, station, *sent)
            assert hear(link) == (1, [])
        assert "another receiver" in tool("impgen", "receive", "--listen", "127.0.0.1:0", "--id", NODE,
                                          "--spool", tmp_path, status=2).errors
    [path] = tmp_path.glob("[!.]*")
    path.unlink()
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        send(link, station, *pdus)
        assert hear(link) == (1, []) and stored(tmp_path) == []
    assert "0 stored, 1 stored before" in station.errors


def test_messages_with_one_id_are_not_mixed(tmp_path):
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        send(link, station, *whole(b"a" * 400)[:2])
        for expiry, letter in ((1, b"b"), (2, b"c")):
            send(link, station, address(2, expiry=expiry), *data_pdus(letter * 400)[::-1])
            assert hear(link) == (1, [])
        # Here only the data shows that it is another message.
        send(link, station, data_pdus(b"d" * 400, 2)[0], *whole(b"e" * 400, 2)[::-1])
        send(link, station, *whole(b"e" * 400, 2)[1:])
        assert hear(link) == (2, [])
    assert stored(tmp_path) == [b"b" * 400, b"c" * 400, b"e" * 400]
    assert "another message has come with its ID" in station.errors


def test_what_is_for_others_or_ended_is_not_stored(tmp_path):
    first, *rest = transfer(mail(1))
    with receiving(tmp_path, *PATIENT) as station, udp() as link:
        send(link, station, address(1, 2, NODES[1:]), *data_pdus(b"theirs", 2))
        send(link, station, first, rest[0], discard(), *rest[1:], address(2, 3))
        assert is_silent(link, station)
    assert stored(tmp_path) == [b"probe"]
    for said in ("1 of 10.0.0.1 is not acknowledged: its sender has ended it", "2 not wanted",
                 "3 of 10.0.0.1 is not acknowledged: it is incomplete", "2 not acknowledged"):
        assert said in station.errors


@pytest.mark.parametrize("options, file_size, said", [
    (["--max-size", 1000], None, "larger than --max-size"), ([], 1000, "could not be stored")])
def test_what_is_not_stored_is_not_acknowledged(options, file_size, said, tmp_path):
    with receiving(tmp_path, *options, *PATIENT, file_size=file_size) as station, udp() as link:
        send(link, station, *whole(bytes(1001)))
        assert is_silent(link, station)
    assert stored(tmp_path) == [b"probe"] and said in station.errors


def test_the_quietest_message_goes_at_the_state_limit(tmp_path):
    with receiving(tmp_path, "--max-state", "100k", *PATIENT) as station, udp() as link:
        for number in (1, 2, 3):
            send(link, station, *whole(bytes(40_001), number, 40_000)[:2])
            assert is_silent(link, station)
        send(link, station, *(whole(bytes(40_001), number, 40_000)[2] for number in (1, 3)))
        assert hear(link) == (3, [])
    assert re.findall(r"message (\d) .* dropped at --max-state", station.errors) == ["1"]


def test_under_emcon_it_stores_at_once_and_answers_later(tmp_path):
    began = time.monotonic()
    with receiving(tmp_path, "--emcon", 1.5) as station, udp() as link:
        send(link, station, *whole(b"one"), address(2, 2))
        assert sorted([hear(link), hear(link)]) == [(1, []), (2, [1, 2])]
        assert time.monotonic() - began >= 1.5 and stored(tmp_path) == [b"one"]


def test_a_seed_fixes_what_is_lost(tmp_path):
    def missing(seed):
        with receiving(tmp_path, "--loss", "30%", "--seed", seed) as station, udp() as link:
            send(link, station, *data_pdus(bytes(60), size=1), *[address(60)] * 20)
            return hear(link)[1]

    assert missing(1) == missing(1) != missing(2) != []


def test_where_acks_go(tmp_path):
    with udp() as link, udp("127.0.0.2") as other:
        with receiving(tmp_path, "--ack-to", "%s:%d" % other.getsockname()) as station:
            send(link, station, *whole(b"one"))
            assert hear(other) == (1, [])
    with udp() as link, udp() as other:
        with receiving(tmp_path, "--ack-to", other.getsockname()[1]) as station:
            send(link, station, *whole(b"one"))
            assert hear(other) == (1, [])


def test_a_kill_loses_nothing_that_was_acknowledged(tmp_path):
    dice, acknowledged = random.Random(1), set()
    mails = {number: mail(number, 300) for number in range(1, 61)}
    for _ in range(500):
        station = start(tmp_path, *PATIENT)
        with udp() as link:
            for number in sorted(mails.keys() - acknowledged)[:8]:
                send(link, station, *transfer(mails[number], number))
            # The moment after an Ack is the one that matters most.
            select.select([link], [], [], dice.choice([0, 0.001, 0.01, 5]))
            kill(station)
            while select.select([link], [], [], 0)[0]:
                acknowledged.add(hear(link)[0])
        assert {payload(mails[number]) for number in acknowledged} <= set(stored(tmp_path))
        if len(acknowledged) == len(mails):
            break
    assert stored(tmp_path) == sorted(map(payload, mails.values()))


def test_send_and_receive_need_no_flags_to_agree(tmp_path):
    with receiving(tmp_path, "--loss", "30%", "--ack-delay", 0.05, node="127.0.0.1") as station:
        impgen("send", station.address, "--timeout", 1, "--repairs", 100, data=payload(mail(1, 20_000)))
    assert stored(tmp_path) == [payload(mail(1, 20_000))] and " 0 dropped by --loss" not in station.errors


def test_impfuzz_leaves_it_standing(tmp_path):
    with receiving(tmp_path / "spool", "--max-size", "1M", node="192.0.2.2") as station:
        done = tool("impfuzz", "run", "--udp", station.address, "--runs", 150, "-o", tmp_path / "out",
                    status=0)
    assert "150 runs" in done.errors and len(stored(tmp_path / "spool")) > 20


@pytest.mark.parametrize("wrong", [
    ["--id", "bravo"], ["--emcon", "-1"], ["--loss", "lots"], ["--ack-to", "0"], ["--ack-to", "[::1]:9"],
    ["--ttl", "256"], ["--interface", "no-such-link"]], ids=" ".join)
def test_misuse(wrong, tmp_path):
    assert wrong[0] in tool("impgen", "receive", "--listen", "127.0.0.1:0", "--id", NODE, "--spool", tmp_path,
                            *wrong, status=2).errors
