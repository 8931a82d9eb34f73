"""STANAG 5066 primitives, written from the wire facts without any of elem's code."""
import struct

from mails import NODES, ack, damaged, mail, transfer
from packets import Connection, datagrams, pcap

GROUP, NODE = b"\xfa\0\0\xff", b"\xea\0\0\1"
PDUS = transfer(mail(1))
ACKS = [ack(node) for node in NODES]


def primitive(kind, body, version=b"\0"):
    return b"\x90\xeb" + version + struct.pack(">HB", 1 + len(body), kind) + body


def headed(pdu, application=0x2000):
    return struct.pack(">BBHH", 0, 1, 0, application) + pdu


def request(data, sap=2, kind=20, **options):
    return primitive(kind, bytes([sap]) + GROUP + b"\x20\0\0\0" + struct.pack(">H", len(data)) + data,
                     **options)


def indication(data, sap=2, kind=21, mode=2, lists=b"", **options):
    return primitive(kind, bytes([sap]) + GROUP + bytes([mode << 4 | sap]) + NODE
                     + struct.pack(">H", len(data)) + lists + data, **options)


def confirmation(data, kind=22):
    return primitive(kind, b"\2" + GROUP + struct.pack(">H", len(data)) + data)


def frames(sent, heard, size=1400, port=5066, client_port=40000):
    link = Connection(port=port, client_port=client_port)
    sent, heard = b"".join(sent), b"".join(heard)
    return link.opening() + link.pieces(sent, size) + [
        link.segment(at, heard[at:at + size], back=True, acknowledged=len(sent))
        for at in range(0, len(heard), size)]


def session(sent, heard=[indication(headed(pdu)) for pdu in ACKS], **options):
    return pcap(frames(sent, heard, **options))


def each(make, pdus=PDUS, **options):
    return [make(headed(pdu), **options) for pdu in pdus]


BAD_BLOCK = indication(headed(damaged(PDUS[2])), mode=3, lists=struct.pack(">4H", 1, 20, 10, 0))
# Each has mail 1 once, confirmed by both receivers, and no repeat.
FORMS = {
    "requests": session(each(request)),
    "one octet in a segment": session(each(request), size=1),
    "split anywhere": session(each(request), size=101),
    "expedited": session(each(request, kind=24), each(indication, ACKS, kind=25)),
    "edition 1": session([primitive(1, b"\x20\x20\0\0", b""), *each(request, version=b"")],
                         each(indication, ACKS, version=b"")),
    "no header": session([request(pdu) for pdu in PDUS]),
    "another application ID": session([request(headed(pdu, 0x8001), 7) for pdu in PDUS]),
    "echoes": session(each(request), [piece for kind in (22, 23, 26, 27)
                                      for piece in each(confirmation, kind=kind)] + each(indication, ACKS)),
    "counts in every mode": session([], each(indication, PDUS + ACKS, lists=bytes(4))),
    "a damaged block": session([], each(indication, PDUS[:2]) + [BAD_BLOCK]
                               + each(indication, PDUS[3:] + [PDUS[2]] + ACKS)),
    "IP client": session([request(packet, 9) for packet in datagrams(PDUS)],
                         [indication(packet, 9) for packet in datagrams(ACKS, port=2754)], size=333),
    "two stations": pcap(frames(each(request), [])
                         + frames([], each(indication, PDUS + ACKS), client_port=40001), step=20_000_000),
}
