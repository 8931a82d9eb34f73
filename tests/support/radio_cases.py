"""P_MUL on bad links. Each case: a capture, the mails that come out, and its faults."""
import struct

from mails import (NODES, SOURCE, ack, address, cdt, damaged, data_pdus, discard, fletcher, mail,
                   payload, transfer)
from packets import datagrams, pcap, radio

A, B, TINY = mail(1), mail(2), mail(3, 10)
a, b, tiny = transfer(A), transfer(B), transfer(TINY)
COUNT = len(a) - 1
BAD = {"mule.pdu.bad_checksum"}
UNVERIFIED = BAD | {"mule.unverified"}
LOST = {"mule.incomplete"}

# Without compression, these two differ only in their last PDU.
TWINS = [A + b"one\r\n", A + b"two\r\n"]
twins = [data_pdus(cdt(payload(content), level=0)) for content in TWINS]
indefinite = data_pdus(cdt(payload(A), indefinite=True), size=37)


def case(pdus, mails=(A,), faults=(), **options):
    return radio(pdus, **options), list(mails), set(faults)


CASES = {
    "in order": case(a),
    "Fletcher": case(transfer(A, checksum=fletcher)),
    "reversed": case(a[::-1]),
    "no Address PDU": case(a[1:]),
    "total too small": case([address(2)] + a[1:]),
    "total too large": case([address(500)] + a[1:]),
    "indefinite lengths, reversed": case(indefinite[::-1]),
    "implicit tags": case(data_pdus(cdt(payload(A), explicit=False))),
    "address list in two PDUs": case([address(COUNT, nodes=NODES[:1], kind=0x42),
                                      address(COUNT, nodes=NODES[1:], kind=0x82)] + a[1:]),
    "Extra Address PDU": case(a[:3] + [address(COUNT, nodes=[9], kind=0x12)] + a[3:]),
    "repair to another address": (pcap(datagrams(a[:2] + a[3:])
                                       + datagrams([address(1), a[2]], destination="10.0.0.2")),
                                  [A], set()),
    "EMCON repeats": case(a * 4),
    "padded": case([pdu + bytes(9) for pdu in a] + a),
    "damaged, then good": case(a[:2] + [damaged(a[2])] + a[3:] + [a[2]], faults=BAD),
    "good, then damaged": case(a[:3] + [damaged(a[2])] + a[3:] + [damaged(a[1])], faults=BAD),
    "damaged content type": case([tiny[0], damaged(tiny[1], 16 + 15, 1), tiny[1]], [TINY], BAD),
    "damaged sequence number": case(a[:1] + [damaged(a[1], 5, 2)] + a[1:], faults=BAD),
    "damaged into another's ID": case(a[:2] + [address(1, 3), damaged(transfer(TINY, 2)[1], 15, 1)]
                                      + transfer(mail(4, 10), 3)[1:] + a[2:], [mail(4, 10), A], BAD),
    "all checksums zero": case(transfer(A, checksum=lambda _: 0) * 2, faults=UNVERIFIED),
    "all checksums wrong": case(transfer(A, checksum=lambda _: 0x1234) * 2, faults=UNVERIFIED),
    "two senders, one ID": case([pdu for pair in zip(a, transfer(B, source=SOURCE + 7))
                                 for pdu in pair], [A, B]),
    "ID used again": case(a + b, [A, B]),
    "ID used again, and the first repeated": case(a + b + a, [A, B]),
    "ID used again with equal first PDUs": case(twins[0] + twins[1], TWINS),
    "ID used again after a loss": case(a[:3] + a[4:] + b, [B], LOST),
    "ID used again, filling the gap": case(a[:1] + a[2:] + b, [B], LOST),
    "interleaved": case([pdu for row in zip(*(transfer(mail(n), n) for n in range(10, 30)))
                         for pdu in row], [mail(n) for n in range(10, 30)]),
    "discarded": case(a[:3] + [discard()], [], LOST | {"mule.unconfirmed"}),
    "data after the Discard PDU": case(a[:3] + [discard()] + a[3:], faults=["mule.unconfirmed"]),
    "never completes": case(a[:2] + a[3:-1] + [ack(NODES[0], missing=(2,))], [], LOST),
    "FEC": case([address(COUNT, kind=8, fec=struct.pack(">BBH", 2, 1, 7))] + a[1:],
                faults=["mule.pdu.fec"]),
    "another port": case(a, port=50000),
}
