"""TCP as it really is. Each case: a capture, its transactions, its faults, and tshark's options."""
from bags import NOP, deliver, lst, pad, text
from packets import Connection, ipv6, pcap

BAGS = [lst(deliver(1)), lst(deliver(2), deliver(3), opened=True), lst(deliver(4))]
STREAM = b"".join(BAGS)
ALL = [1, 2, 3, 4]
SECOND = len(BAGS[0])
OUT_OF_ORDER = ("-o", "tcp.reassemble_out_of_order:TRUE")
NO_ANALYSIS = ("-o", "tcp.analyze_sequence_numbers:FALSE")
CUT = {"imp.gap", "imp.elem.truncated"}

plain = Connection()
opening, parts = plain.opening(), plain.pieces(STREAM, 100)
long_bag = lst(deliver(9, doc=text("x" * 700)))


def case(frames, transactions=ALL, faults=(), options=(), **capture):
    return pcap(frames, **capture), transactions, set(faults), options


CASES = {
    "one octet a segment": case(plain.whole(STREAM, 1)),
    "all in one segment": case(plain.whole(STREAM)),
    "a header split": case(plain.whole(STREAM, SECOND + 3)),
    "padding between bags": case(plain.whole(NOP + pad(50).join(BAGS) + NOP * 3, 31)),
    "retransmitted": case(opening + parts[:3] + parts[1:]),
    "overlapping": case(opening + [plain.segment(i, STREAM[i:i + 150])
                                   for i in range(0, len(STREAM), 100)], options=NO_ANALYSIS),
    "reordered": case(opening + parts[:1] + parts[2:5] + parts[1:2] + parts[5:],
                      options=OUT_OF_ORDER),
    "reversed": case(opening + parts[::-1], options=OUT_OF_ORDER),
    "sequence numbers wrap": case(Connection(first=2**32 - 300).whole(STREAM, 100)),
    "absolute sequence numbers": case(Connection(first=2**32 - 300).whole(STREAM, 100),
                                      options=("-o", "tcp.relative_sequence_numbers:FALSE")),
    "ports used again": case(plain.whole(BAGS[0]) + Connection(first=7).whole(STREAM[SECOND:], 99)),
    "one direction only": case(opening[:1] + parts),
    "both directions": case(opening + [plain.segment(0, BAGS[0][:50]),
                                       plain.segment(0, BAGS[2], back=True, acknowledged=50),
                                       plain.segment(50, BAGS[0][50:], acknowledged=len(BAGS[2]))],
                            [4, 1]),
    "no handshake": case(parts),
    "IPv6": case(Connection(ip=ipv6).whole(STREAM, 100)),
    "another port": case(Connection(port=4545).whole(STREAM, 100)),
    "starts inside a bag": case(plain.pieces(STREAM, 100, 77), [2, 3, 4], ["imp.mid_stream"]),
    "starts inside a bag of two": case(plain.pieces(STREAM, 100, SECOND + 60), [3, 4],
                                       ["imp.mid_stream"]),
    "first segment lost": case(opening + parts[1:], [2, 3, 4], ["imp.gap"]),
    "a hole": case(opening + plain.pieces(long_bag + STREAM, 300)[:1]
                   + plain.pieces(long_bag + STREAM, 300)[2:], [9] + ALL, CUT),
    "a short snap length": case(opening + [plain.segment(0, long_bag)]
                                + plain.pieces(long_bag + STREAM, 100, len(long_bag)),
                                [9] + ALL, CUT, snap=400),
    "ends inside a bag": case(plain.whole(STREAM + long_bag[:-100], 100), ALL + [9],
                              ["imp.elem.truncated"], ("-2",)),
}
