"""The plugin under Wireshark's options, and in the ways that Wireshark hands data on."""
import struct
import subprocess

import pytest

from articles import article, block, crlf, nntp, nntp_frames
from bags import deliver, lst
from mails import cdt, data_pdus, mail, payload, transfer
from packets import ipv4, pcap, radio
from programs import (BUILD, CAPTURES, CASE_FILES, ENVIRONMENT, ROOT, contents, count_in, fields, tshark,
                      tshark_fields)
from tls import tls_capture
from wrappers import exported

CASES, LOSSY = CASE_FILES / "wireshark", CAPTURES / "loss-and-repair.pcap"
GATEWAYED = b"From: a@alpha.example\r\nSubject: Tides\r\nX400-Content-Identifier: tides\r\n\r\n"


def test_a_read_filter_leaves_each_frame_its_own_findings():
    names = ["p_mul.pdu_type", "mule.pdu.request", "imf.subject"]
    acks = tshark_fields(LOSSY, *names, options=["-2", "-Y", "p_mul.pdu_type==1"])
    assert tshark_fields(LOSSY, *names, options=["-2", "-R", "p_mul.pdu_type==1"]) == acks != []


def test_links_under_a_read_filter_use_the_numbers_that_are_shown():
    rows = tshark_fields(CAPTURES / "silent-receiver.pcap", "frame.number", "p_mul.seq_no",
                         "mule.pdu.repeat_of", options=["-2", "-R", "p_mul.pdu_type==0"])
    assert rows == [["1", "1", ""]] + [[str(frame), "1", "1"] for frame in range(2, 7)]


def test_two_pdus_in_a_frame_give_the_mail_once(tmp_path):
    path = CASES / "amsdu.pcap"
    assert tshark_fields(path, "p_mul.pdu_type", "imf.subject", options=["-2"])[1] == [
        "0,1", "Weather report"]
    text = tshark("-2", "-r", path, "-q", "-z", "mule,tree", "--export-objects", f"imf,{tmp_path}/out")
    assert (count_in(text, "Mails by sender"), len(contents(tmp_path / "out"))) == (1, 1)


def test_a_mail_is_exported_though_the_mime_dissector_throws(saved, tmp_path):
    content = (CASE_FILES / "mail/export-lost.smtp").read_bytes().split(b"LAST\r\n")[1]
    tshark("-r", saved(radio(data_pdus(cdt(payload(content))))), "-q", "--export-objects",
           f"imf,{tmp_path}/out")
    assert contents(tmp_path / "out") == [content]


def test_the_main_headers_show_with_imf_disabled(saved):
    text = tshark("-r", saved(radio(transfer(mail(1)))), "-V", "--disable-protocol", "imf")
    assert "Subject: Mail 1" in text and "From: a@alpha.example" in text


def test_the_info_column():
    assert "IMP 254 The capture begins inside a bag" in tshark("-r", CASES / "info-null.pcap")
    lines = tshark("-r", CAPTURES / "inn-feed.pcap", "-Y", "netnews").splitlines()
    assert lines and all(line.split("NNTP")[1].split()[1] in ("Article", "Head") for line in lines)


def smtp_turns(content):
    return [(True, b"220 bravo\r\n"), (False, b"MAIL FROM:<a@alpha.example>\r\n"), (True, b"250 ok\r\n"),
            (False, b"DATA\r\n"), (True, b"354 go\r\n"), (False, content + b".\r\n"), (True, b"250 ok\r\n")]


def identifiers(path, *options):
    return tshark_fields(path, "mixer.content_identifier", options=[*options, "-Y", "mixer"])


def test_a_mail_cannot_pass_for_its_tcp_header(saved):
    forged = struct.pack(">HH8xB7x", 40000, 25, 0x50) + GATEWAYED.replace(b"tides", b"forged")
    assert identifiers(saved(nntp(*smtp_turns(GATEWAYED + forged + b"\r\n"), port=25))) == [["tides"]]
    assert identifiers(saved(nntp(*smtp_turns(b"Subject: x\r\n\r\n" + forged), port=25))) == []


