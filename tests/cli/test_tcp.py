"""Bags over TCP, and transactions across connections."""
import random

import pytest

from bags import RELAY, deliver, ident, index, lst, message, reply, stamp
from packets import Connection, conversation, pcap
from programs import fields, impdump, json_lines, raised
from tcp_cases import CASES, STREAM


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    capture, transactions, faults, _ = CASES[name]
    assert fields(capture, "imp.transaction") == [[str(number)] for number in transactions]
    assert raised(capture) - {"imp.no_response"} == faults


@pytest.mark.parametrize("seed", range(10))
def test_segments_in_any_order_give_the_same_bags(seed):
    rng = random.Random(seed)
    connection = Connection(first=rng.getrandbits(32))
    cuts = [0, *sorted(rng.sample(range(1, len(STREAM)), 30)), len(STREAM)]
    frames = [connection.segment(start, STREAM[start:end + rng.randrange(20)])
              for start, end in zip(cuts, cuts[1:]) for _ in range(rng.randint(1, 2))]
    rng.shuffle(frames)
    names = ("imp.transaction", "imp.elem.name")
    assert fields(pcap(connection.opening() + frames), *names) == fields(STREAM, *names)


def test_a_capture_may_start_anywhere():
    for start in range(1, len(lst(deliver(1))), 3):
        rows = fields(pcap(Connection().pieces(STREAM, 100, start)), "imp.transaction")
        assert [row for row in rows if row != [""]][-3:] == [["2"], ["3"], ["4"]], start


def test_the_heuristic_leaves_other_protocols_alone():
    rng = random.Random(1)
    others = [b"GET / HTTP/1.1\r\n\r\n", b"\x16\x03\x01\x02\x00" + bytes(99), bytes(500),
              b"\x09\0\0\0\0\0" * 50, *(b"\x09" + rng.randbytes(99) for _ in range(2000))]
    frames = [Connection(port=8000, client_port=10000 + n).segment(0, data)
              for n, data in enumerate(others)]
    done = impdump(data=pcap(frames), status=0)
    assert done.text == "" and "no IMP or P_MUL traffic" in done.errors


def test_ports_can_be_named():
    capture = pcap(Connection(port=4545).whole(STREAM, 1))
    assert fields(capture, "imp.transaction") == []
    assert len(fields(capture, "imp.transaction", options=["--tcp-port", "4545"])) == 4


def test_each_request_meets_its_own_reply(tmp_path):
    path = tmp_path / "capture"
    requests = [deliver(1), message("PROBE", 2, {}, {}),
                message("CANCEL", 3, {"REFERENCE": ident(1)}, {})]
    replies = [reply("CANCELED", 1, number=7), reply("RESPONSE", 2, number=8),
               reply("ACKNOWLEDGE", 1, {"ERROR-CLASS": index(6)}, number=9)]
    path.write_bytes(conversation(*map(lst, requests + replies)))
    assert fields(path, "frame.number", "imp.response_in", "imp.request_in", "imp.response_time") == [
        ["4", "34", "", ""], ["10", "28", "", ""], ["16", "22", "", ""],
        ["22", "", "16", "0.006000000"], ["28", "", "10", "0.018000000"],
        ["34", "", "4", "0.030000000"]]
    assert [line.get("outcome") for line in json_lines("--report", path)] == [
        "failure", "success", "success", None]


def test_two_hops_are_one_transaction_and_a_reused_number_is_another():
    relayed = deliver(command={"TRACE": lst(stamp(), stamp(RELAY, "RELAY"))})
    later = deliver(command={"TRACE": lst(stamp(date="1980-01-01-00:00+00:00"))})
    capture = conversation(lst(deliver()), lst(relayed), lst(later))
    assert fields(capture, "imp.transaction_index") == [["1"], ["1"], ["2"]]
    first = json_lines("--report", data=capture)[0]
    assert (first["outcome"], first["request"]["sightings"]) == ("unanswered", 2)
    assert [hop["action"] for hop in first["request"]["trace"]] == ["ORIGIN", "RELAY"]
