"""The capture's own faults are never put down to the network, and what is not read is said."""
import random
import re
import struct

import pytest

from bags import deliver, lst
from link_cases import PACKETS, PDUS, ipv4_fragments
from mails import NODES, ack, data_pdus, mail, transfer
from packets import (ACK, FIN, RST, START, Connection, datagrams, ipv4, ipv6, pcap, pcapng, records_of, timed,
                     udp)
from programs import CASE_FILES, ROOT, contents, fields, has, impdump, impgen, json_lines, raised
from wrappers import ON_ETHERNET, ethernet, exported, gre, over_udp, vlan, wifi

FILES = CASE_FILES / "captures"
B, C = NODES


def totals_of(*arguments, **options):
    return json_lines("--report", *arguments, **options)[-1]


@pytest.mark.parametrize("name, mails, duplicates", [
    ("span-twice.pcap", 1, 5), ("any-bridge.pcap", 1, 11), ("merged-two-points.pcapng", 1, 11),
    ("ring/cap*", 3, 0), ("ack-before-address.pcapng", 1, 0), ("half-in-vxlan.pcap", 2, 0),
    ("acks-in-vxlan.pcap", 1, 0), ("erspan2.pcap", 1, 0), ("snap.pcap", 1, 0), ("radiotap.pcap", 1, 0),
    ("udp-gso.pcap", 1, 0), ("custom-block.pcapng", 1, 0), ("macos-lo6.pcap", 1, 0), ("padded.pcap.gz", 3, 0),
])
def test_a_perfect_transfer_is_told_as_one(name, mails, duplicates):
    paths = sorted(FILES.glob(name))
    *found, totals = json_lines("--report", *paths)
    has(totals, mails=mails, mails_complete=mails, mails_confirmed=mails, pdus_repeated=0,
        capture_duplicates=duplicates, passed_over={}, unmatched_acks=None)
    assert not any("lost" in item or item.get("delay", 0) < 0 for item in found)
    assert impdump("--report", "--strict", *paths, status=0).errors == ""


@pytest.mark.parametrize("name, expected", [
    ("merged-tcp-twice.pcapng", ["DELIVER"]), ("stale-rst.pcap", ["DELIVER"]),
    ("tcp-port-reuse-no-syn.pcap", ["DELIVER", "ACKNOWLEDGE"]),
    ("tcp-reordered-no-syn.pcap", ["DELIVER", "ACKNOWLEDGE"]),
    ("http-from-45-to-80.pcap", []), ("other-udp-from-2752.pcap", []),
])
def test_each_message_once_and_nothing_that_is_not_ours(name, expected):
    done = impdump("-e", "imp.operation", "--strict", FILES / name, status=0)
    assert done.text.split() == expected and "-port" not in done.errors


def test_frame_numbers_fragments_and_filters():
    assert fields(FILES / "custom-block.pcapng", "frame.number", "mule.subject") == [["3", "Weather report"]]
    assert fields(FILES / "frag6-nh.pcap", "mule.subject") == [["Weather report"]]
    assert fields(FILES / "macos-lo6.pcap", "mule.subject", options=["-f", "udp"]) == [["Weather report"]]
    has(totals_of("-f", "ether src 02:00:00:00:00:02", FILES / "mixed.pcapng", status=0), mails=1,
        passed_over={"unfit_filter": 1})
    impdump("-f", "ether src 02:00:00:00:00:02", data=pcap(PACKETS), status=2)


def test_a_snap_length_is_no_loss():
    found, totals = json_lines("--report", FILES / "snap96-chart.pcap", status=1)
    has(found, cut="1-7", missing=None, delivery="confirmed")
    assert totals["passed_over"] == {"snap_length": 7}
    short = data_pdus(bytes(30), size=10)[2]
    capture = pcap(datagrams([PDUS[0], PDUS[1], PDUS[4], short, PDUS[1]]), snap=100)
    has(json_lines("--report", data=capture)[0], cut="1 4", missing=f"2 5-{len(PDUS) - 1}", pdus_repeated=1)


def test_a_port_filter_is_named_as_the_cause_of_lone_fragments():
    done = impdump("--report", FILES / "first-fragments-only.pcap", status=1)
    assert "later fragments" in done.errors and "port filter" in done.errors and "never seen" not in done.text
    lossy = [part for n, pdu in enumerate(PDUS) for part in ipv4_fragments(n, pdu)[:-1 if n == 2 else None]]
    errors = impdump("--check", data=pcap(lossy)).errors
    assert "3 frames not read" in errors and "port filter" not in errors


