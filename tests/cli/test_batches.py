"""The carriers of news: batches, mail, MULE, IMP and NNTP."""
import gzip
import random
import subprocess

import pytest

from articles import article, batch, crlf, encapsulated, entry, nntp, nntp_frames
from bags import deliver, lst, ref, tag, text, with_doc
from mails import cdt, payload, transfer
from news_cases import DIALOGUE, DIALOGUE_ARTICLES, DOTTED, ONE, TWO, cancel, takethis
from packets import pcap, radio
from programs import BUILD, contents, diagnostics, fields, impdump, impgen, raised, tool

THREE = [ONE, TWO, article(3)]


def extracted(data, folder, *options):
    impdump("--extract", folder, *options, data=data)
    return [path.read_bytes() for path in sorted(folder.glob("article-*"))]


def compress(data, *options):
    return subprocess.run(["compress", "-cf", *options], input=data, capture_output=True).stdout


@pytest.mark.parametrize("count", ["0", "-5", "x", "", "9" * 30, len(TWO) - 1, len(TWO) + 1,
                                   len(TWO) + 40, 10**9])
def test_a_wrong_count_hides_nothing(count, tmp_path):
    data = entry(ONE) + f"#! rnews {count}\n".encode() + TWO + entry(THREE[2])
    [fault] = diagnostics(data)
    assert (fault["name"], fault["path"]) == ("netnews.batch.bad_count", "article 2")
    assert data[fault["offset"]:][:fault["length"]] == str(count).encode()
    assert extracted(data, tmp_path) == THREE


def test_random_counts_in_random_batches(tmp_path):
    dice = random.Random(4)
    texts = [article(n, "line\n" * dice.randrange(900)) for n in range(300)]
    errors = [dice.choice([0, 0, -1, 1, 10**7]) for _ in texts]
    data = crlf(b"".join(map(entry, texts, errors)))
    assert fields(data, "netnews.batch.bad_count") == [["1" if error else ""] for error in errors]
    assert extracted(data, tmp_path) == list(map(crlf, texts))


def test_a_right_count_is_trusted(tmp_path):
    texts = [article(1, "See:\n" + batch(TWO, TWO).decode()), article(2, "no line end"), THREE[2]]
    assert raised(batch(*texts)) == set()
    assert extracted(batch(*texts), tmp_path) == texts


def test_too_large_an_article_is_passed_over():
    data = batch(ONE, article(2, "a long line\n" * 50000), THREE[2])
    assert raised(data, "--max-size", 1000) == {"netnews.limit"}
    assert fields(data, "netnews.subject", options=["--max-size", 1000]) == [["Wind 1"], ["Wind 3"]]


# Enough to fill the table of codes several times, and with runs that refer to themselves.
NOISY = [article(n, random.Random(n).randbytes(60000).hex() + "\n" + "a" * 9000 + "\n") for n in range(5)]


@pytest.mark.parametrize("pack", [
    compress, lambda data: compress(data, "-b12"), lambda data: compress(data, "-b10"), gzip.compress,
    lambda data: gzip.compress(data[:99]) + gzip.compress(data[99:])],
    ids=["compress", "12 bits", "10 bits", "gzip", "two members"])
def test_compressed_batches(pack, tmp_path):
    data = b"#! cunbatch\n" + pack(batch(*NOISY))
    assert extracted(data, tmp_path) == NOISY
    assert raised(data, "--max-size", len(batch(*NOISY))) == set()
    assert raised(data, "--max-size", len(batch(*NOISY)) - 1) == {"netnews.limit"}


def test_damaged_compression_keeps_what_came_before():
    data = b"#! gunbatch\n" + gzip.compress(batch(*NOISY))[:150000]
    assert fields(data, "netnews.subject")[:2] == [["Wind 0"], ["Wind 1"]]
    assert raised(b"#! cunbatch\n\x1f\x9d\x90\xff\xff") == {"netnews.batch.bad_compression"}


def save(folder, texts):
    for number, data in enumerate(texts):
        (folder / str(number)).write_bytes(data)
    return [folder / str(number) for number in range(len(texts))]


@pytest.mark.parametrize("flag, line, programs", [("--compress", b"#! cunbatch", ["compress", "gzip"]),
                                                  ("--gzip", b"#! gunbatch", ["gzip"])])
def test_other_programs_expand_ours(flag, line, programs, tmp_path):
    first, packed = impgen("news", flag, *save(tmp_path, NOISY)).split(b"\n", 1)
    assert first == line
    for program in programs:
        assert subprocess.check_output([program, "-dc"], input=packed) == batch(*NOISY)


def test_impgen_news(tmp_path):
    paths = save(tmp_path, [b"\xef\xbb\xbf" + crlf(ONE), b"From a b\n" + TWO[:-1], DOTTED])
    assert impgen("news", *paths) == batch(ONE, TWO, DOTTED)
    assert impgen("news", "--mail", paths[1]).endswith(crlf(b"\n\n" + encapsulated(TWO).split(b"\n\n")[1]))
    for way in (["--mail"], ["-w", "-", "--segment-size", 50, "--loss", 0.2, "--reorder", 0.2]):
        data = impgen("news", *way, *paths)
        assert extracted(data, tmp_path / way[0]) == [crlf(ONE), crlf(TWO), crlf(DOTTED)]
    assert "no article" in tool("impgen", "news", data=b"To: a@b\n\n", status=1).errors


