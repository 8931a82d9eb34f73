"""MULE and P_MUL octets, written from the specifications without any of elem's code."""
import random
import struct
import zlib

SOURCE, NODES, EXPIRY = 0x0A000001, (0x0A000002, 0x0A000003), 4_000_000_000


def mail(seed, size=900):
    """It barely compresses, so that its size says how many PDUs it takes."""
    noise = random.Random(seed).randbytes(size).hex()
    body = "\r\n".join(noise[i:i + 64] for i in range(0, len(noise), 64))
    return (f"From: a@alpha.example\r\nSubject: Mail {seed}\r\nMessage-ID: <{seed}@alpha.example>"
            f"\r\n\r\n{body}\r\n").encode()


def notification(about, recipient="b@bravo.example", action="failed", status="5.1.1", kind="report"):
    """A delivery status notification about mail(about)."""
    return f"""From: postmaster@bravo.example
Subject: Undeliverable
Content-Type: multipart/{kind}; boundary=r

--r

Not delivered.
--r
Content-Type: message/delivery-status

Reporting-MTA: dns; bravo.example

Final-Recipient: rfc822; {recipient}
Action: {action}
Status: {status}
Diagnostic-Code: smtp; 550 No such
 user

--r
Content-Type: text/rfc822-headers

Message-ID: <{about}@alpha.example>

--r--
""".replace("\n", "\r\n").encode()


def payload(content=mail(0, 20), sender="<a@alpha.example>", recipients=("<b@bravo.example>",)):
    return "\r\n".join([sender, *recipients, "", ""]).encode() + content


def tlv(tag, content, indefinite=False):
    if indefinite:
        return bytes([tag, 0x80]) + content + b"\0\0"
    size = len(content)
    return bytes([tag]) + (bytes([size]) if size < 128 else b"\x84" + size.to_bytes(4, "big")) + content


def wrap(stream, kind=25, algorithm=0, explicit=True, indefinite=False):
    def number(value):
        return tlv(0xA0, tlv(2, bytes([value])), indefinite) if explicit else tlv(0x80, bytes([value]))

    string = tlv(4, stream)
    if indefinite:
        string = tlv(0x24, b"".join(tlv(4, stream[i:i + 99]) for i in range(0, len(stream), 99)), True)
    info = tlv(0x30, number(kind) + tlv(0xA0, string, indefinite), indefinite)
    return tlv(0x30, number(algorithm) + info, indefinite)


def cdt(data, level=6, **options):
    return wrap(zlib.compress(data, level), **options)


def internet_checksum(data):
    data += b"\0" * (len(data) % 2)
    return 0xFFFF - (sum(struct.unpack(f">{len(data) // 2}H", data)) - 1) % 0xFFFF - 1


def fletcher(data):
    c0 = c1 = 0
    for octet in data:
        c0 += octet
        c1 += c0
    n = len(data) - 7
    return (n * c0 - c1) % 255 << 8 | (c1 - (n + 1) * c0) % 255


def pdu(kind, number, body, priority=6, checksum=internet_checksum):
    data = struct.pack(">HBBHH", 8 + len(body), priority, kind, number, 0) + body
    return data[:6] + struct.pack(">H", checksum(data)) + data[8:]


def data_pdus(message, number=1, size=200, source=SOURCE, **options):
    return [pdu(0, i // size + 1, struct.pack(">II", source, number) + message[i:i + size], **options)
            for i in range(0, len(message), size)]


def address(total, number=1, nodes=NODES, source=SOURCE, kind=2, expiry=EXPIRY, fec=b"", **options):
    entries = b"".join(struct.pack(">II", node, 1) for node in nodes)
    body = struct.pack(">III", source, number, expiry) + fec + struct.pack(">HH", len(nodes), 0)
    return pdu(kind, total, body + entries, **options)


def ack(node, number=1, missing=(), source=SOURCE, tail=b""):
    entry = struct.pack(f">HII{len(missing)}H", 10 + 2 * len(missing), source, number, *missing)
    return pdu(1, 0, struct.pack(">IH", node, 1) + entry + tail)


def discard(number=1):
    return pdu(3, 0, struct.pack(">II", SOURCE, number))


def transfer(content, number=1, **options):
    """The Address PDU, then the Data PDUs, so that index n is Data PDU n."""
    parts = data_pdus(cdt(payload(content)), number, **options)
    return [address(len(parts), number, **options), *parts]


def damaged(data, offset=20, mask=0x10):
    return data[:offset] + bytes([data[offset] ^ mask]) + data[offset + 1:]
