"""News in the real tshark."""
import pytest

from articles import crlf, encapsulated, nntp
from mails import transfer
from news_cases import DIALOGUE, DIALOGUE_ARTICLES, DOTTED, ONE
from nntp_sessions import batcher, feeder, frames_of, packets_of, reader
from packets import pcap, radio
from programs import CAPTURES, CASE_FILES, contents, fields, impdump, impgen, tshark, tshark_fields

INN = CAPTURES / "inn-feed.pcap"


def test_the_exchange_with_inn(tmp_path):
    noon, gusts = "Wind at noon", "Re: Wind at noon"
    subjects = [noon, gusts, "Ice", noon, "cmsg cancel <3@alpha.example>", "Böen", gusts, noon, "Böen"]
    assert [row[0] for row in fields(INN, "netnews.subject")] == subjects
    assert impdump("--check", INN).text == ""
    rows = tshark_fields(INN, "netnews.subject", options=["-Y", "netnews"])
    assert ",".join(row[0] for row in rows) == ",".join(subjects)
    tshark("-r", INN, "-q", "--export-objects", f"netnews,{tmp_path}/theirs")
    impdump("--extract", tmp_path / "ours", INN)
    assert sorted(contents(tmp_path / "theirs")) == sorted(contents(tmp_path / "ours"))
    assert contents(tmp_path / "ours")[0].endswith(b"kn.\r\n.\r\n...and rising.\r\n")


def test_the_stock_fields_keep_working():
    names = ["nntp.request", "nntp.response"]
    stock = tshark_fields(INN, *names, plugin=False)
    assert ["1", ""] in stock and ["", "1"] in stock
    assert tshark_fields(INN, *names) == stock


@pytest.mark.parametrize("size, options", [(7, []), (1400, ["-2"])])
def test_the_dialogue(size, options, tmp_path):
    (tmp_path / "capture").write_bytes(nntp(*DIALOGUE, size=size))
    rows = tshark_fields(tmp_path / "capture", "netnews.carrier", "netnews.subject", "netnews.nntp.opaque",
                         options=options + ["--export-objects", f"netnews,{tmp_path}/out"])
    assert [pair for row in rows if row[0] for pair in zip(row[0].split(","), row[1].split(","))] == \
        DIALOGUE_ARTICLES
    assert sum(row[2] != "" for row in rows) == 1
    assert crlf(DOTTED) in contents(tmp_path / "out")


def test_news_in_mule(tmp_path):
    (tmp_path / "capture").write_bytes(radio(transfer(crlf(encapsulated(ONE)))))
    rows = tshark_fields(tmp_path / "capture", "imf.subject", "netnews.subject", "_ws.col.Protocol",
                         options=["-Y", "netnews", "--export-objects", f"netnews,{tmp_path}/out"])
    assert rows == [["network news", "Wind 1", "MULE"]]
    assert contents(tmp_path / "out") == [crlf(ONE)]


@pytest.mark.parametrize("turns", [reader(), feeder(), batcher()], ids=["read", "feed", "batch"])
def test_out_of_step_both_front_ends_find_the_same_articles(turns, tmp_path):
    packets = list(packets_of(turns, 400))
    runs = [(packets[:n] + packets[n + 1:], True) for n in range(len(packets))]
    runs += [(packets[n:], False) for n in range(len(packets))]
    (tmp_path / "capture").write_bytes(pcap([frame for number, (kept, opening) in enumerate(runs)
                                             for frame in frames_of(kept, number, opening)]))
    tshark("-r", tmp_path / "capture", "-q", "--export-objects", f"netnews,{tmp_path}/theirs")
    impdump("--extract", tmp_path / "ours", tmp_path / "capture")
    assert sorted(contents(tmp_path / "theirs")) == sorted(contents(tmp_path / "ours")) != []


def test_a_message_id_that_is_folded_after_its_colon(tmp_path):
    impgen("mule", CASE_FILES / "mail/message-id-folded.eml", "-w", tmp_path / "capture")
    assert tshark_fields(tmp_path / "capture", "imf.message_id", options=["-Y", "imf"]) == fields(
        tmp_path / "capture", "imf.message_id") == [["<long-1@example.org>"]]


def test_a_multipart_with_a_binary_part_is_not_malformed(tmp_path):
    impgen("mule", CASE_FILES / "mail/binary-label-lf.eml", "-w", tmp_path / "capture")
    assert tshark_fields(tmp_path / "capture", "mime_multipart.header.content-type", "_ws.malformed",
                         options=["-Y", "imf"]) == [["text/plain", ""]]