def in_mule(mail):
    return cdt(payload(crlf(mail)))


@pytest.mark.parametrize("data, carrier, subjects", [
    (encapsulated(ONE) + b"\n-- \n", "encapsulating mail", "1"),
    (encapsulated(batch(ONE, TWO)).replace(b"\n\nN", b"\n\n\nN"), "encapsulating mail", "12"),
    (in_mule(encapsulated(ONE)), "encapsulating mail", "1"),
    (in_mule(b"Received: by x\nTo: newsmail@bravo.example\n" + ONE), "mail", "1"),
    (b"To: rnews@bravo.example\n\n" + batch(ONE, TWO), "mail", "12"),
    (with_doc(text(crlf(ONE).decode())), "IMP document", "1"),
    (with_doc(text(crlf(batch(ONE, TWO)).decode())), "IMP document", "12"),
], ids=range(7))
def test_news_inside_other_messages(data, carrier, subjects):
    assert fields(data, "netnews.subject", "netnews.carrier") == [
        [",".join(f"Wind {n}" for n in subjects), ",".join([carrier] * len(subjects))]]
    assert raised(data) == set()


def test_a_shared_document_is_an_article_in_each_message():
    data = lst(deliver(1, tag(1) + text(ONE.decode()), bits=1), deliver(2, ref(1), bits=2), bits=3)
    assert fields(data, "netnews.subject", "netnews.duplicate_of") == [["Wind 1", ""], ["Wind 1", "1"]]


@pytest.mark.parametrize("mail", [b"To: a@b\nNewsgroups: a.b\nSubject: Re: posted and mailed\n\nx\n",
                                  b"To: a@b\n\nNo news\nNor here: none\n"])
def test_other_mail_is_no_news(mail):
    assert fields(mail, "imf.to", "netnews") == [["a@b", ""]]


def test_one_input_spans_files_and_carriers(tmp_path):
    paths = save(tmp_path, [ONE, radio(transfer(crlf(encapsulated(cancel("x@y")))))])
    assert "netnews.control.cancel_mismatch" in impdump("--check", *paths, status=0).text


def test_an_mbox(tmp_path):
    texts = [article(1, "a\n\nFrom here on\nit is calm\n", Lines=4), TWO, THREE[2]]
    data = b"".join(b"From watch Fri Nov 19 16:14:55 1982\n" + item + b"\n" for item in texts)
    assert raised(data) == set()
    assert extracted(data, tmp_path) == texts


@pytest.mark.parametrize("size", [1, 7, 1400])
def test_nntp(size, tmp_path):
    data = nntp(*DIALOGUE, size=size)
    assert list(map(tuple, fields(data, "netnews.carrier", "netnews.subject"))) == DIALOGUE_ARTICLES
    assert raised(data) == {"netnews.nntp.opaque"}
    impdump("--extract", tmp_path, data=data)
    assert contents(tmp_path)[::5] == [crlf(ONE), crlf(DOTTED)]


def test_nntp_goes_on_after_a_hole():
    frames = nntp_frames(takethis(article(1, "line\n" * 200)), takethis(TWO), size=400, port=1119)
    rows = fields(pcap(frames[:4] + frames[5:]), "netnews.subject", "netnews.body_lines", "netnews.gap",
                  options=["--nntp-port", 1119])
    assert rows == [["Wind 1", "", ""], ["", "", "1"], ["Wind 2", "1", ""]]


def test_nntp_passes_over_too_large_an_article():
    data = nntp(takethis(article(1, "POST\nA: b\n" * 200)), takethis(TWO))
    assert fields(data, "netnews.subject", "netnews.limit", options=["--max-size", 999]) == [
        ["", "1"], ["Wind 2", ""]]


def test_the_history_forgets_the_oldest_and_says_so():
    data = batch(*map(article, range(200)), article(199), article(0))
    rows = fields(data, "netnews.duplicate_of", "netnews.history_full", options=["--max-state", "100k"])
    assert [row[0] for row in rows[-2:]] == ["200", ""]
    assert [row[1] for row in rows].count("1") == 1


@pytest.mark.plain
def test_a_gigabyte_goes_through_a_pipe_in_64_mib():
    piece = batch(*(article(f"{n}.#####", "a line of a body that is about as long as most are\n" * 30)
                    for n in range(1000)))
    rounds = -(-10**9 // len(piece))
    counter = subprocess.Popen(["wc", "-l"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    dump = subprocess.Popen(["/usr/bin/time", "-f", "%M", BUILD / "bin/impdump", "-T", "summary"],
                            stdin=subprocess.PIPE, stdout=counter.stdin, stderr=subprocess.PIPE)
    for number in range(rounds):
        dump.stdin.write(piece.replace(b"#####", b"%05d" % number))
    assert int(dump.communicate()[1]) < 64 * 1024 and dump.returncode == 0
    assert int(counter.communicate()[0]) == 1000 * rounds
