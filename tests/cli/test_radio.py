"""P_MUL on bad links."""
import random
import struct

import pytest

from mails import (NODES, SOURCE, ack, address, cdt, damaged, data_pdus, discard, fletcher,
                   internet_checksum, mail, payload, pdu, transfer)
from packets import START, datagrams, ipv4, pcap, radio, udp
from programs import contents, diagnostics, fields, impdump, json_lines, vocabulary
from radio_cases import CASES, COUNT, a, b

NOTES = {name for name, (_, traits) in vocabulary().items() if "note" in traits}


def report(pdus):
    return json_lines("--report", data=radio(pdus))


@pytest.mark.parametrize("name", CASES)
def test_case(name, tmp_path):
    capture, mails, faults = CASES[name]
    found = json_lines("--check", "--extract", tmp_path, data=capture)
    assert contents(tmp_path) == mails
    assert {item["name"] for line in found for item in line["diagnostics"]} - NOTES == faults


@pytest.mark.parametrize("seed", range(40))
def test_no_wrong_mail_and_no_missing_one(seed, tmp_path):
    rng = random.Random(seed)
    checksum = rng.choice([internet_checksum, fletcher])
    air, sent, arrived = [], [], []
    for number in range(12):
        content = mail(f"{seed}-{number}", rng.choice([5, 300, 2000]))
        message = cdt(payload(content), explicit=rng.random() < .5, indefinite=rng.random() < .5)
        parts = data_pdus(message, number, rng.randint(60, 500), checksum=checksum)
        whole = True
        for part in [address(len(parts), number, checksum=checksum), *parts]:
            fates = rng.choices(["good", "lost", "damaged"], [8, 1, 2], k=rng.randint(1, 3))
            air += [part if fate == "good" else
                    damaged(part, rng.randrange(len(part)), 1 << rng.randrange(8))
                    for fate in fates if fate != "lost"]
            whole &= "good" in fates or part not in parts
        sent.append(content)
        arrived += [content] if whole else []
    rng.shuffle(air)
    impdump("--extract", tmp_path, data=radio(air))
    out = contents(tmp_path)
    assert len(out) == len(set(out))
    assert set(arrived) <= set(out) <= set(sent)


def test_an_incomplete_mail_shows_what_it_can(tmp_path):
    path = tmp_path / "capture"
    path.write_bytes(radio(a[:3] + a[5:-1] + [ack(NODES[0], missing=(3, 0, 4))]))
    expected = [[str(COUNT - 2), "1", "a@alpha.example", "Mail 1", f"3-4 {COUNT}"]]
    names = ("frame.number", "mule.incomplete", "mule.from", "imf.subject", "mule.account.missing")
    assert fields(path, *names) == expected
    assert fields(path.read_bytes(), *names) == expected


@pytest.mark.parametrize("pdus, outcome, missing", [
    ([address(COUNT)], "incomplete", f"1-{COUNT}"),
    (a[2:4], "incomplete", "1 and perhaps more"),
    ([address(99)] + a[1:-1], "incomplete", str(COUNT)),
    (a[:2] + [discard()], "discarded", f"2-{COUNT}"),
    ([address(COUNT, expiry=START - 1)] + a[1:-1], "expired", str(COUNT)),
])
def test_what_is_missing(pdus, outcome, missing):
    record = report(pdus)[0]
    assert (record["outcome"], record["missing"]) == (outcome, missing)


def test_repeats_link_to_the_first():
    rows = fields(radio(a * 3), "mule.pdu.repeat_of")
    assert [row for row in rows if row != [""]] == [[str(n + 2)] for n in range(COUNT)] * 2


def test_the_account_of_each_destination():
    nodes = [SOURCE + n for n in range(1, 4)]
    pdus = [address(COUNT, nodes=nodes)] + a[1:] + [ack(nodes[0]), ack(nodes[1], missing=(2, 4, 0, 5, 2))]
    record, totals = report(pdus + a[1:3])
    assert [(node["state"], node.get("lacks")) for node in record["destinations"]] == [
        ("acknowledged", None), ("partial", "2 4-5"), ("silent", None)]
    assert totals["octets_repeated"] == len(a[1]) + len(a[2])
    assert totals["seconds_repeated"] == pytest.approx(totals["octets_repeated"] * 8 / 9600)
    assert {node["state"] for node in report(a + [address(COUNT, nodes=[])])[0]["destinations"]} == {
        "implied"}


