"""Messages of P_MUL that are not MULE."""
import random
import struct

import pytest

from mails import NODES, ack, address, cdt, damaged, data_pdus, mail, payload, pdu, SOURCE, transfer
from packets import radio
from programs import CASE_FILES, contents, diagnostics, fields, impdump, raised

CASES = CASE_FILES / "radio"
TEXT = b"0800Z WIND 270 AT 14 KN\r\n" * 28
PARTS = data_pdus(TEXT)


def extracted(capture, folder):
    impdump("--extract", folder, data=capture)
    return contents(folder)


def test_texts_from_libjpmul(tmp_path):
    assert impdump("--extract", tmp_path, CASES / "libjpmul-raw-text.pcap", status=0).errors == ""
    assert contents(tmp_path) == [(CASES / "libjpmul-raw-text.txt").read_bytes(), b"hello there"]
    assert [path.name for path in sorted(tmp_path.iterdir())] == ["content-000001.txt", "content-000002.txt"]


@pytest.mark.parametrize("name, summary", [
    ("raw-png", "Content of 708 octets"), ("p772-uncompressed", "X.400 message from"),
    ("cdt-type0", "unidentified content"), ("fec-parity", "Noon position")])
def test_one_complete_message(name, summary, tmp_path):
    done = impdump("-T", "summary", "--extract", tmp_path, CASES / f"{name}.pcap", status=0)
    assert len(done.text.splitlines()) == 1 and summary in done.text and "[" not in done.text
    assert len(contents(tmp_path)) == 1


def test_a_loss_in_a_text():
    assert "lacks Data PDU 3 (" in impdump("-T", "summary", CASES / "raw-text-lost.pcap", status=1).errors


def test_compressed_content_of_another_type_is_inflated(tmp_path):
    capture = radio(data_pdus(cdt(b"High water.", kind=0)))
    assert ["High water.", "11"] in fields(capture, "mule.other.text", "mule.other.size")
    assert extracted(capture, tmp_path) == [b"High water."]


@pytest.mark.parametrize("seed", range(40))
def test_any_octets_come_out_whole_or_are_called_incomplete(seed, tmp_path):
    dice = random.Random(seed)
    content = dice.choice([b"", b"0", b"\4\1a", b"\x30\3\2\1\0", b"\xa2\x7f\x41"]) + dice.randbytes(
        dice.choice([1, 3, 200, 400, 999]))
    parts = data_pdus(content)
    lost = dice.randrange(len(parts)) if seed % 2 else None
    sent = [part for index, part in enumerate(parts) if index != lost]
    capture = radio([address(len(parts)), *dice.sample(sent, len(sent))])
    assert extracted(capture, tmp_path) == ([content] if lost is None else [])
    faults = [item["text"].split(" lacks ")[-1] for item in diagnostics(capture) if item["severity"]
              == "error"]
    assert faults == ([] if lost is None else [f"Data PDU {lost + 1}"])


@pytest.mark.parametrize("pdus, is_whole", [
    ([address(4), PARTS[0], damaged(PARTS[1]), *PARTS[2:], PARTS[1]], True),
    ([address(4), PARTS[0], damaged(PARTS[1]), *PARTS[2:]], False),
    ([*PARTS[:2], address(2), *PARTS[2:], ack(NODES[0])], True),
    ([*PARTS, ack(NODES[0])], True),
    ([*PARTS[:3], ack(NODES[0])], False),
    (PARTS, False),
    ([*PARTS[:2], ack(NODES[0], missing=[3, 4]), address(2)], False),
], ids=["repaired", "damaged", "a repair's total", "confirmed", "no short PDU", "no evidence", "asked for"])
def test_where_a_text_ends(pdus, is_whole, tmp_path):
    assert extracted(radio(pdus), tmp_path) == [TEXT] * is_whole
    assert ("mule.incomplete" in raised(radio(pdus))) != is_whole


@pytest.mark.parametrize("explicit", [False, True])
@pytest.mark.parametrize("offset", range(9))
def test_damaged_compressed_data_is_still_an_error(offset, explicit):
    parts = data_pdus(damaged(cdt(payload(mail(1)), explicit=explicit), offset, 0x44))
    impdump(data=radio([address(len(parts)), *parts]), status=1)


def with_parity(parts):
    parity = [pdu(0, len(parts) + n, struct.pack(">II", SOURCE, 1) + bytes([n]) * 200) for n in (1, 2)]
    return [address(len(parts) + 2, kind=8, fec=b"\2\1\4\2"), *parts, *parity]


def test_parity_is_no_part_of_a_message(tmp_path):
    assert extracted(radio(with_parity(PARTS)), tmp_path) == [TEXT]
    pdus = with_parity(transfer(mail(1))[1:])
    assert raised(radio(pdus + [ack(node) for node in NODES])) == {"mule.pdu.fec"}
    assert "lacks Data PDU 2 (" in impdump("-T", "summary",
                                           data=radio(pdus[:2] + pdus[3:-2] + pdus[-1:])).errors


def test_a_list_of_missing_pdus_may_span_acks():
    def lacks(capture):
        return [row[0] for row in fields(capture, "mule.receiver.lacks") if row[0]]

    assert lacks(CASES / "ack-in-two-lists.pcap") == ["2 4 8 10"]
    pdus = transfer(mail(1))
    assert lacks(radio([*pdus, ack(NODES[0], missing=[1]), pdus[1], ack(NODES[0], missing=[3])])) == ["3"]
    assert lacks(radio([*pdus, ack(NODES[0], missing=[2, 3]), ack(NODES[0], missing=[3])])) == ["3"]
