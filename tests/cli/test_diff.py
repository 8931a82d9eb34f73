"""impdump --diff. The bags are written in Python, which so knows what differs and where."""
import gzip
import random
import re
import signal
import subprocess

import pytest

from bags import (ENDLIST, NOP, counted, deliver, doubling, integer, lst, mailbox, name, nested, pad, props,
                  ref, stamp, tag, text, with_command, with_doc)
from programs import BUILD, CAPTURES, ENVIRONMENT, impdump, impgen

LINE = re.compile(r"(\w+): (.*?): offsets (\d+) and (\d+): (.*)")


@pytest.fixture
def diff(tmp_path):
    def run(a, b, *options, status=None):
        (tmp_path / "a").write_bytes(a)
        (tmp_path / "b").write_bytes(b)
        done = impdump("--diff", *options, tmp_path / "a", tmp_path / "b", status=status)
        done.rows = [(kind, path, int(at_a), int(at_b), words) for kind, path, at_a, at_b, words in
                     (LINE.fullmatch(line).groups() for line in done.text.splitlines()[2:-1])]
        done.places = [row[:2] for row in done.rows]
        done.changes = [row for row in done.rows if row[0] != "encoding"]
        return done
    return run


def letter(number, date="1979-03-29-11:47.5-08:00"):
    return deliver(number, text(f"Letter {number}"), {"TRACE": lst(stamp(date=date))})


def test_equal_files_give_nothing(diff):
    for data in (impgen("random", "--count", 20), b""):
        done = diff(data, data, status=0)
        assert done.text == done.errors == ""


def test_the_whole_output(diff, tmp_path):
    a = lst(letter(1), letter(2))
    b = lst(letter(7), letter(1), deliver(2, text("Letter 2"), {"MAILBOX": mailbox("Postel")}), opened=True)
    assert diff(a, b, status=1).text.splitlines() == [
        f"A: {tmp_path}/a", f"B: {tmp_path}/b",
        "encoding: bag 1: offsets 0 and 0: counted in A, open-ended in B",
        "added: bag 1 / message 1: offsets 6 and 6: DELIVER 7 to Cohen@ISIB",
        f"changed: bag 1 / message 2 (3 in B) / CMD / MAILBOX / USER: offsets {a.rindex(name('Cohen'))} and "
        f"{b.index(name('Postel'))}: NAME \"Cohen\" in A, NAME \"Postel\" in B",
        "2 changes of meaning, 1 difference of encoding."]


DOC = "bag 1 / message 1 / DOC"
ENCODINGS = {
    "open-ended": (lst(text("a")), lst(text("a"), opened=True), "", "counted in A, open-ended in B"),
    "padding": (lst(text("a")), lst(NOP + pad(2) + text("a")), " / 1",
                "before it, nothing in A, NOP + PAD 2 octets in B"),
    "padding's content": (pad(1) + text("a"), counted(1, b"x") + text("a"), "",
                          "before it, PAD 1 octet with other content"),
    "last padding": (lst(text("a") + NOP), lst(text("a")), "", "at its end, NOP in A, nothing in B"),
    "tag": (tag(1) + text("a"), tag(2) + text("a"), "", "before it, S-TAG 1 in A, S-TAG 2 in B"),
    "counted padding": (lst(NOP, text("a")), lst(NOP + text("a")), "",
                        "the count of members is 2 in A, 1 in B"),
    "high bits": (lst(), lst(bits=1), "", "the code with its high bits is 0x09 in A, 0x49 in B"),
    "order": (props({"X": "1", "Y": "2"}), props({"Y": "2", "X": "1"}), "",
              "the pairs stand in another order"),
    "letter case": (props({"X": "1"}), props({"x": "1"}), " / X",
                    'the pair\'s name is NAME "X" in A, NAME "x" in B'),
    "EPI": (counted(5, b"\xff\x80"), counted(5, b"\x80"), "", "the same EPI has 2 octets in A, 1 in B"),
    "BITSTR": (counted(6, b"\xa0", 3), counted(6, b"\xa1", 3), "", "the same bits have other padding"),
}


@pytest.mark.parametrize("case", ENCODINGS)
def test_a_difference_of_encoding(diff, case):
    a, b, path, words = ENCODINGS[case]
    done = diff(with_doc(a), with_doc(b), status=0)
    assert [(row[0], row[1], row[4]) for row in done.rows] == [("encoding", DOC + path, words)]
    assert done.text.endswith("The meaning is the same: 0 changes of meaning, 1 difference of encoding.\n")


