"""What impdump -w writes, in stock tshark and in impdump."""
import os
import subprocess

import pytest

import link_cases
from bags import deliver, lst, reply
from mails import NODES, ack, mail, transfer
from packets import conversation, radio, timed
from programs import CAPTURES, CASE_FILES, contents, fields, impdump, json_lines, tool, tshark, tshark_fields

# The two mails' PDUs are interleaved. Only the first is confirmed by both receivers.
FIRST, SECOND = transfer(mail(1, 300), 1), transfer(mail(2, 300), 2)
DAY = timed((0, [pdu for pair in zip(FIRST, SECOND, strict=True) for pdu in pair]),
            (2, [ack(NODES[0], 2), ack(NODES[0], 1), ack(NODES[1], 1)]), (5000, [ack(NODES[0], 1)]))
EVERY = sorted([*CAPTURES.glob("*.pcap"), *(CASE_FILES / "radio").glob("mule-*.pcap"),
                CASE_FILES / "captures/smtp-mixer.pcap", CASE_FILES / "captures/mixed.pcapng"])


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.pcapng"


def stock(path, *names, only="frame"):
    return tshark_fields(path, *names, options=["-Y", only], plugin=False)


def test_stock_tshark_shows_the_mail_and_its_verdict(saved, out):
    impdump("-Y", "mule.failed", "-w", out, saved(DAY), status=0)
    (subject, comment), = stock(out, "imf.subject", "frame.comment", only="imf")
    assert subject == "Mail 2" and "partial" in comment and "mule.unconfirmed" in comment
    payloads = [bytes.fromhex(payload) for payload, in stock(out, "udp.payload", only="udp")]
    assert payloads == SECOND + [ack(NODES[0], 2)]
    assert stock(out, "frame.number", only="!frame.comment || _ws.malformed") == []


def test_a_pipe_gives_the_same_file(saved, out):
    impdump("-Y", "mule.failed", "-w", out, saved(DAY))
    subprocess.run(["capinfos", out], check=True, capture_output=True)
    assert tool("impdump", "-Y", "mule.failed", "-w", "-", data=DAY).stdout == out.read_bytes()


@pytest.mark.parametrize("path", EVERY, ids=lambda path: path.name)
def test_reading_it_again_counts_nothing_twice(path, out, tmp_path):
    def without_frames(value):
        if isinstance(value, dict):
            return {key: without_frames(inner) for key, inner in value.items() if "frame" not in key}
        return list(map(without_frames, value)) if isinstance(value, list) else value

    impdump("-w", out, "--extract", tmp_path / "ours", path)
    assert without_frames(json_lines("--report", out)) == without_frames(json_lines("--report", path))
    tshark("-r", out, "-q", "-Y", "exported_pdu", "--export-objects", f"imf,{tmp_path}/theirs", plugin=False)
    texts = [one.read_bytes() for one in (tmp_path / "ours").glob("*") if not one.name.startswith("document")]
    assert set(texts) <= set(contents(tmp_path / "theirs"))


def test_the_plugin_counts_nothing_twice(saved, out):
    impdump("-w", out, saved(DAY))
    assert tshark_fields(out, "mule.delivery", options=["-2", "-Y", "mule"]) == [["confirmed"], ["partial"]]


def test_each_wrapper_keeps_its_frames(saved, out):
    for form, capture in link_cases.FORMS.items():
        impdump("-Y", "mule", "-w", out, path := saved(capture))
        names = "imf.subject", "mule.delivery"
        assert fields(out, *names) == fields(path, *names), form


def test_a_request_brings_its_reply_and_its_connection(saved, out):
    capture = conversation(lst(deliver(1)), lst(deliver(2)), lst(reply(to=2)), lst(reply(to=1, number=7)))
    assert impdump("-Y", "imp.transaction == 2", "-w", out, saved(capture), status=0).errors == ""
    assert fields(out, "imp.transaction") == [["2"], ["1993"]]
    assert stock(out, "tcp.srcport", only="tcp.flags == 2") == [["40001"], ["40002"]]


def test_a_packet_that_has_another_message_too_is_counted(out):
    done = impdump("-Y", "imp.transaction == 2", "-w", out, data=conversation(lst(deliver(1), deliver(2))))
    assert "also concern a message that was not chosen: 1" in done.errors


def test_a_mail_too_long_for_a_packet_is_cut_and_said_to_be(out):
    done = impdump("-w", out, data=radio(transfer(mail(1, 140000))))
    assert "mails cut to 262080 octets" in done.errors
    (subject, comment), = stock(out, "imf.subject", "frame.comment", only="imf")
    assert subject == "Mail 1" and "Only the first" in comment


def test_what_came_in_no_packet(out):
    impdump("-w", out, data=mail(1, 9), status=0)
    assert stock(out, "imf.subject") == [["Mail 1"]]
    assert "left out" in impdump("-w", out, data=lst(deliver()), status=1).errors


def test_an_input_is_never_overwritten(saved, out):
    os.symlink(saved(DAY), out)
    assert "it is an input" in impdump("-w", out, saved(DAY), status=2).errors
    assert out.read_bytes() == DAY
