"""NNTP sessions whose data looks like commands and replies, with the place of each article in them."""
import zlib
from collections import namedtuple

from articles import article, batch, block, crlf, entry
from packets import Connection, ipv4

# `sent` is the texts that a turn carries, each with its first and last octet in `data`.
Turn = namedtuple("Turn", "server data sent", defaults=[()])
TRAPS = ["220 5 <5@alpha.example>", "206 Compression active", "382 Go on", "221 Subjects follow", "POST",
         "TAKETHIS <0@x>", "Path: x", "COMPRESS DEFLATE", "", "It ends.", ".", "STARTTLS",
         "IHAVE <0@x>", "Subject: no", "224 Overview", "XBATCH 9", "", "..and on"]
QUOTED = "220 99 <99@alpha.example>\n" + article(99).decode() + ".\n"


def said(text):
    return Turn(False, text.encode() + b"\r\n")


def answered(text):
    return Turn(True, text.encode() + b"\r\n")


def carrying(server, line, text):
    data = line.encode() + b"\r\n" * bool(line) + block(text)
    return Turn(server, data, [(crlf(text), 0, len(data))])


def tricky(number):
    """Each of these has the traps in another order."""
    turn = number % 7
    return article(number, "\n".join(TRAPS[turn:] + TRAPS[:turn]) + "\n")


def fetched(number, text):
    return carrying(True, f"220 {number} <{number}@alpha.example> article", text)


def listing(status, pattern):
    numbers = (205, 206, 220, 221, 222, 224, 382)
    return answered("\r\n".join([status, *(pattern.format(n) for n in numbers), "."]))


def reader():
    return [
        answered("200 news.example: ready"), said("MODE READER"), answered("200 ok"),
        said("LISTGROUP sea.weather"), listing("211 7 205 382 sea.weather", "{0}"),
        said("OVER 205-"), listing("224 Overview", "{0}\tWind\ta@b\tnow\t<{0}@alpha.example>\t\t9\t1"),
        said("ARTICLE 205"), fetched(205, tricky(205)),
        said("XHDR Subject 205-"), listing("221 Subject follows", "{0} Re: wind"),
        said("ARTICLE <206@alpha.example>"), fetched(206, tricky(206)),
        said("HDR Message-ID 205-"), listing("225 Headers", "{0} <{0}@alpha.example>"),
        said("GROUP sea.weather"), answered("211 224 205 382 sea.weather"),
        said("ARTICLE"), fetched(207, article(207)),
        said("ARTICLE 220\r\nARTICLE 9\r\nARTICLE 221"), fetched(220, tricky(220)), answered("423 No such"),
        fetched(221, article(221)),
        said("POST"), answered("340 Send it"),
        carrying(False, "", article(3, Path=None, Date=None, Message_ID=None)), answered("240 Posted"),
        said("QUIT"), answered("205 Bye")]


def feeder():
    def streamed(number):
        return carrying(False, f"TAKETHIS <{number}@alpha.example>", tricky(number))

    return [
        answered("200 ready"), said("IHAVE <1@alpha.example>"), answered("335 Send it"),
        carrying(False, "", tricky(1)), answered("235 Thanks"),
        said("IHAVE <2@alpha.example>"), answered("435 Not wanted"),
        said("IHAVE <3@alpha.example>"), answered("335 Send it"),
        carrying(False, "", article(3)), answered("235 Thanks"),
        said("MODE STREAM"), answered("203 ok"), said("CHECK <4@alpha.example>"), streamed(4), streamed(5),
        answered("239 <4@alpha.example>"), streamed(6), said("QUIT"), answered("205 Bye")]


def batcher():
    def offered(*numbers):
        texts = [article(n, "POST\nA: b\n.\n") for n in numbers]
        data = batch(*texts)
        places = [(text, data.index(entry(text)), data.index(text) + len(text)) for text in texts]
        return [said(f"xbatch {len(data)}"), answered("339 Send it"), Turn(False, data, places),
                answered("239 Thanks")]

    return [answered("200 ready"), *offered(1, 2, 3), said("XBATCH 99"), answered("436 Later"),
            *offered(4, 5), said("QUIT"), answered("205 Bye")]


def deflated_overview(end):
    return Turn(True, b"224 Overview [COMPRESS=GZIP]\r\n" + zlib.compress(b"1\tx\r\n" * 99 + b".\r\n") + end)


Packet = namedtuple("Packet", "turn start end offsets")


def packets_of(turns, size):
    """`size` 0 makes a packet of each line."""
    sent = [0, 0]
    for turn in turns:
        start = 0
        while start < len(turn.data):
            end = min(start + size if size else turn.data.index(b"\n", start) + 1, len(turn.data))
            yield Packet(turn, start, end, (sent[turn.server], sent[not turn.server]))
            sent[turn.server] += end - start
            start = end


def frames_of(packets, number=0, opening=True):
    """Each connection has hosts of its own."""
    def ip(protocol, data, *ends):
        return ipv4(protocol, data, *(f"{end[:4]}.{number >> 8}.{number & 255}" for end in ends))

    link = Connection(port=119, ip=ip)
    return link.opening() * opening + [
        link.segment(packet.offsets[0], packet.turn.data[packet.start:packet.end], back=packet.turn.server,
                     acknowledged=packet.offsets[1]) for packet in packets]


def fuzz_seeds():
    """In the form that tests/fuzz/nntp.c reads."""
    head = carrying(True, "221 1 <1@alpha.example>", article().split(b"\n\n")[0] + b"\n")
    body = carrying(True, "222 1 <1@alpha.example>", b"Calm.\n")
    for turns in (reader(), feeder(), batcher(), [body, head, body, deflated_overview(b".\r\n")]):
        data = b"".join(b"\xfe" + turn.data + b"\xfe" if turn.server else turn.data for turn in turns)
        yield b"\1" + data
        yield from (bytes([place % 4]) + data[:place] + b"\xff\x19" + data[place + 25:]
                    for place in range(0, len(data), 211))
