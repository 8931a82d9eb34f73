"""The files and folders in which people keep mail and news, in impdump and in impgen."""
import gzip
import os
import random
import subprocess
import tempfile
from pathlib import Path

import pytest

from articles import article, batch, block, crlf
from programs import (BUILD, CASE_FILES, ENVIRONMENT, contents, fields, impdump, impgen, json_lines, raised,
                      tool)
from stations import receiving, stored

MAIL, NEWS = CASE_FILES / "mail", CASE_FILES / "news"
POSTMARK = b"From ann@example.org Thu Jan  1 10:00:00 2026\n"
BODIES = ["Calm.\n", "From here on\n>From there\n\nFrom afar\n", ".\n..\n.TH\n"]
ARTICLES = [article(n, body) for n, body in enumerate(BODIES)]
MAILS = [f"From: ann@example.org\nTo: u{n}@example.org\nSubject: {n}\n\n{body}".encode()
         for n, body in enumerate(BODIES)]


def mbox(texts, gap=b"\n"):
    return b"".join(POSTMARK + text.replace(b"\n>From ", b"\n>>From ").replace(b"\nFrom ", b"\n>From ") + gap
                    for text in texts)


def emlx(text):
    return b"%-10d\n" % len(text) + text + b'<?xml version="1.0"?>\n<plist><dict/></plist>\n'


def compress(data):
    return subprocess.run(["compress", "-cf"], input=data, capture_output=True).stdout


def rn(texts):
    return b"".join(b"Article %d of sea.weather:\n" % n + text + b"\n\n" for n, text in enumerate(texts))


# Each gives the files of a folder, by their names.
WAYS = {
    "mbox": lambda texts: {"box": mbox(texts)},
    "mbox without empty lines": lambda texts: {"box": mbox(texts, b"")},
    "mbox after empty lines": lambda texts: {"box": b"\n\n" + mbox(texts)},
    "mbox.gz": lambda texts: {"box": gzip.compress(mbox(texts))},
    "mbox.Z": lambda texts: {"box": compress(mbox(texts))},
    "mbox in UTF-16": lambda texts: {"box": mbox(texts).decode().encode("utf-16")},
    "rn": lambda texts: {"box": rn(texts)},
    "Maildir": lambda texts: {"cur/17.a:2,S": texts[0], "new/18.a": texts[1], "new/19.a": texts[2],
                              "tmp/20.a": texts[0]},
    "spool": lambda texts: {"sea/9": texts[0], "sea/10": gzip.compress(texts[1]), "sea/ice/1": texts[2],
                            "sea/.overview": b"9\tWind\n"},
    "emlx": lambda texts: {f"{n}.emlx": emlx(text) for n, text in enumerate(texts)},
}


