"""Batches and sessions with INN, the news server."""
import socket

import pytest

from articles import article, batch, crlf
from nntp_sessions import Turn, frames_of, packets_of
from packets import pcap
from programs import contents, fields, impdump, impgen, raised
from servers import UNPACKED, free_port, inn

pytestmark = pytest.mark.skipif(not UNPACKED.exists(), reason="./dev test unpacks Debian's inn2")


def test_rnews_takes_ours_and_we_read_the_batchers(tmp_path):
    bodies = [f"Article {n}.\n.\n#! rnews 1\n" for n in range(6)]
    for n, body in enumerate(bodies):
        (tmp_path / str(n)).write_bytes(article(n, body))
    with inn(["sea.weather"], free_port()) as server:
        for first, flags in ((0, []), (2, ["--compress"]), (4, ["--gzip"])):
            server.run("rnews", data=impgen("news", *flags, tmp_path / str(first), tmp_path / str(first + 1)))
        server.run("ctlinnd", "flush", "")
        tokens = b"".join(server.run("grephistory", f"<{n}@alpha.example>") for n in range(6))
        theirs = server.run("batcher", "charlie", data=tokens)
        packed = server.run("batcher", "-p", "(echo '#! cunbatch'; exec compress -f)", "charlie", data=tokens)
        stored = [path.read_bytes() for path in sorted(server.folder.glob("time-*/*/*/*"))]
    assert all(text.endswith(b"\r\n.\r\n") for text in stored)
    impdump("--extract", tmp_path / "spool", data=b"".join(stored), status=0)
    assert sorted(text.split(b"\r\n\r\n")[1] for text in contents(tmp_path / "spool")) == [
        crlf(body.encode()) for body in bodies]
    assert theirs.startswith(b"#! rnews ") and packed.startswith(b"#! cunbatch\n\x1f\x9d")
    for number, data in enumerate([theirs, packed]):
        assert raised(data) == set()
        assert fields(data, "netnews.path.host", "netnews.xref.number") == [
            ["bravo.example,bravo,alpha,watch", str(n + 1)] for n in range(6)]
        impdump("--extract", tmp_path / f"out{number}", data=data)
        assert [text.split(b"\n\n")[1].decode() for text in contents(tmp_path / f"out{number}")] == bodies


def converse(port, requests):
    """Sends each request, and gives the turns of both sides."""
    with socket.create_connection(("127.0.0.1", port), timeout=60) as link, link.makefile("rb") as lines:
        turns = [Turn(True, lines.readline())]
        for request in requests:
            link.sendall(request)
            reply = lines.readline()
            assert reply[:1] in b"123", (request, reply)
            while reply[:3] in (b"220", b"221", b"222", b"224") and not reply.endswith(b"\r\n.\r\n"):
                reply += lines.readline()
            turns += [Turn(False, request), Turn(True, reply)]
    return turns


def test_a_session_with_xbatch_head_and_body(tmp_path):
    texts = [article(n, f"Article {n}.\n.\n206 Compression active\n") for n in (1, 2, 3)]
    news, port = batch(*texts), free_port()
    commands = ["MODE READER", "GROUP sea.weather", "OVER 1-", "XHDR Subject 1-", "HEAD 1", "BODY 1",
                "HEAD <2@alpha.example>", "BODY <2@alpha.example>", "NEXT", "HEAD", "BODY", "ARTICLE 3",
                "QUIT"]
    with inn(["sea.weather"], port) as server:
        offer = converse(port, [b"XBATCH %d\r\n" % len(news), news, b"QUIT\r\n"])
        server.run("rnews", data=news)
        reading = converse(port, [f"{command}\r\n".encode() for command in commands])
    data = pcap(frames_of(packets_of(offer, 100), 1) + frames_of(packets_of(reading, 100), 2))
    rows = fields(data, "netnews.carrier", "netnews.subject", options=["--extract", tmp_path])
    assert [row for row in rows if row[0] != "NNTP HEAD"] == [
        ["NNTP XBATCH", f"Wind {n}"] for n in (1, 2, 3)] + [
        ["NNTP HEAD and BODY", f"Wind {n}"] for n in (1, 2, 2)] + [["NNTP ARTICLE", "Wind 3"]]
    assert [crlf(text.replace(b"\r", b"")).split(b"\r\n\r\n")[1] for text in contents(tmp_path)] == [
        crlf(texts[n].split(b"\n\n")[1]) for n in (0, 1, 2, 0, 1, 1, 2)]
