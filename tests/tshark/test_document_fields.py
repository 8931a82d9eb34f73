"""The plugin shows and exports documents as impdump does."""
import random

from agreement import VALUED, from_impdump, from_tshark
from graphs import Graph
from packets import Connection, pcap
from programs import contents, impdump, impgen, tshark

NAMES = [name for name in VALUED if name.startswith("imp.document.")]


def test_the_examples_of_rfc_767_and_shared_documents(tmp_path):
    cases = [word for word in impgen("case", "--list").decode().split() if word.startswith("rfc767-")]
    rng = random.Random(1)
    bags = [impgen("case", case) for case in cases] + [Graph(rng, True).bag for _ in range(10)]
    path = tmp_path / "capture"
    path.write_bytes(pcap(Connection().whole(b"".join(bags))))
    found = from_tshark(path, NAMES)
    assert found == from_impdump(path, NAMES)
    assert {name for _, name in found} == set(NAMES) - {"imp.document.part.name"}
    tshark("-r", path, "-q", "--export-objects", f"imp,{tmp_path}/exported")
    impdump("--extract", tmp_path / "extracted", path)
    assert sorted(contents(tmp_path / "exported")) == sorted(contents(tmp_path / "extracted"))
