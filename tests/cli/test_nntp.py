"""NNTP out of step, and its other ways to an article."""
import gzip
import re
from collections import defaultdict

import pytest

from articles import article, batch, block, crlf, nntp
from news_cases import ONE, TWO
from nntp_sessions import (QUOTED, answered, batcher, carrying, deflated_overview, feeder, fetched, frames_of,
                           packets_of, reader, said)
from packets import pcap
from programs import CASE_FILES, contents, diagnostics, fields, impdump, json_lines, raised

CASES = CASE_FILES / "news"
HEAD = ONE.split(b"\n\n")[0] + b"\n"


def session(*turns, size=1400):
    return nntp(*(turn[:2] for turn in turns), size=size)


def read_each(runs, tmp_path):
    """Reads many connections as one capture. Gives each one's subjects, and its whole articles."""
    frames, run_of = [], [None]
    for number, (packets, opening) in enumerate(runs):
        frames += frames_of(packets, number, opening)
        run_of += [number] * (len(frames) + 1 - len(run_of))
    rows = fields(pcap(frames), "frame.number", "netnews.subject", "netnews.body_lines",
                  options=["--extract", tmp_path])
    shown, whole, texts = defaultdict(set), defaultdict(list), iter(contents(tmp_path))
    for frame, subject, lines in rows:
        shown[run_of[int(frame)]].update([subject] if subject else [])
        whole[run_of[int(frame)]] += [next(texts)] if lines else []
    assert next(texts, None) is None
    return shown, whole


def check(turns, size, choose, tmp_path):
    """`choose` gives the packets that are captured when something happens at a place."""
    packets = list(packets_of(turns, size))
    runs = [choose(packets, place) for place in range(len(packets))]
    shown, whole = read_each(runs, tmp_path)
    texts = [text for turn in turns for text, _, _ in turn.sent]
    subjects = {re.search(rb"Subject: (.*?)\r?\n", text)[1].decode() for text in texts}
    for place, (kept, opening) in enumerate(runs):
        lost = [packet for packet in packets if packet not in kept]
        captured = {text for turn in turns for text, first, last in turn.sent
                    if not any(p.turn is turn and p.start < last and p.end > first for p in lost)}
        yield place, kept, captured - set(whole[place])
        assert set(whole[place]) <= set(texts) and shown[place] <= subjects, place
        assert len(set(whole[place])) == len(whole[place]), place


SESSIONS = pytest.mark.parametrize("turns", [reader(), feeder(), batcher()], ids=["read", "feed", "batch"])
SIZES = pytest.mark.parametrize("size", [0, 23, 100, 1400])


@SESSIONS
@SIZES
def test_a_packet_is_lost_at_every_place(turns, size, tmp_path):
    for place, _, missed in check(turns, size, lambda all, n: (all[:n] + all[n + 1:], True), tmp_path):
        assert missed == set(), place


@SESSIONS
@SIZES
def test_the_capture_starts_at_every_place(turns, size, tmp_path):
    for place, kept, missed in check(turns, size, lambda all, n: (all[n:], False), tmp_path):
        # A posting has no Path, so if the capture begins with it, nothing shows that it is whole.
        assert missed <= {text for text, _, _ in kept[0].turn.sent if b"Path:" not in text}, place


def test_a_quoted_session_is_no_article(tmp_path):
    turns = [answered("200 ready"), said("ARTICLE 1"), fetched(1, article(1, "See:\n" + QUOTED)),
             said("ARTICLE 2"), fetched(2, TWO), said("QUIT"), answered("205 Bye")]
    for place, _, missed in check(turns, 0, lambda all, n: (all[:n] + all[n + 1:], True), tmp_path):
        assert missed == set(), place


def test_a_burst_takes_the_end_of_a_reply_and_the_next_command():
    packets = list(packets_of([answered("200 ready"), said("ARTICLE 1"), fetched(1, ONE), said("ARTICLE 2"),
                               fetched(2, TWO), said("DATE"), answered("111 2026"), said("QUIT"),
                               answered("205 Bye")],
                              150))
    data = pcap(frames_of(packets[:3] + packets[5:]), step=600_000)
    rows = fields(data, "netnews.subject", "netnews.body_lines")
    assert ["Wind 2", "1"] in rows


