"""What became of each mail, in the real tshark."""
import json
import re

import pytest

from bags import deliver, lst, reply
from mails import NODES, ack, mail, transfer
from packets import Connection, datagrams, ipv4, pcap, timed, udp
from programs import CAPTURES, ROOT, fields, impgen, tshark, tshark_fields
from truth import by_receiver, verdicts

WITH_MAIL = [path for path in sorted(ROOT.glob("scenarios/*.ini"))
             if re.search("kind *= *mail", path.read_text())]


def branch(statistics, title):
    """The counts under a title of -z mule,tree, by their path."""
    lines = re.search(f"^{title}.*\n((?: .*\n)*)", statistics, re.MULTILINE)[1].splitlines()
    counts = {}
    for line in lines:
        name, count = line.split()[:2]
        if not line.startswith("  "):
            parent = name
        counts[name if name is parent else f"{parent} {name}"] = int(count)
    return counts


@pytest.mark.parametrize("scenario", WITH_MAIL, ids=lambda path: path.stem)
@pytest.mark.parametrize("seed", range(20))
def test_the_verdicts_agree_with_the_truth(scenario, seed, tmp_path):
    truth = json.loads(impgen("simulate", scenario, "--seed", seed, "-w", tmp_path / "capture"))
    names = ["mule.source_id", "mule.message_id", "mule.delivery", "mule.unconfirmed_by"]
    text = tshark("-2", "-r", tmp_path / "capture", "-Y", "mule.account", "-z", "mule,tree", "-T", "fields",
                  *(f"-e{name}" for name in names))
    rows = [line.split("\t") for line in text.splitlines() if "\t" in line]
    assert {(source, int(number)): (state, missing.split(",") if missing else [])
            for source, number, state, missing in rows} == verdicts(truth) != {}
    counts = branch(text, "By receiver: mails and their state")
    assert {key: (count, counts.get(f"{key} acknowledged", 0))
            for key, count in counts.items() if " " not in key} == by_receiver(truth)


def test_any_traffic_moves_the_clock(tmp_path):
    frames = datagrams(transfer(mail(1, 9)) + [ack(NODES[0])]) + [ipv4(17, udp(b"other", 41000))]
    (tmp_path / "capture").write_bytes(pcap(frames, times=[0, 0, 0, 600_000_000]))
    found = ["-2", "-r", tmp_path / "capture", "-Y", "mule.unconfirmed && mule.unconfirmed_by == 10.0.0.3"]
    assert len(tshark(*found).splitlines()) == 1
    assert fields(tmp_path / "capture", "mule.unconfirmed") == [["1"]]
    assert tshark(*found, "-o", "elem.quiet_time:601") == ""
    assert re.search("Warns.*no confirmation was seen", tshark(*found, "-q", "-z", "expert"), re.DOTALL)
    assert tshark_fields(tmp_path / "capture", "frame.protocols")[-1] == ["raw:ip:udp:data"]


def test_response_times(tmp_path):
    (tmp_path / "capture").write_bytes(timed(
        (0, transfer(mail(1, 9), priority=4)), (2, [ack(NODES[0])]), (7, [ack(NODES[1])]),
        (10, transfer(mail(2, 9), 2, priority=4)), (14, [ack(NODES[0], 2)])))
    text = tshark("-2", "-r", tmp_path / "capture", "-q", "-z", "mule,srt")
    assert re.findall(r"^ +\d+  (?:Priority )?(\S+) +(\d+) +(\d+)\.0+ +(\d+)\.0+", text, re.M) == [
        ("4", "1", "7", "7"), ("10.0.0.2", "2", "2", "4"), ("10.0.0.3", "1", "7", "7")]
    assert re.search(r"DELIVER +1 +0\.14", tshark("-r", CAPTURES / "example2.pcap", "-q", "-z", "imp,srt"))


def test_a_transaction_is_on_every_segment_of_its_bags(tmp_path):
    streams = [lst(deliver(1)), lst(deliver(2)), lst(reply(to=1))]
    (tmp_path / "capture").write_bytes(pcap([frame for n, data in enumerate(streams)
                                             for frame in Connection(client_port=40000 + n).whole(data, 99)]))

    def frames(condition):
        return tshark_fields(tmp_path / "capture", "frame.number", options=["-2", "-Y", condition])

    assert frames("imp.stream == 1") == frames("tcp.len > 0 && tcp.stream != 1") != frames("imp")
