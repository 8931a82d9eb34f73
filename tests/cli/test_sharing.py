"""Structure sharing: as a graph, and copied out."""
import subprocess

import pytest

from bags import deliver, doubling, lst, name, ref, tag, text, with_doc
from programs import CAPTURES, contents, fields, impdump, json_lines, raised

SHARED = CAPTURES / "shared-document.imp"
X = name("x")


def test_tag_and_reference_point_to_each_other():
    data = with_doc(lst(tag(7) + text("twice"), ref(7), ref(7), bits=3), bits=3)
    at = data.index(tag(7))
    assert fields(data, "imp.share.target", "imp.share.referrer", "imp.share.preview") == [
        [f"{at},{at}", f"{at + 12},{at + 15}", 'TEXT "twice",TEXT "twice"']]


def test_the_latest_tag_wins():
    data = lst(tag(1) + name("old"), tag(1) + name("new"), ref(1), bits=3)
    assert fields(data, "imp.share.preview", options=["--as", "elements"]) == [['NAME "new"']]


def test_each_recipient_has_the_shared_document(tmp_path):
    (cohen, first), (linda, second) = fields(SHARED, "imp.mailbox.user", "imp.document.text")
    assert (cohen, linda) == ("Cohen", "Linda") and first == second and "Thursday" in first
    impdump("--extract", tmp_path, SHARED, status=0)
    one, other = contents(tmp_path)
    assert one == other and one in SHARED.read_bytes() and b"Thursday" in one


def test_an_extracted_document_stands_by_itself(tmp_path):
    impdump("--extract", tmp_path, data=lst(deliver(1, tag(1) + text("words"), bits=1),
                                            deliver(2, lst(ref(1), bits=2), bits=2), bits=3))
    assert contents(tmp_path) == [b"words", lst(text("words"))]


def test_expansion_is_the_bag_written_without_sharing():
    inner = lst(X, X)
    shared = with_doc(lst(tag(1) + lst(tag(2) + X, ref(2), bits=3), ref(1), bits=3), bits=3)
    plain = with_doc(lst(inner, inner))
    [expanded] = json_lines("--expand", data=shared)
    assert expanded["elements"] == json_lines(data=plain)[0]["elements"]
    assert expanded["share"] == {"wire_size": len(shared), "expanded_size": len(plain)}


@pytest.mark.plain
def test_doubling_is_shown_as_a_graph_and_refused_as_a_copy():
    data = doubling(60)
    assert len(impdump(data=data, status=0).text.splitlines()) < 1000
    refusal = impdump("--expand", "--check", data=data, status=1, memory=2**27).text
    assert "imp.limit" in refusal and "--max-size" in refusal
    assert raised(doubling(10), "--expand") == set()


def test_expansion_keeps_to_the_nesting_limit():
    chain = [tag(n + 1) + lst(ref(n), bits=2) for n in range(130)]
    data = with_doc(lst(tag(0) + X, *chain, bits=3), bits=3)
    assert raised(data) == set()
    assert raised(data, "--expand") == {"imp.limit"}


def test_graphviz_reads_the_graph():
    data = with_doc(lst(tag(1) + text('"\\N&lt;\x1b'), ref(1), bits=3), bits=3)
    graph = impdump("-T", "dot", data=data, status=0).stdout
    layout = subprocess.run(["dot", "-Tplain"], input=graph, capture_output=True, check=True)
    [edge] = [line.split() for line in layout.stdout.decode().splitlines() if "dashed" in line]
    assert edge[1:3] == [f"b1_{data.index(ref(1))}", f"b1_{data.index(tag(1)) + 3}"]
    assert layout.stderr == b""
