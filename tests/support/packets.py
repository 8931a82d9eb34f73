"""Packets and pcap files."""
import socket
import struct

from mails import internet_checksum

START = 1_797_840_000
FIN, SYN, RST, ACK = 1, 2, 4, 16
CLIENT, SERVER = "10.1.0.52", "10.2.0.52"


def ipv4(protocol, data, source=CLIENT, destination=SERVER, options=b"", fragment=0, number=1):
    header = struct.pack(">BBHHHBBH4s4s", 0x45 + len(options) // 4, 0, 20 + len(options) + len(data),
                         number, fragment, 64, protocol, 0, socket.inet_aton(source),
                         socket.inet_aton(destination)) + options
    return header[:10] + struct.pack(">H", internet_checksum(header)) + header[12:] + data


def ipv6(protocol, data, source=CLIENT, destination=SERVER):
    ends = [socket.inet_pton(socket.AF_INET6, "2001:db8::" + end) for end in (source, destination)]
    return struct.pack(">IHBB", 6 << 28, len(data), protocol, 64) + b"".join(ends) + data


def udp(data, port=2753, source_port=40000):
    return struct.pack(">HHHH", source_port, port, 8 + len(data), 0) + data


def datagrams(pdus, port=2753, destination="239.1.1.2"):
    return [ipv4(17, udp(data, port), destination=destination) for data in pdus]


def pcap(frames, link=101, order="<", nano=False, snap=262144, step=1000, times=None):
    """`step` is the time between frames, unless `times` has each one's. Both are in microseconds."""
    out = [struct.pack(order + "IHHiIII", 0xA1B23C4D if nano else 0xA1B2C3D4, 2, 4, 0, 0, snap, link)]
    for number, frame in enumerate(frames):
        seconds, micro = divmod(times[number] if times else number * step, 1_000_000)
        out.append(struct.pack(order + "IIII", START + seconds, micro * (1000 if nano else 1),
                               min(len(frame), snap), len(frame)) + frame[:snap])
    return b"".join(out)


def radio(pdus, **options):
    return pcap(datagrams(pdus, **options))


def timed(*bursts):
    """Each burst is a number of seconds from the start, and the PDUs that are sent at that moment."""
    return pcap(datagrams([pdu for _, pdus in bursts for pdu in pdus]),
                times=[round(seconds * 1e6) for seconds, pdus in bursts for _ in pdus])


def pcapng(records, links=(1, 1)):
    """Each record is a time in microseconds since 1970, an interface and a frame."""
    def block(kind, body):
        size = struct.pack("<I", 12 + len(body) + -len(body) % 4)
        return struct.pack("<I", kind) + size + body + bytes(-len(body) % 4) + size

    return (block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
            + b"".join(block(1, struct.pack("<HHI", link, 0, 0)) for link in links)
            + b"".join(block(6, struct.pack("<5I", interface, *divmod(time, 2**32), len(frame), len(frame))
                             + frame) for time, interface, frame in records))


def records_of(capture):
    """The time in microseconds and the frame of each packet in a little-endian pcap."""
    offset = 24
    while offset < len(capture):
        seconds, micro, size, _ = struct.unpack_from("<4I", capture, offset)
        yield seconds * 10**6 + micro, capture[offset + 16:offset + 16 + size]
        offset += 16 + size


class Connection:
    def __init__(self, first=1000, port=45, client_port=40000, ip=ipv4):
        self.first, self.ports, self.ip = first, (client_port, port), ip

    def segment(self, offset, data=b"", flags=ACK, back=False, acknowledged=0):
        """`offset` and `acknowledged` count from each direction's first octet."""
        ours, theirs = (5000, self.first) if back else (self.first, 5000)
        order = -1 if back else 1
        header = struct.pack(">HHIIBBHHH", *self.ports[::order], (ours + 1 + offset) % 2**32,
                             (theirs + 1 + acknowledged) % 2**32 if flags & ACK else 0,
                             5 << 4, flags, 65535, 0, 0)
        return self.ip(6, header + data, *(CLIENT, SERVER)[::order])

    def opening(self):
        return [self.segment(-1, flags=SYN), self.segment(-1, flags=SYN | ACK, back=True),
                self.segment(0)]

    def closing(self, size):
        return [self.segment(size, flags=FIN | ACK),
                self.segment(0, flags=FIN | ACK, back=True, acknowledged=size + 1)]

    def pieces(self, stream, size, start=0):
        return [self.segment(i, stream[i:i + size]) for i in range(start, len(stream), size)]

    def whole(self, stream, size=1400):
        return self.opening() + self.pieces(stream, size) + self.closing(len(stream))


def conversation(*streams):
    """A capture with a connection for each stream."""
    return pcap([frame for number, stream in enumerate(streams)
                 for frame in Connection(client_port=40000 + number).whole(stream)])
