"""How the time grows on awkward shapes, from a tenth of their size to the whole. Linear is 10."""
import random

from articles import article
from bags import deliver, index, lst, props, ref, tag, text, with_doc
from mails import cdt, data_pdus, payload
from packets import Connection, pcap, radio
from timing import IMPDUMP, TSHARK, count_lines, run, show


def huge_bag(size):
    return lst(*[deliver()] * size, opened=True)


def tags(size):
    members = [tag(n) + index(n) for n in range(size)] + [ref(n) for n in range(size)]
    return with_doc(lst(*members, bits=3, opened=True), 3) * 20


def full_proplists(size):
    return with_doc(props({f"name-{n}": index(n) for n in range(255)})) * size


def reversed_pdus(size):
    message = cdt(payload(b"Subject: Large\r\n\r\n" + random.Random(1).randbytes(size * 100 - 2000),
                          "<a@b> BODY=BINARYMIME"), level=0)
    return radio(pdu for number in range(5) for pdu in reversed(data_pdus(message, number, 100)))


def open_connections(size):
    bag = with_doc(text("Hello"))
    ends = [Connection(client_port=1024 + n % 50_000, port=45, ip=ip_of(n // 50_000)) for n in range(size)]
    return pcap([frame for end in ends for frame in (end.segment(-1, flags=2), end.segment(0, bag[:100]))]
                + [end.segment(100, bag[100:]) for end in ends])


def ip_of(network):
    return lambda protocol, data, *_: Connection().ip(protocol, data, f"10.1.{network}.52")


def folded_header(size):
    return (b"From x\nFrom: a@b\nX400-Recipients: a@b" + b",\n a@b" * size + b"\nSubject: x" + b"\n y" * size
            + b"\n\nHello\n\n") * 10


def small_segments(size):
    return pcap(Connection().whole(with_doc(lst(*[text("x" * 96)] * size, opened=True)), 10))


def spool(size):
    return {str(n): article(n, References=f"<{n - 1}@alpha.example>" if n % 6 else None) for n in range(size)}


def save(path, shape):
    """A shape is a file's octets, or a folder's files by their names."""
    path.unlink(missing_ok=True)
    if isinstance(shape, bytes):
        path.write_bytes(shape)
        return
    path.mkdir()
    for name, data in shape.items():
        (path / name).write_bytes(data)


SUMMARY = [*IMPDUMP, "-T", "summary"]
SHAPES = [
    ("One bag of 300,000 messages", huge_bag, 300_000, SUMMARY, b"DELIVER"),
    ("65,535 tags, each referenced", tags, 65_535, SUMMARY, b"DELIVER"),
    ("A full PROPLIST in each of 20,000 messages", full_proplists, 20_000, SUMMARY, b"DELIVER"),
    ("65,535 PDUs in reverse order", reversed_pdus, 65_535, SUMMARY, b'"Large"'),
    ("100,000 open connections", open_connections, 100_000, SUMMARY, b"DELIVER"),
    ("Headers folded 100,000 times", folded_header, 100_000, [*IMPDUMP, "-T", "json"], b"mixer"),
    ("A 5 MB bag in 10-octet segments", small_segments, 50_000, SUMMARY, b"DELIVER"),
    ("The same, in tshark", small_segments, 50_000, [*TSHARK, "-Y", "imp.operation", "-r"], b"DELIVER"),
    # The last, since it leaves folders in place of the files.
    ("A folder of 100,000 articles, in `--report`", spool, 100_000, [*IMPDUMP, "--report"], b"Wind"),
]


def main(folder):
    print("Growth of the time at ten times the size, without the time to start:")
    (folder / "idle").write_bytes(pcap([]))
    for title, make, size, command, mark in SHAPES:
        for name, count in (("small", size // 10), ("large", size)):
            save(folder / name, make(count))
            run([*command, folder / name], folder / "out")
            assert count_lines(folder / "out", mark) > 0, title
        times = [[run([*command, folder / name]).seconds for name in ("idle", "small", "large")]
                 for _ in range(5)]
        show(title, ((large - idle) / (small - idle) for idle, small, large in times), digits=1)
