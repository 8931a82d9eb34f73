"""Batches to and from INN, the news server."""
import pytest

from articles import article, crlf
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