@pytest.mark.parametrize("b", [
    deliver(), NOP + lst(deliver()), lst(deliver()) + pad(3), with_command({"OPERATION": "deliver"}),
    with_command({"TRACE": lst(stamp("10,1,0,52"))}),
    with_command({"TRACE": lst(stamp(integer(0x0A010034)))}),
], ids=range(6))
def test_other_ways_to_write_a_message(diff, b):
    assert [row[0] for row in diff(lst(deliver()), b, status=0).rows] == ["encoding"]


@pytest.mark.parametrize("a, b, path", [
    (name("a"), text("a"), ""), (name("a"), name("A"), ""), (lst(), props({}), ""),
    (lst(text("a")), text("a"), ""),
    (counted(5, b"\0\x80"), counted(5, b"\x80"), ""), (counted(6, b"\xa0", 3), counted(6, b"\xa0", 4), ""),
    (counted(6, b"\xa0", 3), counted(6, b"\x80", 3), ""), (props({"X": "1"}), props({"Y": "1"}), " / X"),
    (props({"ACTION": "a"}), props({"ACTION": "A"}), " / ACTION"),
    (props({"IA": "1,2,3,4"}), props({"IA": "1,2,3,4,0,45"}), " / IA"),
], ids=range(10))
def test_a_change_that_might_pass_for_encoding(diff, a, b, path):
    assert diff(with_doc(a), with_doc(b), status=1).places == [("changed", DOC + path)]


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("order, status", [("SEQUENTIAL", 1), ("SIMULTANEOUS", 0), ("INDEPENDENT", 0)])
def test_the_order_of_media_is_meaning_where_they_come_in_turn(diff, order, status, shared):
    def document(*media):
        parts = props({medium: text(medium) for medium in media})
        if shared:
            return with_doc(props({"INDEPENDENT": tag(1) + parts, "BODY": props({order: ref(1)})}))
        return with_doc(props({"BODY": props({order: parts})}))
    done = diff(document("TEXT", "VOICE"), document("VOICE", "TEXT"), status=status)
    assert [row[:2] for row in done.changes] == [("changed", f"{DOC} / BODY / {order}")] * status


def test_long_texts_are_shown_where_they_part(diff):
    a, b = (with_doc(text("x" * 5000 + end)) for end in ("Monday\x1b", "Friday"))
    assert diff(a, b, status=1).rows[0][4] == (
        'TEXT, after 5000 equal octets: ..."xxxxxxxxxxxxMonday\\x1b" of 5007 in A, '
        '..."xxxxxxxxxxxxFriday" of 5006 in B')


def grow(chance, depth):
    """A list, a dict, or a leaf's octets. Leaves recur, so that there is something to share."""
    if depth == 0 or chance.random() < 0.25:
        return chance.choice([integer(chance.randrange(1000)), text(chance.choice("abc")), name("n")])
    members = [grow(chance, depth - 1) for _ in range(chance.randrange(5))]
    return members if chance.random() < 0.5 else {f"K{i}": member for i, member in enumerate(members)}


def write(value, chance=None, tags=None):
    """With `chance`, it takes every liberty of encoding."""
    before = b""
    if chance:
        if repr(value) in tags and chance.random() < 0.7:
            return ref(tags[repr(value)])
        number = tags["count"] = tags.get("count", 0) + 1
        before = chance.choice([b"", b"", NOP, pad(2)]) + tag(number)
    opened = bool(chance) and chance.random() < 0.5
    if isinstance(value, dict):
        keys = chance.sample(list(value), len(value)) if chance else value
        octets = props({key.lower() if opened else key: write(value[key], chance, tags) for key in keys},
                       opened=opened)
    elif isinstance(value, list):
        octets = lst(*(write(member, chance, tags) for member in value), opened=opened)
    else:
        octets = value
    if chance:
        tags[repr(value)] = number
    return before + octets


def plant(chance, holder, key, path):
    """Makes one change at or below holder[key]. Returns its kind, and a pattern for its path."""
    value = holder[key]
    if isinstance(value, bytes):
        holder[key] = text("planted")
        return "changed", path
    keys = list(value) if isinstance(value, dict) else range(len(value))
    label = str if isinstance(value, dict) else lambda index: str(index + 1)
    if keys and chance.random() < 0.7:
        inner = chance.choice(keys)
        return plant(chance, value, inner, f"{path} / {label(inner)}")
    if keys and chance.random() < 0.5:
        inner = chance.choice(keys)
        gone = value.pop(inner)
        # Of equal neighbours, any may be the one that is gone.
        step = r"\d" if isinstance(value, list) and gone in value else label(inner)
        return "removed", f"{path} / {step}"
    inner = "NEW" if isinstance(value, dict) else chance.randint(0, len(value))
    (value.__setitem__ if isinstance(value, dict) else value.insert)(inner, text("planted"))
    return "added", f"{path} / {label(inner)}"


