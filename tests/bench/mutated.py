"""The real tshark, with the plugin, on mutated packets."""
import struct

from programs import tool, tshark, wireshark

MUTANTS = 9000
BATCH = 300


def renumbered(capture, number):
    """Its packets with IP addresses of their own, so that the connections of mutants do not mix."""
    data, offset, count = bytearray(capture), 24, 0
    while offset < len(data):
        ip = offset + 16 + 14
        for address in (ip + 12, ip + 16):
            data[address + 1:address + 3] = struct.pack(">H", number)
        offset += 16 + struct.unpack_from("<I", data, offset + 8)[0]
        count += 1
    return bytes(data), count


def main(folder):
    tool("impfuzz", "mutate", "--kind", "pcap", "--depth", 3, "--count", MUTANTS, "-o", folder / "in",
         status=0)
    paths = sorted((folder / "in").iterdir())
    packets = 0
    for start in range(0, len(paths), BATCH):
        for number, path in enumerate(paths[start:start + BATCH]):
            data, count = renumbered(path.read_bytes(), number)
            path.write_bytes(data)
            packets += count
        wireshark("mergecap", "-a", "-w", folder / "batch", *paths[start:start + BATCH], plugin=False)
        # It fails if tshark does, or says "Dissector bug".
        tshark("-2", "-r", folder / "batch", "-Y", "imp.elem.code == 99 || _ws.malformed.dissector_bug", "-V")
    print(f"tshark read {packets} packets of {MUTANTS} mutants, without a crash or a dissector bug")
