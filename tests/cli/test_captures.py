"""Captures as people really have them."""
import gzip

import pytest

from link_cases import FORMS, MAIL, PACKETS, PDUS
from mails import mail, transfer
from packets import datagrams, pcap
from programs import CAPTURES, contents, fields, impdump, wireshark

SAMPLE = CAPTURES / "three-mails.pcap"
NAMES = ("frame.time_epoch", "mule.from", "mule.cdt.inflated_size", "mule.account.sent")


def extracted(tmp_path, *arguments, data=b"", status=0):
    impdump("--extract", tmp_path / "out", *arguments, data=data, status=status)
    return contents(tmp_path / "out")


@pytest.mark.parametrize("form", FORMS)
def test_form(form, tmp_path):
    assert extracted(tmp_path, data=FORMS[form]) == [MAIL]


@pytest.mark.parametrize("options", [
    ("-F", "pcapng"), ("-F", "nsecpcap"), ("-F", "modpcap"), ("-C", "14", "-T", "rawip", "-L"),
])
def test_what_editcap_makes(options, tmp_path):
    wireshark("editcap", *options, SAMPLE, tmp_path / "copy", plugin=False)
    assert fields(tmp_path / "copy", *NAMES) == fields(SAMPLE, *NAMES) != []


def test_a_ring_buffer_is_one_capture(tmp_path):
    wireshark("editcap", "-c", "4", SAMPLE, tmp_path / "ring.pcapng", plugin=False)
    first, *others = sorted(tmp_path.iterdir())
    assert len(others) > 5
    assert fields(others[-1], *NAMES, options=[first, *others[:-1]]) == fields(SAMPLE, *NAMES)


def test_mergecap_may_mix_link_types(tmp_path):
    other = CAPTURES / "ip-fragments-sll2.pcap"
    wireshark("mergecap", "-w", tmp_path / "both", SAMPLE, other, plugin=False)
    assert fields(tmp_path / "both", *NAMES) == fields(SAMPLE, *NAMES) + fields(other, *NAMES)
    assert len(fields(tmp_path / "both", "mule.from", options=["-f", "len > 1200"])) < 5


@pytest.mark.parametrize("form", ["pcap", "pcapng", "gzip"])
def test_a_cut_file_gives_what_came_before(form, tmp_path):
    wireshark("editcap", "-F", "pcapng", SAMPLE, tmp_path / "pcapng", plugin=False)
    data = {"pcap": SAMPLE.read_bytes(), "pcapng": (tmp_path / "pcapng").read_bytes(),
            "gzip": gzip.compress(SAMPLE.read_bytes())}[form]
    done = impdump("-T", "summary", data=data[:-3001], status=1)
    assert "Harbour chart" in done.text and "cut off" in done.errors


def test_an_unknown_link_type_is_named():
    assert "link type 105 (IEEE802_11)" in impdump(data=pcap(PACKETS, 105), status=2).errors


def test_a_filter_keeps_the_frame_numbers():
    capture = pcap(datagrams(transfer(mail(2), 2), port=2754) + PACKETS)
    assert fields(capture, "frame.number", "imf.subject", options=["-f", "udp port 2753"]) == [
        [str(2 * len(PDUS)), "Mail 1"]]
    impdump("-f", "no such filter", data=capture, status=2)
