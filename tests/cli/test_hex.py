"""impdump --as hex, on what the real dump programs print."""
import subprocess

import pytest

from bags import deliver, lst, pad, text, with_doc
from mails import mail, transfer
from packets import datagrams
from programs import CAPTURES, fields, impdump, impgen, tshark

# It has rows that repeat, an odd length, and a last row whose characters look like digits.
BAG = with_doc(pad(100) + text("beef cafe 12 34")) + b"\1\0\0\x15" + b"00 11 22 33 44 55 abc"
DUMPS = ["xxd", "xxd -p", "xxd -i", "xxd -i -name bag", "xxd -g 1", "xxd -g 4 -u", "xxd -c 32", "xxd -a",
         "od", "od -v", "od -b", "od -x", "od -t x1", "od -A x -t x1z", "od -A d -t x1", "od -An -v -tx1",
         "od -t x4", "hexdump", "hexdump -C", "hexdump -Cv"]


def read(pasted):
    return impgen("build", data=impdump("--as", "hex", "-T", "notation", data=pasted).stdout)


@pytest.mark.parametrize("command", DUMPS)
@pytest.mark.parametrize("data", [BAG, BAG[:-1], lst()], ids=["long", "one octet less", "one row"])
def test_dump(command, data):
    assert read(subprocess.run(command.split(), input=data, capture_output=True).stdout) == data


@pytest.mark.parametrize("pasted", [
    BAG.hex(), BAG.hex(":").upper(), BAG.hex(" ") + "\r\n", "".join(f"\\x{octet:02x}" for octet in BAG),
    "/* Frame (9 bytes) */\nstatic const unsigned char pkt1[9] = {\n"
    + "".join(f"{octet:#x}, /* }} 12 */\n" for octet in BAG) + "};\n",
], ids=range(5))
def test_stream(pasted):
    assert read(pasted.encode()) == read(pasted.encode("utf-16")) == BAG


@pytest.mark.parametrize("pasted", [
    "{0x09, 0x00, 0x00, 0x02, // ..}.\n 0x00, 0x00, 0x0b}",
    "09 00 00 02  # LIST {12}\n00 00 0b",
    "/* It was {0x0a}. */ char bag[] = {0x09, 0x00, 0x00, 0x02, 0x00, 0x00, 0x0b};",
    "#define BAG {0x09, 0x00, 0x00, 0x02, \\\n 0x00, 0x00, 0x0b}",
    '"\\x09\\x00\\x00\\x02" \\ \n"\\x00\\x00\\x0b"',
], ids=range(5))
def test_comments_and_continued_lines_change_no_octet(pasted):
    assert read(pasted.encode()) == lst()


@pytest.mark.parametrize("rest", [".......", "the LIST has nothing in it", "# 0g"])
def test_other_text_may_follow_a_row_closely(rest):
    assert read(f"0000 09 00 00 02 00 00 0b {rest}".encode()) == lst()


def test_a_frame_as_wireshark_prints_it():
    pasted = tshark("-r", CAPTURES / "three-mails.pcap", "-Y", "frame.number == 2", "-x", plugin=False)
    assert fields(pasted.encode(), "imf.subject", options=["--as", "hex"])[0] == ["Weather report"]


def test_hex_is_found_without_the_flag():
    assert fields(lst(deliver()).hex(" ").encode(), "imp.transaction") == [["37"]]
    pdu = datagrams(transfer(mail(1, 5)))[1][28:]
    assert fields(pdu.hex().encode(), "imf.subject") == [["Mail 1"]]


@pytest.mark.parametrize("pasted, message", [
    (b"09 00\n00 0g", "2:5: expected a second hexadecimal digit"),
    (rb'"\x09\0\0\x02"', "1:6: expected a hexadecimal digit"),
    (b"0000  09 00 00 02\n0010  00 00 0b", "2:1: expected the offset after 4 octets"),
    (b"0000  09 00 00 02 0O 00 0b   .......", "1:19: expected a group of hexadecimal digits"),
    (b"0000  09 00 00 02 0 00 0b", "1:19: expected a group"),
    (b"0000  09 00 00 02\n0004  O0 00 0b", "2:7: expected a group"),
    (b"00000000: 0900 0002 000g 0b", "1:21: expected a group"),
    (b"00000000  00 00 00 00\n*\n", "expected an offset after"),
    (b"00000000  00 00 00 00\n*\nffffffffff", "--max-size"),
    (b" \n", "found none"),
])
def test_mistakes(pasted, message):
    assert message in impdump("--as", "hex", data=pasted, status=1).errors
