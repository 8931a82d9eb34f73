"""Link layers and tunnels, written from their specifications. Each makes a frame of an IPv4 packet."""
import itertools
import struct

from packets import START, ipv4, ipv6, udp

MACS = bytes.fromhex("020000000001 020000000002")
SNAP = bytes.fromhex("aaaa03 000000 0800")
OUTER = dict(source="198.51.100.1", destination="198.51.100.2")
numbers = itertools.count(1)


def ethernet(packet, kind=0x0800):
    return MACS + struct.pack(">H", kind) + packet


def vlan(packet, number=7):
    return ethernet(struct.pack(">HH", number, 0x0800) + packet, 0x8100)


def outer(protocol, data):
    return ethernet(ipv4(protocol, data, number=next(numbers) % 65536, **OUTER))


def over_udp(port, data, source_port=50000):
    return outer(17, udp(data, port, source_port))


def vxlan(packet):
    return over_udp(4789, bytes.fromhex("08000000 00002a00") + ethernet(packet))


def gre(kind, data, flags=0):
    return outer(47, struct.pack(">HH", flags, kind) + bytes(4 * bin(flags & 0xB000).count("1")) + data)


def gtp(packet, flags=0x30, more=b""):
    return over_udp(2152, struct.pack(">BBHI", flags, 255, len(more + packet), 9) + more + packet, 2152)


def mpls(data):
    return ethernet(bytes.fromhex("00010040 00020140") + data, 0x8847)


def wifi(body, control=b"\x08\x01", more=b""):
    return control + bytes(2) + MACS + MACS[:6] + struct.pack("<H", next(numbers) % 4096 << 4) + more + body


def aggregate(*packets):
    frames = [MACS + struct.pack(">H", len(SNAP + packet)) + SNAP + packet for packet in packets]
    return wifi(b"".join(frame + bytes(-len(frame) % 4) for frame in frames[:-1]) + frames[-1], b"\x88\x01",
                b"\x80\0")


def radiotap(frame, flags=0):
    return struct.pack("<BBHIB", 0, 0, 9, 2, flags) + frame


def nflog(packet, order="<"):
    return (b"\2\0\0\0" + struct.pack(order + "HH", 9, 10) + b"rule\0\0\0\0"
            + struct.pack(order + "HH", 4 + len(packet), 9) + packet + bytes(-len(packet) % 4))


def exported(name, data, *tags):
    return b"".join(struct.pack(">HH", tag, len(value)) + value
                    for tag, value in [(12, name + bytes(-len(name) % 4)), *tags, (0, b"")]) + data


def tzsp(kind, frame):
    return over_udp(37008, struct.pack(">BBH", 1, 0, kind) + bytes.fromhex("00 0a01c4 01") + frame)


# Those that begin with Ethernet, so that one capture can mix them.
ON_ETHERNET = {
    "Ethernet": ethernet,
    "VLAN": vlan,
    "802.2 SNAP": lambda packet: ethernet(SNAP + packet, len(SNAP + packet)),
    "802.1ah": lambda packet: ethernet(bytes(4) + ethernet(packet), 0x88E7),
    "VXLAN": vxlan,
    "VXLAN over IPv6": lambda packet: ethernet(ipv6(17, vxlan(packet)[34:]), 0x86DD),
    "VXLAN in VXLAN": lambda packet: vxlan(vxlan(packet)[14:]),
    "VXLAN GPE": lambda packet: over_udp(4790, bytes.fromhex("0c000001 00002a00") + packet),
    "Geneve": lambda packet: over_udp(6081, bytes.fromhex("02006558 00002a00 ff000101 00000000")
                                      + ethernet(packet)),
    "GRE": lambda packet: gre(0x0800, packet),
    "ERSPAN I": lambda packet: gre(0x88BE, ethernet(packet)),
    "ERSPAN II": lambda packet: gre(0x88BE, b"\x10" + bytes(7) + ethernet(packet), 0x1000),
    "ERSPAN III": lambda packet: gre(0x22EB, b"\x20" + bytes(11) + ethernet(packet), 0x1000),
    "ERSPAN III with more": lambda packet: gre(0x22EB, b"\x20" + bytes(10) + b"\1\x0c" + bytes(7)
                                               + ethernet(packet), 0x1000),
    "GTP-U": gtp,
    "GTP-U with an extension": lambda packet: gtp(packet, 0x34, bytes.fromhex("00000085 01000900")),
    "TZSP": lambda packet: tzsp(1, ethernet(packet)),
    "TZSP of 802.11": lambda packet: tzsp(18, wifi(SNAP + packet)),
    "L2TPv2": lambda packet: over_udp(1701, struct.pack(">4H", 0x4002, 12 + len(packet), 1, 1)
                                      + b"\xff\3\0\x21" + packet, 1701),
    "L2TPv3 over UDP": lambda packet: over_udp(1701, struct.pack(">HHI", 3, 0, 5) + bytes(4)
                                               + ethernet(packet), 1701),
    "L2TPv3 with a cookie": lambda packet: outer(115, struct.pack(">IQ", 5, 2**63) + ethernet(packet)),
    "EtherIP": lambda packet: outer(97, b"\x30\0" + ethernet(packet)),
    "MPLS in UDP": lambda packet: over_udp(6635, mpls(packet)[14:]),
    "pseudowire": lambda packet: mpls(bytes(4) + ethernet(packet)),
    "pseudowire without control word": lambda packet: mpls(ethernet(packet)),
    "pseudowire to a MAC that begins with 4": lambda packet: mpls(b"\x44" + ethernet(packet)[1:]),
}

WRAPPERS = {name: (1, wrap) for name, wrap in ON_ETHERNET.items()} | {
    "802.11": (105, lambda packet: wifi(SNAP + packet)),
    "802.11 with four addresses and HT": (105, lambda packet: wifi(SNAP + packet, b"\x88\x83",
                                                                   MACS[6:] + bytes(6))),
    "radiotap": (127, lambda packet: radiotap(wifi(SNAP + packet))),
    "radiotap with padding": (127, lambda packet: radiotap(wifi(SNAP + packet, b"\x88\x01", bytes(4)), 0x20)),
    "PPI": (192, lambda packet: struct.pack("<BBHI", 0, 0, 8, 105) + wifi(SNAP + packet)),
    "Prism": (119, lambda packet: struct.pack("<II", 0x44, 144) + bytes(136) + wifi(SNAP + packet)),
    "AVS": (163, lambda packet: struct.pack(">II", 0x80211001, 64) + bytes(56) + wifi(SNAP + packet)),
    "A-MSDU": (105, lambda packet: aggregate(ipv4(17, udp(b"odd", 9)), packet)),
    "ERF": (197, lambda packet: struct.pack("<II", 0, START) + struct.pack(
        ">BBHHHH", 2, 4, 32 + len(packet), 0, 14 + len(packet), 0) + ethernet(packet)),
    "NFLOG": (239, nflog),
    "PKTAP": (258, lambda packet: struct.pack("<III24s", 108, 1, 1, b"en0") + bytes(72) + ethernet(packet)),
    "exported IP": (252, lambda packet: exported(b"ip", packet)),
}