@pytest.mark.parametrize("lines", [1, 3000])
def test_a_gateways_mail_under_tls(lines, tmp_path):
    path, keys = tls_capture(tmp_path, 465, *smtp_turns(GATEWAYED + b"High water.\r\n" * lines))
    assert identifiers(path, *keys) == [["tides"]]
    assert identifiers(path) == []


@pytest.mark.parametrize("port, told", [(563, []), (4433, ["-d", "tls.port==4433,netnews"])])
def test_news_under_tls(port, told, tmp_path):
    offer = b"TAKETHIS <1@alpha.example>\r\n" + block(article())
    path, keys = tls_capture(tmp_path, port, (False, offer[:60]), (False, offer[60:]))
    assert tshark_fields(path, "netnews.subject", options=[*keys, *told, "-Y", "netnews"]) == [["Wind 1"]]


@pytest.mark.parametrize("passes", [[], ["-2"]])
def test_bags_under_tls(passes, tmp_path):
    bags = lst(deliver(1)) + lst(deliver(2))
    path, keys = tls_capture(tmp_path, 4545, (False, bags[:50]), (False, bags[50:]))
    options = [*keys, *passes, "-d", "tls.port==4545,imp", "-Y", "imp.transaction"]
    assert tshark_fields(path, "imp.transaction", options=options) == [["1,2"]]


@pytest.mark.parametrize("protocol, data, name, value", [
    ("imp", lst(deliver(7)), "imp.transaction", "7"),
    ("mule", data_pdus(cdt(payload(mail(1, 9))))[0], "imf.subject", "Mail 1"),
    ("netnews", crlf(article()), "netnews.subject", "Wind 1"),
    ("netnews", b"TAKETHIS <1@alpha.example>\r\n" + block(article()), "netnews.subject", "Wind 1"),
    ("mixer", GATEWAYED, "mixer.content_identifier", "tides")], ids=range(5))
def test_an_exported_pdu(protocol, data, name, value, saved):
    assert tshark_fields(saved(pcap([exported(protocol.encode(), data)], link=252)), name) == [[value]]


def test_an_exported_pdu_that_holds_part_of_a_bag():
    assert tshark_fields(CASES / "exported.pcapng", "imp.transaction", "imp.elem.truncated") == [["1", "1"]]


@pytest.mark.parametrize("setting, is_bad", [
    ("max_size:64M", False), ("max_state:8G", False), ("conversion_time:2026-01-01T00:00:00Z", False),
    ("conversion_time:1767225600", False), ("max_size:lots", True), ("max_depth:0", True),
    ("quiet_time:-1", True), ("conversion_time:noon", True), ("gateway_domain:a b", True)])
def test_a_bad_preference_is_reported(setting, is_bad):
    done = subprocess.run([ROOT / "scripts/with-plugin", BUILD, "tshark", "-r", LOSSY, "-q", "-o",
                           "elem." + setting], capture_output=True, text=True, env=ENVIRONMENT)
    assert (f"elem.{setting.split(':')[0]} takes" in done.stderr) == is_bad, done.stderr
    assert is_bad or done.returncode == 0


def test_a_preference_takes_a_unit():
    def limited(size):
        return tshark("-r", CAPTURES / "three-mails.pcap", "-Y", "mule.limit", "-o", f"elem.max_size:{size}")

    assert limited("1k") == limited(1024) != limited("64M") == ""


def test_a_hosts_first_copy_of_a_flooded_article_is_no_duplicate(saved):
    offer = nntp_frames((False, b"TAKETHIS <1@alpha.example>\r\n" + block(article())))
    hops = [("10.0.0.1", "10.0.0.2"), ("10.0.0.2", "10.0.0.3"), ("10.0.0.1", "10.0.0.3")]
    path = saved(pcap([ipv4(6, offer[-1][20:], *hop) for hop in hops]))
    expected = [["Wind 1", ""], ["Wind 1", ""], ["Wind 1", "1"]]
    assert tshark_fields(path, "netnews.subject", "netnews.duplicate_of") == expected
    assert [bool(first) for first, in fields(path, "netnews.duplicate_of")] == [False, False, True]
    text = tshark("-r", path, "-q", "-z", "netnews,tree")
    assert [count_in(text, title) for title in (
        "sea.weather", "Seen before, on any link", "Duplicates: sent to a host that had them")] == [3, 2, 1]
