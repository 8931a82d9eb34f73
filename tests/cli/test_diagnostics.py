"""Each diagnostic: when it is raised, and what it says."""

import pytest

from bags import (counted, deliver, integer, lst, name, ref, stamp, tag, with_command, with_doc,
                  with_trace)
from diagnostic_cases import CASES
from programs import diagnostics, fields, impdump, raised, vocabulary

# These say what else is true of a capture made for another purpose.
INCIDENTAL = {"imp.no_response", "mule.unacknowledged", "mule.unconfirmed", "mule.incomplete",
              "mule.pdu.bad_checksum"}
BAG, X = lst(deliver()), name("x")


def test_every_diagnostic_has_a_case():
    names = {name for name, (kind, _) in vocabulary().items() if kind == "diagnostic"}
    names.remove("imp.not_extracted")  # Only --extract raises it: see test_sharing.py.
    assert names - set(CASES) == {"imp.tree_full", "netnews.history_full"}  # These need a full tree or state.


@pytest.mark.parametrize("diagnostic", CASES)
def test_case_and_near_miss(diagnostic):
    faulty, sound = CASES[diagnostic]
    others = INCIDENTAL - {diagnostic}
    assert raised(faulty) - others == {diagnostic}
    assert raised(sound) - others == set()


def test_it_says_what_and_where():
    trace = lst(stamp(), stamp("10,0,0,2", "RELAY"), stamp("10,0,0,3", "RELAY", "yesterday"))
    data = BAG + with_command({"TRACE": trace})
    [found] = diagnostics(data)
    assert found["path"] == "bag 2 / message 1 / CMD / TRACE / 3 / DATE"
    assert data[found["offset"]:][:found["length"]] == b"yesterday"
    assert found["text"].startswith("expected") and found["text"].endswith('found "yesterday"')
    assert found["section"] == "RFC 759 3.6"


@pytest.mark.parametrize("first, fault", [
    (lst(deliver(1), more=1), "bad_count"),
    (lst(deliver(1), more=-1), "bad_count"),
    (lst(deliver(1), more=99999), "bad_count"),
    (lst(deliver(1), end=b""), "missing_endlist"),
    (lst(deliver(1), end=b"", opened=True), "missing_endlist"),
    (lst(deliver(1, lst(X, more=1))), "bad_count"),
    (lst(deliver(1, lst(X, end=b""))), "missing_endlist"),
    (lst(deliver(1, b"\x33" + bytes(20))), "unknown_code"),
    (lst(deliver(1, counted(8, b"abc", 2**24 - 1))), "overrun"),
    (lst(deliver(1)) + b"\x0b", "stray_endlist"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_one_fault_gets_one_diagnostic_and_hides_nothing(first, fault):
    data = first + lst(deliver(2), deliver(3))
    assert [item["name"] for item in diagnostics(data)] == ["imp.elem." + fault]
    assert fields(data, "imp.transaction") == [["1"], ["2"], ["3"]]


def test_every_truncation_is_an_error():
    for size in range(1, len(BAG), 5):
        impdump("--as", "imp", data=BAG[:size], status=1)


@pytest.mark.parametrize("steps, loop", [
    ([(1, "ORIGIN"), (2, "RELAY"), (1, "RELAY")], True),
    ([(1, "ORIGIN"), (1, "DESTINATION")], False),
    ([(1, "ORIGIN"), (2, "FORWARD"), (2, "RELAY")], True),
    ([(1, "ORIGIN"), (2, "RELAY"), (3, "FORWARD"), (2, "FORWARD")], False),
    ([(1, "ORIGIN"), (2, "FORWARD"), (3, "FORWARD"), (2, "FORWARD")], True),
    ([(n, "RELAY") for n in range(99)] + [(50, "RELAY")], True),
])
def test_routing_loops(steps, loop):
    assert raised(with_trace(*steps)) == ({"imp.routing_loop"} if loop else set())


def test_an_integer_address_is_read():
    data = with_command({"TRACE": lst(stamp(integer(167837748)))})
    assert fields(data, "imp.trace.mpm") == [["10,1,0,52"]]


@pytest.mark.parametrize("elements", [
    lst(lst(X, tag(1) + X, bits=1), lst(X, ref(1), bits=2), bits=3),
    lst(X, lst(X, tag(1) + X, X, ref(1), bits=3), X),
], ids=["shared between lists", "closed substructure"])
def test_the_examples_of_section_3_7_are_clean(elements):
    assert raised(elements, "--as", "elements") == set()
    assert raised(with_doc(elements)) == set()


def test_an_open_substructure_does_not_excuse_its_ancestors():
    inner = lst(tag(1) + X, ref(1), bits=3)
    data = lst(lst(inner), ref(1), bits=3)
    assert [item["offset"] for item in diagnostics(data, "--as", "elements")] == [6]