@pytest.mark.parametrize("liberties", [False, True])
def test_a_planted_change_is_found_at_its_path(diff, liberties):
    chance = random.Random(759)
    a, same, b, planted = [], [], [], []
    for number in range(1, 401):
        holder = [grow(chance, 4)]
        for side in (a, same, b):
            if side is b:
                planted.append(plant(chance, holder, 0, f"bag {number} / message 1 / DOC"))
            side.append(lst(deliver(number, write(holder[0], chance if liberties else None, {}))))
    a, same, b = map(b"".join, (a, same, b))
    done = diff(a, same, status=0)
    assert done.changes == [] and bool(done.rows) == liberties
    changes = diff(a, b, status=1).changes
    assert len(changes) == len(planted)
    for (kind, path, _, at_b, _), (planted_kind, pattern) in zip(changes, planted):
        assert kind == planted_kind and re.fullmatch(pattern, path, re.IGNORECASE)
        assert kind == "removed" or b.startswith((text("planted"), name("NEW"), name("new")), at_b)


def test_sharing_and_open_ends_change_no_meaning(diff):
    bags = impgen("random", "--seed", 3, "--count", 100)
    notation = impdump("--expand", "-T", "notation", data=bags).stdout
    plain = impgen("build", data=notation)
    shared = diff(plain, impgen("build", "--share", data=notation), status=0)
    assert shared.changes == [] and "written out in A, shared from offset" in shared.text
    notation = re.sub(rb"(?m)^( *\w*LIST):", rb"\1[open]:", notation)
    opened = diff(plain, impgen("build", data=notation), status=0)
    assert {row[4] for row in opened.rows} == {"counted in A, open-ended in B"}


@pytest.mark.parametrize("count", [12, 1000])
@pytest.mark.parametrize("unit", ["message", "bag"])
def test_an_insertion_is_no_cascade_though_every_date_differs(diff, count, unit):
    numbers = [0, *range(1, 4), *range(5, count)]
    sides = [letter(n) for n in range(1, count + 1)], [letter(n, "1980-01-01-00:00+00:00") for n in numbers]
    done = diff(*(lst(*side) if unit == "message" else b"".join(map(lst, side)) for side in sides), status=1)
    others = [(kind, path.split(" / ")[-1]) for kind, path in done.places if not path.endswith("DATE")]
    assert others == [("added", f"{unit} 1"), ("removed", f"{unit} 4"), ("removed", f"{unit} {count}")]
    assert len(done.rows) == count - 2 + 3


def test_edits_among_members_that_recur(diff):
    chance = random.Random(2)
    a = [integer(chance.randrange(2)) for _ in range(20000)]
    b = a[:10] + [text("x")] + a[10:9000] + a[9003:15000] + [text("y")] + a[15001:]
    assert len(diff(with_doc(lst(*a)), with_doc(lst(*b)), status=1).rows) == 5


@pytest.mark.parametrize("order, moved", [
    ([2, 3, 4, 1], ["1 (4 in B)"]), ([4, 1, 2, 3], ["4 (1 in B)"]),
    ([4, 2, 3, 1], ["1 (4 in B)", "4 (1 in B)"])])
def test_a_move(diff, order, moved):
    done = diff(lst(*map(letter, sorted(order))), lst(*map(letter, order)), status=1)
    assert done.places == [("moved", f"bag 1 / message {place}") for place in moved]


def test_a_bomb_is_not_expanded(diff):
    bomb = doubling(3000)
    assert diff(bomb, NOP + bomb, status=0).changes == []
    done = diff(bomb, bomb.replace(b"seed", b"weed"), status=1)
    assert len(done.rows) == 1 + 2 * 3000
    assert done.rows[-1][4] == "shared data, whose differences are told above"


def test_a_chain_of_references_may_be_deeper_than_any_list(diff):
    def chain(seed, key):
        links = b"".join(tag(n + 1) + lst(ref(n)) for n in range(30000))
        return with_doc(props({key: lst(tag(0) + text(seed) + links, opened=True), "END": ref(30000)}))
    kind, path, *_ = diff(chain("a", "X"), chain("b", "Y"), status=1).rows[-1]
    assert kind == "changed" and path.startswith(f"{DOC} / END / 1")
    assert " / ... / " in path and len(path) < 500


