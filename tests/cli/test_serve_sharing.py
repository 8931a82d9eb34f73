"""impgen serve and structure sharing: each document keeps its meaning, and leaves closed."""
import itertools
import random

import pytest

from bags import DESTINATION, RELAY, deliver, lst, name, props, ref, tag, text
from mpm import FAR, ask, box, connect, finish, mock, pair, read, serving, take
from programs import CASE_FILES, contents, fields, raised


def same(one, other, assumed):
    """Whether two graphs unfold to the same tree, which may have no end."""
    if isinstance(one, bytes) or isinstance(other, bytes):
        return one == other
    if (id(one), id(other)) in assumed:
        return True
    assumed.add((id(one), id(other)))
    return len(one) == len(other) and all(same(a, b, assumed) for a, b in zip(one, other))


def documents(data):
    return [pair(message, "DOC") for bag in read(data) for message in bag]


def random_documents(dice, count):
    """They share across documents and use tag numbers again. Some have loops, which no other enters."""
    usable, words = set(), itertools.count()

    def element(depth, own, may_loop):
        number, choices = dice.randrange(12), sorted(usable | own)
        if choices and dice.random() < 0.35:
            return ref(dice.choice(choices))
        mark = tag(number) if dice.random() < 0.5 and number not in own else b""
        if mark:
            usable.discard(number)
            own |= {number} if may_loop else set()
        body = (lst(*[element(depth + 1, own, may_loop) for _ in range(dice.randrange(4))], bits=3)
                if depth < 4 and dice.random() < 0.7 else text(f"word {next(words)}"))
        if mark and not may_loop:
            usable.add(number)
        return mark + body

    return [element(0, set(), dice.random() < 0.25) for _ in range(count)]


def to(number, doc, address=DESTINATION, user="Cohen"):
    return deliver(number, doc, box(user, address), bits=3)


def test_a_split_keeps_the_meaning_of_random_graphs(tmp_path):
    with mock() as (near, near_at), mock() as (far, far_at), serving(
            tmp_path, RELAY, "--route", f"{DESTINATION}={near_at}", "--route", f"{FAR}={far_at}") as server:
        for seed in range(150):
            dice = random.Random(seed)
            ways = [DESTINATION, FAR, RELAY] + dice.choices([DESTINATION, FAR], k=6)
            dice.shuffle(ways)
            bag = lst(*map(to, range(10 * seed, 10 * seed + 9), random_documents(dice, 9), ways), bits=3)
            with connect(server) as link:
                link.sendall(bag)
                link.recv(1)
                found = {DESTINATION: documents(take(near)), FAR: documents(take(far))}
            [stored] = (tmp_path / "Cohen").iterdir()
            found[RELAY] = ([text(stored.read_text())] if stored.suffix == ".txt"
                            else read(stored.read_bytes()))
            stored.unlink()
            for way, copies in found.items():
                assert same([doc for doc, at in zip(documents(bag), ways) if at == way], copies, set()), seed


def test_a_bad_message_does_not_harm_those_that_share_a_document(tmp_path):
    with serving(tmp_path) as server:
        assert ask(server, (CASE_FILES / "imp/serve-sound-sibling.imp").read_bytes(), "imp.trail.action") == [
            ["ACKNOWLEDGE", str(number), error, "ORIGIN,DESTINATION"]
            for number, error in ((14, "0"), (15, "0"), (16, "3"))]
    assert contents(tmp_path / "Cohen") == contents(tmp_path / "Linda") == [b"shared"]


DOUBLING = lst(tag(100) + text("x"), *(tag(n + 1) + lst(ref(n), ref(n), bits=2) for n in range(100, 160)),
               bits=3)
BAD = {
    "dangling inside": to(2, lst(ref(9), bits=2)),
    "unknown code": to(2, lst(b"\x3f")),
    "overrun": to(2, lst(b"\x08\0\0\x09ab")),
    "too deep": to(2, b"\x09\0\0\0\0\0" * 200 + b"\x0b" * 200),
    "its own message": tag(5) + to(2, ref(5)),
    "inside its own message": tag(5) + to(2, lst(ref(5), bits=2)),
    "loop in the command": deliver(2, command=box() | {"X": tag(5) + lst(ref(5), bits=2)}, bits=3),
    "command that explodes": deliver(2, command=box() | {"X": DOUBLING}, bits=3),
    "two documents": deliver(2, command=box(), parts={"doc": text("Other")}),
}


@pytest.mark.parametrize("bad", BAD)
def test_each_kind_of_bad_message_falls_alone(bad, tmp_path):
    shared_box = {"MAILBOX": props({"USER": ref(2)}, bits=2)}
    bag = lst(to(1, tag(1) + lst(tag(2) + name("Linda"), bits=1)), BAD[bad], to(3, ref(1)),
              deliver(4, lst(ref(2), bits=2), shared_box, bits=3), bits=3)
    with serving(tmp_path) as server:
        assert [row[1:] for row in ask(server, bag)] == [["1", "0"], ["2", "3"], ["3", "0"], ["4", "0"]]
    assert [read(data) for data in contents(tmp_path / "Cohen") + contents(tmp_path / "Linda")] == [
        [[name("Linda")]]] * 3


def test_a_loop_inside_a_document_is_delivered_and_relayed(tmp_path):
    bag = (CASE_FILES / "imp/serve-loop-in-doc.imp").read_bytes()
    with serving(tmp_path / "c") as last, serving(tmp_path / "b", RELAY, "--route",
                                                  f"*={last.address}") as relay:
        assert ask(relay, bag) == ask(last, bag) == [["ACKNOWLEDGE", "12", "0"]]
    # It is stored once, though the relay has given its tag another number.
    [stored] = contents(tmp_path / "c/Cohen")
    assert same(read(stored), documents(bag), set())


def test_what_a_document_takes_from_another_stays_a_graph(tmp_path):
    with mock() as (hop, at), serving(tmp_path, DESTINATION, "--route", f"{FAR}={at}", "--timeout",
                                      1) as server:
        link = connect(server)
        link.sendall(lst(to(1, DOUBLING), to(2, lst(ref(160), ref(159), bits=2), FAR), bits=3))
        bag = take(hop)
        assert fields(finish(link), "imp.error_class") == [["0"]]
    assert len(bag) < 2000 and "imp.share.undefined" not in raised(bag)
    assert same(documents(bag), [read(DOUBLING)[0][:-3:-1]], set())