def lay_out(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder / "box" if "box" in files else folder


@pytest.mark.parametrize("way", WAYS)
def test_every_command_takes_every_container(way, tmp_path):
    mails, articles = (lay_out(tmp_path / name, WAYS[way](texts))
                       for name, texts in (("mail", MAILS), ("news", ARTICLES)))
    impdump("--extract", tmp_path / "out", articles, mails, status=0)
    assert contents(tmp_path / "out") == ARTICLES + MAILS
    chosen = impdump("-Y", 'imf.subject == "1" || netnews.subject == "Wind 2"', "-T", "summary", articles,
                     mails)
    assert [line.split('"')[1] for line in chosen.text.splitlines()] == ["Wind 2", "1"]
    assert impgen("news", articles) == batch(*ARTICLES)
    rows = fields(impgen("mule", mails, "-w", "-"), "mule.rcpt", options=["--extract", tmp_path / "sent"])
    assert rows == [[f"u{n}@example.org"] for n in range(3)]
    assert contents(tmp_path / "sent") == list(map(crlf, MAILS))
    impgen("relay", mails, "--domain", "example.org", "--users", "u0,u1,u2", "-o", tmp_path / "relayed")
    assert [fields(data, "mule.rcpt") for data in contents(tmp_path / "relayed")] == [[row] for row in rows]


def test_the_wire_format_of_inn(tmp_path):
    data = b"".join(map(block, ARTICLES))
    impdump("--extract", tmp_path, data=data, status=0)
    assert contents(tmp_path) == list(map(crlf, ARTICLES)) and impgen("news", data=data) == batch(*ARTICLES)


def test_an_article_that_only_ends_with_a_dot_keeps_it(tmp_path):
    text = crlf(article(body=".TH\n.\n"))
    impdump("--extract", tmp_path, data=text)
    assert contents(tmp_path) == [text]


def test_impgen_news_takes_batches_apart():
    for data in (batch(*ARTICLES), b"#! gunbatch\n" + gzip.compress(batch(*ARTICLES))):
        assert impgen("news", data=data) == batch(*ARTICLES)


@pytest.mark.parametrize("name, endings", [
    ("mail/mbox-no-blank-line.mbox", [b"One\n\nText.\n", b"Two\n\nText.\n"]),
    ("mail/apple.emlx", [b"From: ann@example.org\nTo: bob@example.org\nSubject: Saved on a Mac\n\nText.\n"]),
    ("news/rn-saved.txt", [b"Second line.\n"]), ("news/rn-saved-second.mbox", [b"Second line.\n"] * 2),
    ("news/wire-spool.txt", [b"\r\n\r\n.TH NOTE 1\r\nText.\r\n"]), ("news/article.Z", [b"and again.\n"]),
    ("news/from-escaped.mbox", [b"\n\nFrom here on it is easy.\n"])])
def test_the_cases(name, endings, tmp_path):
    assert impdump("--extract", tmp_path, CASE_FILES / name, status=0).errors == ""
    for text, ending in zip(contents(tmp_path), endings, strict=True):
        assert text.startswith((b"From: ", b"Path: ")) and text.endswith(ending)


def test_each_mail_of_an_mbox_goes_to_its_own_recipient():
    capture = impgen("mule", MAIL / "mbox-two-mails.mbox", "-w", "-")
    assert fields(capture, "mule.rcpt", "mule.subject") == [["bob@example.org", "One"],
                                                            ["carl@example.org", "Two"]]
    done = tool("impgen", "mule", MAIL / "mbox-two-mails.mbox", status=2)
    assert "use -w for several" in done.errors and done.stdout == b""


@pytest.mark.parametrize("lines", [
    b"\nFrom here on\nNote: it is calm\n", b"From my notes\nSubject: tides\n",
    b"\n" + POSTMARK + b"is a line\n",
    b"\nArticle 5 of sea.weather:\nPath: a!b\nFrom: a@b\n", b"\nFrom me\n"])
def test_prose_does_not_begin_a_mail(lines, tmp_path):
    impdump("--extract", tmp_path, data=POSTMARK + MAILS[0] + lines + POSTMARK + MAILS[2])
    assert contents(tmp_path) == [MAILS[0] + lines, MAILS[2]]


def test_an_emlx_whose_line_ends_were_changed(tmp_path):
    impdump("--extract", tmp_path, data=crlf(emlx(MAILS[0])), status=0)
    assert contents(tmp_path) == [crlf(MAILS[0])]


def test_a_mail_that_cannot_be_sent_is_named_and_stops_nothing():
    data = mbox([MAILS[0], b"From: a@b\nSubject: x\n\nx\n", MAILS[0] + b"long\n" * 60000, MAILS[2]])
    done = tool("impgen", "mule", "--max-size", 1000, "-w", "-", data=data, status=1)
    assert fields(done.stdout, "mule.subject") == [["0"], ["2"]]
    assert f"offset {data.index(b'From: a@b')}: there is no address" in done.errors
    assert "exceeds the limit" in done.errors and "left out: 2 of 4" in done.errors


def test_a_large_file_of_compress_is_read_in_pieces(tmp_path):
    texts = [article(n, random.Random(n).randbytes(20000).hex() + "\n" + "a" * 9000 + "\n")
             for n in range(20)]
    impdump("--max-size", "100k", "--extract", tmp_path, data=compress(mbox(texts)), status=0)
    assert contents(tmp_path) == texts
    assert "compress data is damaged" in impdump(data=b"\x1f\x9d\x90\xff\xff", status=1).errors


@pytest.mark.parametrize("command", [["impdump", "-T", "summary"], ["impgen", "news"]])
def test_what_else_is_in_a_folder_is_named_and_counted(command, tmp_path):
    lay_out(tmp_path, {"1": ARTICLES[0], "a/2": ARTICLES[2], "README": b"Help yourself.\n", "empty": b"",
                       "picture": b"\x89PNG\r\n\x1a\n" + bytes(99), "bag": impgen("random")})
    (tmp_path / "a/up").symlink_to("..")
    (tmp_path / "self").symlink_to("self")
    (tmp_path / "nowhere").symlink_to("gone")
    os.mkfifo(tmp_path / "pipe")
    done = tool(*command, tmp_path, status=0)
    *named, total = done.errors.splitlines()
    assert [line.split(": ")[1] for line in named] == [
        str(tmp_path / name) for name in "README a/up bag empty nowhere picture pipe self".split()]
    assert total.endswith("files read: 2; passed over: 8") and done.stdout.count(b"Wind") == 2


def test_no_command_reads_back_what_it_writes_into_the_folder(tmp_path):
    lay_out(tmp_path, {"1": ARTICLES[0], "batch": batch(ARTICLES[1])})
    done = tool("impgen", "news", tmp_path, "-o", tmp_path / "batch", status=0)
    assert "batch: passed over: this command writes" in done.errors
    assert (tmp_path / "batch").read_bytes() == batch(ARTICLES[0])
    with open(tmp_path / "batch", "ab") as output:
        subprocess.run([BUILD / "bin/impgen", "news", tmp_path], stdout=output, check=True, env=ENVIRONMENT)
    assert (tmp_path / "batch").read_bytes() == batch(ARTICLES[0]) * 2
    impdump("--extract", tmp_path / "out", tmp_path, status=0)
    assert contents(tmp_path / "out") == [ARTICLES[0]] * 3


def test_send_takes_an_mbox(tmp_path):
    with receiving(tmp_path, node="127.0.0.1") as station:
        impgen("send", station.address, data=mbox(MAILS))
    assert [fields(data, "mule.rcpt") for data in stored(tmp_path)] == [[[f"u{n}@example.org"]]
                                                                        for n in range(3)]


def test_relay_finds_the_mail_behind_an_article_and_names_what_it_discards(tmp_path):
    data = mbox([ARTICLES[0], MAILS[0], MAILS[2]])
    done = tool("impgen", "relay", "--domain", "r.example", "--route", "u0@example.org=x", "-o", tmp_path,
                data=data, status=1)
    assert [fields(made, "mule.rcpt") for made in contents(tmp_path)] == [[["u0@example.org"]]]
    assert f"offset {len(POSTMARK)}: there is no address" in done.errors
    assert f"offset {data.index(MAILS[2])}: discarded" in done.errors
    done = tool("impgen", "relay", "--domain", "r.example", "-o", tmp_path / "next", tmp_path, status=2)
    assert "x-000001.cdt: passed over: it is no saved mail or news, and no other kind" in done.errors


def test_each_file_of_a_folder_has_its_name(tmp_path):
    lay_out(tmp_path, {"1": ARTICLES[0], "2": b"x", "3": ARTICLES[1], "4": ARTICLES[2]})
    names = [str(tmp_path / name) for name in "134"]
    assert [line["file"] for line in json_lines(tmp_path)] == names
    assert [line for line in impdump(tmp_path).text.splitlines() if line in names] == names


def test_a_damaged_file_in_a_folder_is_an_error_and_stops_nothing(tmp_path):
    lay_out(tmp_path, {"1": gzip.compress(ARTICLES[0])[:20], "2": ARTICLES[1]})
    done = impdump("-T", "summary", tmp_path, status=1)
    assert "gzip data is cut off" in done.errors and "Wind 1" in done.text


def test_a_mail_that_gzip_has_cut_is_shown_and_not_sent():
    cut = gzip.compress(mbox([MAILS[0], MAILS[1] + b"Calm.\n" * 99]), compresslevel=0)[:-99]
    assert impdump("-e", "imf.subject", data=cut, status=1).text.split() == ["0", "1"]
    done = tool("impgen", "mule", "-w", "-", data=cut, status=2)
    assert "gzip data is cut off" in done.errors and "left out: 1 of 2" in done.errors
    assert fields(done.stdout, "mule.rcpt") == [["u0@example.org"]]


@pytest.mark.parametrize("pack", [mbox, lambda texts: batch(*texts)], ids=["mbox", "batch"])
@pytest.mark.parametrize("count", [2, 40])
def test_the_articles_before_a_cut_are_all_written(pack, count):
    whole = [article(n) for n in range(count)]
    cut = gzip.compress(pack(whole + [article(count, "Calm.\n" * 9)]), compresslevel=0)[:-20]
    done = tool("impgen", "news", data=cut, status=2)
    assert done.stdout == batch(*whole) and f"left out: 1 of {count + 1}" in done.errors


@pytest.mark.parametrize("name", ["dsn-failed.eml", "dsn-in-mixed.eml"])
def test_a_bounce_in_an_mbox_finds_its_mail(name):
    texts = [(MAIL / name).read_bytes(), (MAIL / "dsn-original.eml").read_bytes()]
    original = json_lines("--report", data=mbox(texts))[1]
    assert original["delivery"] == "bounced" and raised(mbox(texts)) == set()
    assert original["bounces"] == [{"recipient": "bob@example.org", "status": "5.1.1"}]


@pytest.mark.plain
def test_a_spool_of_100000_articles_is_reported_in_64_mib():
    # So many files take long to make on a disk.
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as spool:
        for number in range(100_000):
            earlier = " ".join(f"<{n}@alpha.example>" for n in range(number - number % 6, number))
            Path(spool, str(number)).write_bytes(article(number, References=earlier or None))
        done = subprocess.run(["/usr/bin/time", "-f", "%M", BUILD / "bin/impdump", "--report", spool],
                              capture_output=True, check=True, env=ENVIRONMENT)
    assert int(done.stderr) < 64 * 1024 and done.stdout.count(b"  Wind ") == 100_000