def test_shared_data_against_many_others_stops_at_a_limit(diff):
    def pairs(number):
        return lst(*[integer(1)] * 5000, integer(number))
    a = with_doc(lst(*(tag(n) + pairs(n) for n in range(40)), *(ref(n % 40) for n in range(1600))))
    b = with_doc(lst(*(tag(n) + pairs(-n - 1) for n in range(40)), *(ref(n // 40) for n in range(1600))))
    assert "the comparison stops here" in diff(a, b, status=2).errors


GOOD = lst(letter(1), letter(2))


@pytest.mark.parametrize("data, options, message", [
    (GOOD[:-5], [], "imp.elem.truncated"),
    (lst(letter(1), letter(2), more=-1), [], "offset 1: bag 1: error: imp.elem.bad_count"),
    (GOOD + b"\xff\xff", [], f"offset {len(GOOD)}: error: imp.not_a_bag"),
    (b"\x3f" + GOOD[1:], [], "offset 0: error: imp.not_a_bag"),
    (GOOD + ENDLIST, [], "imp.elem.stray_endlist"),
    (with_doc(tag(1) + lst(ref(1))), [], "imp.share.loop"),
    (with_doc(ref(1)), [], "imp.share.undefined"),
    (lst(deliver(parts={"X": "1"})), [], "imp.doc_not_last"),
    (with_doc(nested(200)), [], "--max-depth"),
    (GOOD, ["--max-size", 100], "--max-size"),
    (GOOD, ["--max-state", 1024], "--max-state"),
    (GOOD * 9, ["--max-state", 1024], "--max-state"),
], ids=range(12))
def test_damage_and_limits_never_pass_as_equal(diff, data, options, message):
    for a, b in ((data, data), (GOOD, data), (data, GOOD)):
        done = diff(a, b, *options, status=2)
        assert message in done.errors and "is the same" not in done.text


def test_damage_hides_no_sound_change_and_makes_none_up(diff):
    b = lst(deliver(1, text("Other")), letter(2), letter(3))
    done = diff(lst(letter(1), letter(2), letter(3)) + lst(letter(9)), b[:b.index(b"Letter 2")], status=2)
    assert done.places == [("changed", DOC), ("unknown", "bag 1 / message 2 / DOC"),
                           ("unknown", "bag 1 / message 3"), ("unknown", "bag 2")]
    assert done.text.endswith(
        "In what could be read: 1 change of meaning, 0 differences of encoding, 3 unknown.\n")


def test_a_faulty_message_is_a_difference_and_no_damage(diff):
    assert diff(lst(deliver()), with_command({"MAILBOX": None}), status=1).places == [
        ("removed", "bag 1 / message 1 / CMD / MAILBOX")]


def test_ways_in(diff, tmp_path):
    for b in (gzip.compress(GOOD), GOOD.hex(" ").encode("utf-16"), repr(GOOD).encode()):
        assert diff(GOOD, b, status=0).text == ""
    assert "A: standard input\n" in impdump("--diff", "-", tmp_path / "a", data=lst(), status=1).text
    assert diff(b"", GOOD, status=1).rows == [
        ("added", "bag 1", 0, 0, "2 messages, from DELIVER 1 to Cohen@ISIB")]


def test_trouble(diff, tmp_path):
    assert "of the kind 'capture'" in diff(GOOD, (CAPTURES / "example2.pcap").read_bytes(), status=2).errors
    assert "1:5: expected a second" in diff(GOOD, b"09 0g", status=2).errors
    assert "/b: " in diff(GOOD, gzip.compress(GOOD)[:-9], status=2).errors
    assert "No such file" in impdump("--diff", tmp_path / "a", tmp_path / "none", status=2).errors
    assert "only one side" in impdump("--diff", "-", "-", status=2).errors
    assert "--diff and --format cannot" in diff(GOOD, GOOD, "-T", "json", status=2).errors
    assert "--diff and --check cannot" in diff(GOOD, GOOD, "--check", status=2).errors
    assert "two files" in impdump("--diff", tmp_path / "a", status=2).errors


def test_a_closed_pipe_is_not_status_0(tmp_path):
    (tmp_path / "a").write_bytes(GOOD)
    with subprocess.Popen([BUILD / "bin/impdump", "--diff", tmp_path / "a", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, env=ENVIRONMENT) as process:
        process.stdout.close()
        process.stdin.close()
    assert process.returncode == -signal.SIGPIPE
