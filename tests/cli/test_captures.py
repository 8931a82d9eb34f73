"""Captures as people really have them."""
import gzip
import struct
import subprocess

import pytest

from link_cases import FORMS, MAIL, PACKETS, PDUS
from mails import mail, transfer
from packets import datagrams, pcap, records_of
from programs import CAPTURES, ENVIRONMENT, contents, fields, impdump, wireshark

SAMPLE = CAPTURES / "three-mails.pcap"
NAMES = ("frame.time_epoch", "mule.from", "mule.cdt.inflated_size", "mule.account.sent")


@pytest.mark.parametrize("form", FORMS)
def test_form(form, tmp_path):
    assert impdump("--extract", tmp_path, data=FORMS[form], status=0).errors == ""
    assert contents(tmp_path) == [MAIL]


@pytest.mark.parametrize("command", ["gzip", "zstd", "lz4", "pzstd"])
def test_compression(command):
    data = SAMPLE.read_bytes()
    halves = [subprocess.run([command, "-c"], input=part, capture_output=True, check=True).stdout
              for part in (data[:9999], data[9999:])]
    assert fields(b"".join(halves) + bytes(99), "mule.from") == fields(SAMPLE, "mule.from") != []
    assert "data is cut off" in impdump("--check", data=b"".join(halves)[:-9], status=1).errors
    assert "data is damaged" in impdump("--check", data=halves[0] + b"junk" * 9, status=1).errors


@pytest.mark.parametrize("form, name", [("snoop", "snoop"), ("netmon2", "NetMon"), ("erf", "ERF"),
                                        ("ngwsniffer_2_0", "NetXRay"), ("visual", "Visual Networks")])
def test_another_format_is_named_with_a_command_that_works(form, name, tmp_path):
    if form == "erf":
        (tmp_path / "my file").write_bytes(b"".join(
            struct.pack("<Q", (time << 32) // 10**6) + struct.pack(">BBHHHH", 2, 4, 18 + len(frame), 0,
                                                                   len(frame) + 4, 0) + frame
            for time, frame in records_of(SAMPLE.read_bytes())))
    else:
        wireshark("editcap", "-F", form, SAMPLE, tmp_path / "my file", plugin=False)
    what, command = impdump(tmp_path / "my file", status=2).errors.split("convert it with: ")
    subprocess.run(command, shell=True, cwd=tmp_path, check=True, env=ENVIRONMENT)
    assert name in what and fields(tmp_path / "out.pcapng", "mule.from") == fields(SAMPLE, "mule.from")


@pytest.mark.parametrize("options", [
    ("-F", "pcapng"), ("-F", "nsecpcap"), ("-F", "modpcap"), ("-C", "14", "-T", "rawip", "-L"),
])
def test_what_editcap_makes(options, tmp_path):
    wireshark("editcap", *options, SAMPLE, tmp_path / "copy", plugin=False)
    assert fields(tmp_path / "copy", *NAMES) == fields(SAMPLE, *NAMES) != []


def test_a_ring_buffer_is_one_capture(tmp_path):
    wireshark("editcap", "-c", "4", SAMPLE, tmp_path / "ring.pcapng", plugin=False)
    first, *others = sorted(tmp_path.iterdir(), reverse=True)
    assert len(others) > 5
    assert fields(others[-1], *NAMES, options=[first, *others[:-1]]) == fields(SAMPLE, *NAMES)


def test_mergecap_may_mix_link_types(tmp_path):
    other = CAPTURES / "ip-fragments-sll2.pcap"
    wireshark("mergecap", "-w", tmp_path / "both", SAMPLE, other, plugin=False)
    assert fields(tmp_path / "both", *NAMES) == fields(SAMPLE, *NAMES) + fields(other, *NAMES)
    assert fields(tmp_path / "both", *NAMES, options=["-f", "udp"]) == fields(tmp_path / "both", *NAMES)
    unfragmented = ["-f", "ip and ip[6:2] & 0x3fff == 0"]
    assert fields(tmp_path / "both", "mule.from", options=unfragmented) == fields(SAMPLE, "mule.from") + [
        [""], [""]]


@pytest.mark.parametrize("form", ["pcap", "pcapng", "gzip"])
def test_a_cut_file_gives_what_came_before(form, tmp_path):
    wireshark("editcap", "-F", "pcapng", SAMPLE, tmp_path / "pcapng", plugin=False)
    data = {"pcap": SAMPLE.read_bytes(), "pcapng": (tmp_path / "pcapng").read_bytes(),
            "gzip": gzip.compress(SAMPLE.read_bytes())}[form]
    done = impdump("-T", "summary", data=data[:-3001], status=1)
    assert "Harbour chart" in done.text and "cut off" in done.errors


def test_an_unknown_link_type_is_named():
    assert "link type 107 (FRELAY)" in impdump(data=pcap(PACKETS, 107), status=2).errors


def test_a_filter_keeps_the_frame_numbers():
    capture = pcap(datagrams(transfer(mail(2), 2), port=2754) + PACKETS)
    assert fields(capture, "frame.number", "imf.subject", options=["-f", "udp port 2753"]) == [
        [str(2 * len(PDUS)), "Mail 1"]]
    impdump("-f", "no such filter", data=capture, status=2)