def sent(times, numbers, interfaces=None, wraps=None):
    """An Address PDU and Data 1 and 2 at a radio's pace, then Data 2 again, at each of these times."""
    pdus = PDUS[:3] + PDUS[2:3] * len(times)
    frames = [wrap(ipv4(17, udp(pdu), number=number))
              for pdu, number, wrap in zip(pdus, numbers, [ethernet] * 3 + (wraps or [ethernet] * 9))]
    return pcapng([(round((START + time) * 1e6), interface, frame) for time, interface, frame
                   in zip([-0.4, -0.2, 0, *times], [0] * 3 + (interfaces or [0] * 9), frames)])


@pytest.mark.parametrize("capture, duplicates, repeats, doubtful", [
    (sent([0.00002], [1, 2, 3, 3]), 1, 0, 0), (sent([3], [1, 2, 3, 3]), 1, 0, 0),
    (sent([0.00002], [1, 2, 3, 4]), 0, 1, 0), (sent([0.1], [1, 2, 3, 4], [1]), 0, 1, 0),
    (sent([60], [1, 2, 3, 3]), 0, 1, 1), (sent([60], [1, 2, 3, 3], [1]), 1, 0, 0),
    (sent([0.00002], [0] * 4), 1, 0, 0), (sent([0.005], [0] * 4), 1, 0, 0), (sent([0.1], [0] * 4), 0, 1, 1),
    (sent([1], [0] * 4), 0, 1, 0), (sent([1], [777] * 4), 0, 1, 0),
    (sent([1], [0] * 4, [1]), 1, 0, 0), (sent([1], [0] * 4, wraps=[vlan]), 1, 0, 0),
    (sent([1, 2, 3], [0] * 6, [0, 1, 1]), 2, 1, 0), (sent([60, 61], [0] * 5, [1, 1]), 0, 2, 0),
], ids=lambda value: "" if isinstance(value, bytes) else None)
def test_captured_twice_or_sent_twice(capture, duplicates, repeats, doubtful):
    totals = totals_of(data=capture)
    assert (totals["capture_duplicates"], totals["pdus_repeated"], totals.get("repeats_in_doubt", 0)) == (
        duplicates, repeats, doubtful)
    assert ("cannot be told" in impdump("--report", data=capture).text) == bool(doubtful)


