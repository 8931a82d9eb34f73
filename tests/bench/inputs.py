"""The large inputs of the benchmarks, which impgen makes."""
import functools
import itertools
import random
import subprocess

from mails import mail, transfer
from packets import Connection, datagrams, ipv4, pcap, udp
from programs import BUILD

MAILS = 40_000
BAGS = 40_000
FOREIGN_PACKETS = 10_000
PCAP_HEADER = 24


def impgen(*arguments, **options):
    subprocess.run([BUILD / "bin/impgen", *map(str, arguments)], check=True, **options)


@functools.cache
def prose():
    """Lines of made-up words with Zipf's frequencies, which deflate about as English does."""
    dice = random.Random(8494)
    letters = "eeeeeettttaaaaooooiiinnnssshhhrrrddllcumwfgypbvk"
    words = ["".join(dice.choices(letters, k=2 + rank.bit_length() // 2)) for rank in range(5000)]
    weights = list(itertools.accumulate(1 / (rank + 1) for rank in range(len(words))))
    return [" ".join(dice.choices(words, cum_weights=weights, k=12)) + "\r\n" for _ in range(50_000)]


def transaction(dice, number):
    start = dice.randrange(len(prose()) - 200)
    return (f"MAIL FROM:<watch@alpha.example> MT-PRIORITY=2\r\nRCPT TO:<ops{number % 50}@bravo.example>\r\n"
            f"DATA\r\nFrom: Watch <watch@alpha.example>\r\nTo: ops{number % 50}@bravo.example\r\n"
            f"Date: Thu, 1 Jan 2026 00:00:00 +0000\r\nMessage-ID: <{number}@alpha.example>\r\n"
            f"Subject: Report {number}\r\nMIME-Version: 1.0\r\nContent-Type: text/plain\r\n\r\n"
            + "".join(prose()[start:start + dice.randrange(30, 190)]) + ".\r\n")


def mule_capture(path, mails=MAILS):
    """It is made in parts, since impgen holds the mails of one capture in memory."""
    dice = random.Random(1)
    with open(path, "wb") as whole:
        for first in range(0, mails, 4000):
            batch = "".join(transaction(dice, number) for number in range(first, min(mails, first + 4000)))
            impgen("mule", "--message-id", first + 1, "-w", f"{path}.part", input=batch.encode())
            with open(f"{path}.part", "rb") as part:
                whole.write(part.read()[PCAP_HEADER if first else 0:])
    return path


def bags(path, count=BAGS):
    impgen("random", "--seed", 759, "--count", count, "-w" if path.suffix == ".pcap" else "-o", path)
    return path


def foreign_capture(path):
    """DNS and HTTP, and noise on unknown ports, which is what the plugin's heuristics get to see."""
    dice, frames = random.Random(2), []
    query = b"\0\1\1\0\0\1" + bytes(6) + b"\5alpha\7example\0\0\1\0\1"
    for number in range(FOREIGN_PACKETS // 20):
        frames += [ipv4(17, udp(query, 53)), ipv4(17, udp(dice.randbytes(300), 40001))] * 2
        frames += Connection(port=80, client_port=20000 + number).whole(b"GET / HTTP/1.1\r\nHost: a\r\n\r\n")
        frames += Connection(port=40002, client_port=20000 + number).whole(dice.randbytes(7000))
    path.write_bytes(pcap(frames))
    return path


def unanswered_capture(path, mails=MAILS):
    """Short mails to two receivers in radio silence, one a second. Each takes one Data PDU."""
    with open(path, "wb") as whole:
        whole.write(pcap([]))
        for number in range(1, mails + 1):
            part = pcap(datagrams(transfer(mail(number, 20), number)), times=[number * 10**6] * 2)
            whole.write(part[PCAP_HEADER:])
    return path
