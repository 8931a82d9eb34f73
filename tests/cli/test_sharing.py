"""Structure sharing: as a graph, and copied out."""
import subprocess

import pytest

from bags import deliver, doubling, lst, name, props, ref, tag, text, with_doc
from programs import CAPTURES, CASE_FILES, contents, fields, impdump, json_lines, raised, tool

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


def case(stem):
    return (CASE_FILES / f"imp/{stem}.imp").read_bytes()


def test_a_part_that_is_shared_as_a_document_takes_what_it_refers_to(tmp_path):
    impdump("--extract", tmp_path, data=case("extract-dangling"), status=0)
    assert contents(tmp_path)[1] == lst(text("secret"))
    impdump("--as", "elements", "--check", "--strict", *tmp_path.iterdir(), status=0)


def test_sharing_inside_stays_when_a_reference_leaves(tmp_path):
    steps = [tag(n + 1) + lst(ref(n), ref(n), bits=2) for n in range(60)]
    impdump("--extract", tmp_path, status=0, data=lst(
        deliver(1, tag(99) + X, bits=1),
        deliver(2, lst(tag(0) + lst(ref(99), bits=2), *steps, bits=3), bits=3), bits=3))
    assert contents(tmp_path)[1] == lst(tag(0) + lst(X), *steps, bits=3)


def test_a_document_that_refers_to_itself_keeps_its_tag(tmp_path):
    document = tag(1) + lst(ref(1), bits=2)
    impdump("--extract", tmp_path, data=with_doc(document, bits=3), status=1)
    assert contents(tmp_path) == [document]


CHAIN = [tag(0) + X] + [tag(n + 1) + lst(ref(n), bits=2) for n in range(130)]
DOUBLING = [tag(0) + X] + [tag(n + 1) + lst(ref(n), ref(n), bits=2) for n in range(60)]


@pytest.mark.parametrize("first, second, complaint", [
    (X, lst(ref(5)), "imp.not_extracted"), (X, ref(5), "imp.not_extracted"),
    (lst(tag(1) + lst(ref(1))), lst(ref(1)), "imp.not_extracted"),
    (lst(tag(1) + lst(lst(b"\x33abc"))), lst(ref(1)), "imp.not_extracted"),
    (lst(*DOUBLING), lst(ref(60)), "--max-size"), (lst(*CHAIN), ref(130), "--max-depth"),
], ids=["undefined", "all undefined", "loop", "damage", "too large", "too deep"])
def test_what_cannot_be_closed_is_named_and_not_written(first, second, complaint, tmp_path):
    data = lst(deliver(1, first), deliver(2, second), deliver(3, tag(999) + text("sound")),
               deliver(4, lst(ref(999))))
    errors = impdump("--extract", tmp_path, data=data, status=1).errors
    assert any("message 2 / DOC" in line and complaint in line for line in errors.splitlines())
    assert contents(tmp_path) == [first, b"sound", lst(text("sound"))]


def test_a_subject_and_a_text_that_are_references():
    assert fields(case("subject-by-ref"), "imp.document.subject", "imp.document.text") == [
        ["Lunch", "Lunch,Lunch,b"]]


def test_fields_that_would_be_too_many_are_left_out_with_a_note():
    bomb = props({"KEYWORDS": tag(99) + text("Lunch"), "SUBJECT": ref(99), "BODY": lst(*DOUBLING)})
    data = lst(deliver(1, bomb), deliver(2, lst(tag(100) + lst(text("a")), ref(100))))
    assert fields(data, "imp.document.subject", "imp.document.text", "imp.share.not_copied") == [
        ["Lunch", "Lunch,Lunch", "1"], ["", "a,a", ""]]


def test_a_shared_message_counts_its_shared_document_each_time(tmp_path):
    data = lst(deliver(1, tag(1) + text("x" * 9000)), tag(2) + deliver(2, ref(1)), *[ref(2)] * 20)
    assert "imp.limit" in impdump("--max-size", 30000, "--extract", tmp_path, data=data, status=1).errors
    assert len(contents(tmp_path)) == 4


def share(data):
    return tool("impgen", "build", "--share", data=impdump("-T", "notation", data=data).stdout, status=0)


def test_share_uses_the_tag_that_a_document_has():
    words = tag(1) + text("x" * 500)
    assert fields(share(case("share-missed")).stdout, "imp.share.ref") == [[""], ["1"], ["1"]]
    assert share(lst(deliver(1, words, bits=1), deliver(2, tag(2) + words[3:], bits=1),
                     deliver(3, ref(2), bits=2), bits=3)).stdout == lst(
        deliver(1, words, bits=1), deliver(2, ref(1), bits=2), deliver(3, ref(1), bits=2), bits=3)


def test_share_compares_graphs_that_cannot_be_expanded():
    again = [tag(100) + X] + [tag(n + 1) + lst(ref(n), ref(n), bits=2) for n in range(100, 160)]
    first, second = lst(*DOUBLING, bits=3), lst(*again, bits=3)
    assert share(lst(deliver(1, first, bits=3), deliver(2, second, bits=3), bits=3)).stdout == lst(
        deliver(1, tag(61) + first, bits=3), deliver(2, ref(61), bits=2), bits=3)


def test_share_says_that_it_leaves_a_faulty_bag_alone():
    data = lst(deliver(1), deliver(2), deliver(3, ref(1), bits=2), bits=2)
    done = share(data)
    assert done.stdout == data and "nothing is shared in the bag at offset 0" in done.errors