def test_fragments_that_are_seen_twice_are_no_loss():
    frames = [part for n, pdu in enumerate(PDUS) for part in ipv4_fragments(n + 1, pdu) for _ in range(2)]
    has(totals_of(data=pcap(frames, step=20)), pdus_repeated=0, passed_over={},
        capture_duplicates=len(frames) // 2)


BAGS = [lst(deliver(1)), lst(deliver(2))]
LINK = Connection()


@pytest.mark.parametrize("frames, expected", [
    (LINK.whole(BAGS[0]) * 2, [1]),
    (LINK.whole(BAGS[0]) + LINK.whole(BAGS[1]), [1, 2]),
    (LINK.opening() + LINK.pieces(BAGS[0], 99) + Connection(first=2**31).pieces(BAGS[1], 99), [1, 2]),
    (LINK.pieces(BAGS[0] + BAGS[1], 99)[::-1], [1, 2]),
    ([LINK.segment(len(BAGS[0]), BAGS[1]), LINK.segment(0, BAGS[0])], [2, 1]),
    (LINK.opening() + [LINK.segment(-1, b"\0")] + LINK.pieces(BAGS[0], 99), [1]),
    *[(LINK.opening() + [LINK.segment(0, BAGS[0][:99]), LINK.segment(at, flags=flags),
                         LINK.segment(99, BAGS[0][99:200]), LINK.segment(200, BAGS[0][200:])], [1])
      for at, flags in [(150, RST), (2**30, RST | ACK), (-5000, FIN | ACK)]],
    (Connection(port=4545, client_port=45).whole(BAGS[0]), [1]),
], ids=["twice", "same first number", "far numbers", "reversed", "an earlier bag", "keepalive", "reset ahead",
        "reset far off", "stale FIN", "from port 45"])
def test_tcp(frames, expected):
    done = impdump("-e", "imp.transaction", "--strict", data=pcap(frames, step=50000), status=0)
    assert list(map(int, done.text.split())) == expected


def bag_at(place):
    return LINK.segment(place * len(BAGS[0]), lst(deliver(place)))


def read_and_missed(frames):
    """The transactions, and for each gap how many bags it is long."""
    done = impdump("-e", "imp.transaction", data=pcap(frames))
    gaps = [int(size) / len(BAGS[0]) for size in re.findall(r"imp\.gap: (\d+) octets", done.errors)]
    assert done.returncode == bool(gaps)
    return sorted(map(int, done.text.split())), gaps


@pytest.mark.parametrize("order, gaps", [("2013", []), ("3021", []), ("3210", []), ("201021", []),
                                         ("30", [2]), ("402", [1, 1])])
def test_segments_from_before_the_first_that_was_captured(order, gaps):
    places = list(map(int, order))
    assert read_and_missed(map(bag_at, places)) == (sorted(set(places)), gaps)


@pytest.mark.parametrize("before, after, gaps", [([0], [], [2]), ([], [], [3]), ([0], [2, 1], [])],
                         ids=["the last", "all", "late"])
def test_a_fin_shows_that_the_last_segments_are_missing(before, after, gaps):
    frames = [*LINK.opening(), *map(bag_at, before), *LINK.closing(3 * len(BAGS[0])), *map(bag_at, after)]
    assert read_and_missed(frames) == (sorted(before + after), gaps)


def test_an_early_ack_is_matched_and_an_old_one_is_not(tmp_path):
    (tmp_path / "capture").write_bytes(timed((0, [ack(B), ack(C, 2)]), (599, PDUS + [ack(C, 1, [2])]),
                                             (700, transfer(mail(2), 2))))
    first, second, totals = json_lines("--report", tmp_path / "capture")
    assert (first["brief"], second["brief"]) == ("1/2 waiting", "0/2 waiting")
    assert totals["unmatched_acks"] == [
        {"frame": 2, "id": "10.0.0.3", "source_id": "10.0.0.1", "message_id": 2, "complete": True}]
    assert fields(tmp_path / "capture", "frame.number", "mule.stream", "mule.failed")[0] == ["1", "1", ""]
    assert len(totals_of(FILES / "acks-only.pcap")["unmatched_acks"]) == 3
    assert "not captured: 3" in impdump("-T", "summary", FILES / "acks-only.pcap").errors


def test_time_that_runs_backwards_is_told():
    capture = timed((5, PDUS), (2, [ack(B)]))
    assert f"backwards 1 time, by up to 3 s, first at frame {len(PDUS) + 1}" in impdump(data=capture).errors
    assert impdump(data=timed((5, PDUS), (4.999, [ack(B)]))).errors == ""


def nested(packet, depth):
    return packet if depth == 0 else nested(ipv4(4, packet), depth - 1)


ACKING = datagrams([ack(B)])[0]


@pytest.mark.parametrize("frame, reason", [
    (ethernet(ipv4(50, bytes(99))), "encrypted"), (over_udp(4500, b"\1" * 99), "encrypted"),
    (ethernet(bytes(99), 0x88E5), "encrypted"), (gre(0x1234, ACKING), "unknown_tunnel"),
    (over_udp(37008, b"\1\0\0\x12\1" + wifi(bytes(99), b"\x08\x41")), "encrypted"),
    (ethernet(nested(ACKING, 20)), "nesting"), (ethernet(ACKING[:15]), "damaged"),
    (ethernet(ipv4(17, bytes(64), fragment=8)), "fragments"),
    (ethernet(ACKING[:24] + b"\0\7" + ACKING[26:]), "damaged"),
    (gre(0x880B, b"\x61" + ACKING), "unknown_tunnel"), (gre(0x880B, b"\0\3" + ACKING), "unknown_tunnel"),
    (gre(0x880B, b"\0\x55" + ACKING), "encrypted"), (gre(0x880B, b"\xc0\x21\x09\1\0\4"), None),
    (ethernet(nested(ACKING, 9)), None), (ethernet(bytes(28), 0x0806), None),
    (over_udp(4500, bytes(99)), None), (over_udp(4789, b"a datagram that is in no tunnel"), None),
    (ethernet(ipv4(1, bytes(64), fragment=8)), None), (ethernet(ipv6(58, bytes(64))), None),
    (ethernet(ipv4(17, udp(bytes(999), 53)[:64], fragment=0x2000)), None),
    (ethernet(b"\x42\x42\3" + bytes(35), 38), None),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_passed_over_is_counted_and_casts_doubt(frame, reason):
    capture = pcap([*map(ethernet, PACKETS), frame], 1)
    found, totals = json_lines("--report", data=capture, status=0)
    assert totals["passed_over"] == ({reason: 1} if reason else {})
    assert found.get("in_doubt") == (True if reason else None)
    done = impdump("-T", "summary", "--strict", data=capture, status=int(bool(reason)))
    assert (f"the first is frame {len(PDUS) + 1}" in done.errors) == bool(reason)


def test_only_later_frames_cast_doubt_and_only_on_what_is_lacking():
    sealed = ipv4(50, bytes(99))
    assert "in_doubt" not in json_lines("--report", data=pcap([sealed] + PACKETS))[0]
    confirmed = PACKETS + datagrams([ack(B), ack(C)])
    assert "in_doubt" not in json_lines("--report", data=pcap(confirmed + [sealed]))[0]


def test_a_filter_that_hides_the_acks_says_so():
    capture = pcap(PACKETS + datagrams([ack(B), ack(C)], port=2754) + [ipv4(50, bytes(99))])
    found, totals = json_lines("--report", "-f", "udp port 2753", data=capture)
    assert found["in_doubt"] and totals["passed_over"] == {"filter": 2}


def test_a_filter_that_hides_a_pdu_in_fragments_says_so():
    others = ipv4(17, udp(bytes(999), 53)[:64], fragment=0x2000)
    capture = pcap([*PACKETS[:2], *ipv4_fragments(2, PDUS[2]), others, *PACKETS[3:]])
    found, totals = json_lines("--report", "-f", "ip[6:2] & 0x3fff == 0", data=capture)
    assert totals["passed_over"] == {"filter": 1} and found["in_doubt"]


def test_advice_on_ports_is_given_only_where_it_fits():
    unchecked = pcap(datagrams(transfer(mail(1), checksum=lambda _: 0), port=5000))
    assert "--udp-port 5000" in impdump(data=unchecked).errors
    assert "--tcp-port 4545" in impdump("--no-heuristics",
                                        data=pcap(Connection(port=4545).whole(BAGS[0]))).errors
    assert "-port" not in impdump(data=pcap(datagrams([b"hello"], port=5000))).errors


def test_an_answer_to_someone_elses_datagram_is_not_ours():
    asked = ipv4(17, udp(b"OPTIONS sip:a SIP/2.0\r\n\r\n", 5060, 2752))
    answered = ipv4(17, udp(b"SIP/2.0 200 OK\r\n\r\n", 2752, 5060), "10.2.0.52", "10.1.0.52")
    assert raised(pcap([asked, answered])) == set() != raised(pcap([answered]))
    assert fields(pcap([ipv4(17, udp(ack(B)[:-1] + b"\7", 50000, 2754))]), "p_mul.checksum_bad") == [["1"]]


def test_exported_streams(tmp_path):
    capture = pcap([exported(b"imp", BAGS[0][:99]), exported(b"imp", BAGS[0][99:] + BAGS[1])], 252)
    assert fields(capture, "imp.transaction") == [["1"], ["2"]]
    impdump("--extract", tmp_path, data=pcap([exported(b"data", pdu, (24, struct.pack(">I", 3)),
                                                       (26, struct.pack(">I", 2753))) for pdu in PDUS], 252))
    assert contents(tmp_path) == [mail(1)]


def judged(*paths):
    *mails, totals = json_lines("--report", *paths)
    keys = ("delivery", "unconfirmed_by", "outcome", "pdus_sent", "pdus_repeated", "octets_sent", "subject")
    return ({(item["source_id"], item["message_id"]): [item.get(key) for key in keys] for item in mails},
            [(row["id"], row["mails"], row["confirmed"], row["repair_requests"])
             for row in totals["receivers"]],
            totals["passed_over"], totals.get("unmatched_acks"))


@pytest.mark.parametrize("seed", range(30))
def test_no_way_of_capturing_changes_a_verdict(seed, tmp_path):
    dice = random.Random(seed)
    name = "busy-day" if seed < 2 else dice.choice(["emcon", "relay-bounce"])
    plain = impgen("simulate", ROOT / f"scenarios/{name}.ini", "--seed", seed)
    wraps = dice.sample(sorted(ON_ETHERNET), dice.randint(1, 4))
    skew = dice.choice([0, 1, -1]) * dice.randint(1, 8_000_000)
    lag, share = dice.choice([20, 900, 100_000, 2_000_000]), dice.choice([0, 0.3, 1])
    interface = dice.randrange(2)
    records = []
    for time, frame in records_of(plain):
        packet = frame[14:]
        # The Acks are taken at another point, with another clock.
        time += skew * (packet[31] == 1)
        records.append((time, 0, ON_ETHERNET[dice.choice(wraps)](packet)))
        if dice.random() < share:
            packet = packet[:8] + bytes([packet[8] - dice.randrange(2)]) + packet[9:]
            records.append((time + lag, interface, ON_ETHERNET[dice.choice(wraps)](packet)))
    records.sort(key=lambda record: record[0])
    cuts = [0, *sorted(dice.sample(range(1, len(records)), dice.randrange(12))), len(records)]
    for number, (start, end) in enumerate(zip(cuts, cuts[1:])):
        (tmp_path / f"cap{number}").write_bytes(pcapng(records[start:end]))
    (tmp_path / "plain").write_bytes(plain)
    assert judged(*sorted(tmp_path.glob("cap*"))) == judged(tmp_path / "plain")
