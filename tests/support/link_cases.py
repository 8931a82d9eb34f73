"""One mail in many forms of capture."""
import gzip
import struct

from mails import mail, transfer
from packets import datagrams, ipv4, ipv6, pcap, udp
from wrappers import WRAPPERS, aggregate, exported, nflog, vxlan

MAIL = mail(1)
PDUS = transfer(MAIL)
PACKETS = datagrams(PDUS)
MAC = bytes(12)


def fragments(data, make):
    return [make(offset, data[offset:offset + 64], offset + 64 < len(data))
            for offset in range(0, len(data), 64)]


def ipv4_fragments(number, pdu):
    return fragments(udp(pdu), lambda offset, part, more: ipv4(
        17, part, fragment=more << 13 | offset // 8, number=number))


def ipv6_fragments(number, pdu):
    return fragments(udp(pdu), lambda offset, part, more: ipv6(
        44, struct.pack(">BBHI", 17, 0, offset | more, number) + part))


def framed(link, header):
    return pcap([header + packet for packet in PACKETS], link)


FORMS = {
    "big-endian": pcap(PACKETS, order=">"),
    "nanoseconds": pcap(PACKETS, nano=True),
    "gzip": gzip.compress(pcap(PACKETS)),
    "gzip in two members": gzip.compress(pcap(PACKETS)[:99]) + gzip.compress(pcap(PACKETS)[99:]),
    "Ethernet with a trailer": pcap([MAC + b"\x08\0" + packet + b"junk" for packet in PACKETS], 1),
    "stacked VLANs": framed(1, MAC + b"\x88\xa8\0\1\x81\0\0\2\x08\0"),
    "MPLS": framed(1, MAC + b"\x88\x47\0\1\0\x40\0\2\1\x40"),
    "PPPoE": pcap([MAC + b"\x88\x64\x11\0\0\1" + struct.pack(">HH", 2 + len(packet), 0x21) + packet
                   for packet in PACKETS], 1),
    "Linux cooked": framed(113, bytes(14) + b"\x08\0"),
    "Linux cooked v2": framed(276, b"\x08\0" + bytes(18)),
    "BSD loopback": framed(0, b"\2\0\0\0"),
    "OpenBSD loopback": framed(108, b"\0\0\0\2"),
    "PPP": framed(9, b"\xff\3\0\x21"),
    "Cisco HDLC labelled as PPP": framed(50, b"\x0f\0\x08\0"),
    "PPP compressed": framed(9, b"\x21"),
    "GRE with a key": pcap([ipv4(47, b"\x20\0\x08\0" + bytes(4) + packet) for packet in PACKETS]),
    "Ethernet in GRE": pcap([ipv4(47, b"\0\0\x65\x58" + MAC + b"\x08\0" + packet)
                             for packet in PACKETS]),
    "IP in IP": pcap([ipv6(4, packet) for packet in PACKETS]),
    "IPv4 options": pcap([ipv4(17, udp(pdu), options=b"\x94\4\0\0") for pdu in PDUS]),
    "IPv6 extensions": pcap([ipv6(0, b"\x3c\0" + bytes(6) + b"\x11\1" + bytes(14) + udp(pdu))
                             for pdu in PDUS]),
    "IPv4 fragments reversed": pcap([part for n, pdu in enumerate(PDUS)
                                     for part in ipv4_fragments(n, pdu)][::-1]),
    "IPv6 fragments repeated": pcap([part for n, pdu in enumerate(PDUS)
                                     for part in ipv6_fragments(n, pdu) for _ in range(2)]),
    "NFLOG from a big-endian host": pcap([nflog(packet, ">") for packet in PACKETS], 239, ">"),
    "all in one A-MSDU": pcap([aggregate(*PACKETS)], 105),
    "exported PDUs": pcap([exported(b"mule", pdu) for pdu in PDUS], 252),
    "a tunnel in fragments": pcap([part for n, packet in enumerate(PACKETS) for part in fragments(
        vxlan(packet)[34:], lambda offset, data, more: ipv4(17, data, fragment=more << 13 | offset // 8,
                                                            number=n))]),
    "segmentation offload": pcap(datagrams([PDUS[0], b"".join(PDUS[1:])])),
    "segmentation offload on another port": pcap(datagrams([b"".join(PDUS[1:])], port=50001)),
} | {name: pcap(list(map(wrap, PACKETS)), link, step=0) for name, (link, wrap) in WRAPPERS.items()}