@pytest.mark.parametrize("name, numbers, faults", [
    ("gap-in-over-206.pcap", [205, 207], {"netnews.gap"}), ("midstart-over-220.pcap", [221], set()),
    ("head-then-body.pcap", [1], set()), ("xfeature-gzip.pcap", [1, 2], set())])
def test_the_cases(name, numbers, faults, tmp_path):
    group, _ = json_lines("--report", "--extract", tmp_path, CASES / name)
    assert [item["subject"] for item in group["articles"]] == [f"Note {n}" for n in numbers]
    assert [re.fullmatch(rb"Path: .*Note (\d+).*GMT\r\n\r\nFirst line.*", text, re.S)[1]
            for text in contents(tmp_path)] == [b"%d" % n for n in numbers]
    assert raised((CASES / name).read_bytes()) == faults


def head(text=HEAD):
    return [said("HEAD 1"), carrying(True, "221 1 <1@alpha.example> head", text)]


def body(number=1):
    return [said(f"BODY {number}"), carrying(True, f"222 {number} <{number}@alpha.example> body", b"Calm.\n")]


@pytest.mark.parametrize("turns, carriers, texts", [
    (head() + body(), ["HEAD", "HEAD and BODY"], [ONE]),
    (head(HEAD + b"\n") + body(), ["HEAD", "HEAD and BODY"], [ONE]),
    (head() + body(2) + body(), ["HEAD", "BODY", "HEAD and BODY"], [b"Calm.\n", ONE]),
    (body() + head(), ["BODY", "HEAD", "HEAD and BODY"], [b"Calm.\n", ONE]),
], ids=["in turn", "empty line", "another between", "body first"])
def test_head_and_body(turns, carriers, texts, tmp_path):
    data = session(*turns, size=9)
    assert fields(data, "netnews.carrier", options=["--extract", tmp_path]) == [
        ["NNTP " + carrier] for carrier in carriers]
    assert contents(tmp_path) == list(map(crlf, texts)) and raised(data) == set()


def test_a_body_alone_has_its_message_id():
    assert impdump("-T", "summary",
                   data=session(*body())).text.endswith("Body of article <1@alpha.example>\n")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: b"#! gunbatch\n" + gzip.compress(data)],
                         ids=["plain", "gzip", "gunbatch"])
def test_xbatch(pack, tmp_path):
    packed = pack(batch(ONE, TWO))
    data = nntp((False, b"XBATCH %d\r\n" % len(packed)), (True, b"339 Go\r\n"), (False, packed),
                (False, b"TAKETHIS <3@alpha.example>\r\n" + block(article(3))), size=50)
    assert fields(data, "netnews.carrier", options=["--extract", tmp_path]) == [
        ["NNTP XBATCH"], ["NNTP XBATCH"], ["NNTP TAKETHIS"]]
    assert contents(tmp_path) == [ONE, TWO, crlf(article(3))] and raised(data) == set()


def test_too_large_a_batch_is_passed_over():
    data = session(*batcher())
    assert fields(data, "netnews.subject", "netnews.limit", options=["--max-size", 500]) == [
        ["", "1"], ["Wind 4", ""], ["Wind 5", ""]]


@pytest.mark.parametrize("end", [b"", b".\r\n", b"\r\n.\r\n"])
@pytest.mark.parametrize("size", [1, 1400])
def test_a_compressed_overview_is_stepped_over(end, size):
    data = session(said("XOVER 1-"), deflated_overview(end), said("ARTICLE 1"), fetched(1, ONE), size=size)
    assert fields(data, "netnews.subject") == [["Wind 1"]] and raised(data) == set()


def test_the_data_of_an_unknown_extension_is_named():
    data = session(answered("200 ready"), said("XFETCH 1"), carrying(True, "299 Here", ONE),
                   said("ARTICLE 2"), fetched(2, TWO))
    [found] = diagnostics(data)
    assert found["name"] == "netnews.nntp.unread" and found["text"].startswith(f"{len(crlf(ONE))} octets")
    assert fields(data, "netnews.subject") == [["Wind 2"]]


@pytest.mark.parametrize("command, opaque", [("COMPRESS DEFLATE", True), ("XHDR Subject 206", False)])
def test_out_of_step_only_the_command_makes_a_206_an_agreement(command, opaque):
    packets = list(packets_of([said(command), answered("206 Compression active")], 1400))
    assert ("netnews.nntp.opaque" in raised(pcap(frames_of(packets, opening=False)))) == opaque