def test_a_reused_id_gets_its_own_account():
    first, second, _ = report(a + [ack(NODES[0])] + [address(COUNT, nodes=[9])] + b[1:])
    assert [node["id"] for node in first["destinations"]] == ["10.0.0.2", "10.0.0.3"]
    assert [node["id"] for node in second["destinations"]] == ["0.0.0.9"]
    assert first["pdus_repeated"] == second["pdus_repeated"] == 0


def test_a_pipe_gives_the_same_report_as_a_file(tmp_path):
    capture = CASES["ID used again after a loss"][0]
    (tmp_path / "capture").write_bytes(capture)
    assert json_lines("--report", tmp_path / "capture") == json_lines("--report", data=capture)


def test_every_pdu_type():
    names = struct.pack(">II", SOURCE, 5)
    pdus = [pdu(4, 2, names + struct.pack(">IIII", START, 0xEF010102, *NODES)),
            *(pdu(kind, 0, names + struct.pack(">I", 7)) for kind in (5, 6, 7)),
            ack(NODES[0], tail=struct.pack(">Q", 2**63))]
    lines = json_lines(data=radio(pdus), status=0)
    assert [line["summary"].split()[0] for line in lines] == [
        "Announce", "Request", "Reject", "Release", "Ack"]
    assert [entry["dest_id"] for entry in lines[0]["dest_entry"]] == ["10.0.0.2", "10.0.0.3"]
    assert (lines[0]["ann_mc_group"], lines[1]["mc_group"]) == (0xEF010102, 7)
    assert lines[4]["timestamp"] == str(2**63)


def test_other_content_is_named_and_is_no_error(tmp_path):
    done = impdump("-T", "summary", "--extract", tmp_path, status=0,
                   data=radio(data_pdus(cdt(b"\xa0\0", kind=3))))
    assert "P3 content" in done.text and contents(tmp_path) == [b"\xa0\0"]


def test_the_heuristic_leaves_other_protocols_alone():
    rng = random.Random(1)
    plausible = [struct.pack(">HBB", 60, 0, rng.randrange(4)) + rng.randbytes(56) for _ in range(999)]
    frames = datagrams(plausible + [bytes(60), b"\xff" * 60], port=5000)
    frames.append(ipv4(17, udp(b"a DNS query from our port", 53, 2753)))
    assert impdump(data=pcap(frames), status=0).text == ""


@pytest.mark.plain
def test_a_million_unfinished_transfers_keep_to_the_state_limit(tmp_path):
    template = datagrams([pdu(0, 2, bytes(40), checksum=lambda _: 0)])[0]
    flood = [template[:40] + struct.pack(">I", n) + template[44:] for n in range(1_000_000)]
    path = tmp_path / "capture"
    path.write_bytes(pcap(flood + datagrams(a)))
    done = impdump("--max-state", "32M", "--check", "--extract", tmp_path / "out", path,
                   memory=96 << 20)
    assert contents(tmp_path / "out") == [mail(1)]
    assert done.text.count("mule.incomplete") == 1_000_000
    assert "--max-state" in done.text


def test_the_oldest_state_goes_first():
    halves = [part for n in range(40) for part in transfer(mail(n), n)[:3]]
    capture = radio(halves + transfer(mail(39), 39)[3:] + transfer(mail(0), 0)[3:])
    dropped = [item["text"] for item in diagnostics(capture, "--max-state", "20k")
               if item["name"] == "mule.limit"]
    assert "message 0," in dropped[0]
    assert fields(capture, "mule.pdus", "mule.message_id", options=["--max-state", "20k"]).count(
        [str(COUNT), "39"]) == 1
