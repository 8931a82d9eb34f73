"""impgen build, and the way back from impdump."""
import codecs
import hashlib
import json
import random
import re

import jsonschema
import pytest

from bags import (ENDLIST, NOP, counted, deliver, index, integer, lst, name, nested, props, ref, tag,
                  text, with_doc)
from mails import cdt, fletcher, mail, payload, pdu, tlv
from programs import CAPTURES, ROOT, fields, impdump, impgen, json_lines, raised, tool

X = name("x")
SCHEMA = jsonschema.Draft202012Validator(json.loads((ROOT / "docs/impdump.schema.json").read_text()))


def build(source, *options):
    return impgen("build", *options, data=source.encode() if isinstance(source, str) else source)


@pytest.mark.parametrize("source, octets", [
    ('PROPLIST: NAME:"ID", INTEGER:37 ENDLIST', props({"ID": integer(37)})),
    ("NOP PAD:2 BOOLEAN:TRUE INDEX:0xffff", NOP + counted(1, bytes(2)) + b"\2\1" + index(65535)),
    ("EPI:127 EPI:128 EPI:-128 EPI:-129 EPI:0",
     b"".join(counted(5, data) for data in (b"\x7f", b"\0\x80", b"\x80", b"\xff\x7f", b"\0"))),
    (f"EPI:{-2**70}", counted(5, b"\xc0" + bytes(8))),
    ("BITSTR:10100101111", counted(6, b"\xa5\xe0", 11)),
    (r'TEXT:"a\r\n\x00\"#" "b"*3 # comment', text('a\r\n\0"#bbb')),
    ('ENCRYPT[algorithm=1 key=2]:x"ab cd"', counted(14, b"\1\0\2\xab\xcd")),
    ('LIST: S-TAG:1 NAME:"x" LIST: S-REF:1 ENDLIST ENDLIST',
     lst(tag(1) + X, lst(ref(1), bits=2), bits=3)),
    ('LIST[open]: NAME:"x" ENDLIST[missing]', lst(X, opened=True, end=b"")),
    ('LIST[count=+2 items=9 bits=10]: NAME:"x" ENDLIST', lst(X, more=2, items=9, bits=2)),
    ('NAME[count=9 code=0x33]:"x" ENDLIST[stray] RAW:x"ff"', b"\x33\x09x" + ENDLIST + b"\xff"),
    ("REPEAT:3 LIST[open]: ENDREPEAT REPEAT:3 ENDLIST ENDREPEAT", nested(3)),
    ('REPEAT:2 REPEAT:0 NOP ENDREPEAT NAME:"n" $+5 ENDREPEAT', name("n5") + name("n6")),
    ('DEFINE:pair NAME:$1 INDEX:$2 ENDDEFINE USE:pair("x", 1) USE:pair("x", 2)',
     X + index(1) + X + index(2)),
    ('BER[tag=4]: RAW:"x"*300 END', b"\4\x82\1\x2c" + b"x" * 300),
    ('BER[indefinite]: BER[tag=2 width=4]: U8:1 END END', tlv(0x30, b"\2\x84\0\0\0\1\1", True)),
    ('SLICE[first=2]: PDU[type=3]: U32:10.0.0.1 U16:7 END END',
     pdu(3, 0, b"\x0a\0\0\1\0\7", checksum=fletcher)[2:]),
    ("", b""),
])
def test_notation(source, octets):
    assert build(source) == octets


@pytest.mark.parametrize("source, place, message", [
    ('LIST:\n  NAME:"a"\n', "1:1", "expected the ENDLIST of this LIST"),
    ('LIST:\n\tINTEGR:3', "2:2", "perhaps INTEGER"),
    ("INDEX:65536", "1:7", "from 0 to 65535"),
    ('NAME:"é" NAME:"open', "1:15", "closing"),
    ('NAME:"a”', "1:6", "typographic quote"),
    ("NAME:‘a’", "1:6", "typographic single quote"),
    ("NOP \0", "1:5", "found a NUL"),
    (r'NAME:"\q"', "1:7", "expected \\n"),
    ('NAME:"n"*256', "1:1", "0 to 255"),
    ('RAW:x"abc"', "1:9", "two hexadecimal digits"),
    ("LIST[size=1]: ENDLIST", "1:6", "count, items"),
    ("ENDLIST", "1:1", "ENDLIST[stray]"),
    ('NAME:"DOC", <<document>>', "1:13", "placeholder"),
    ("REPEAT:2 NOP", "1:1", "ENDREPEAT"),
    ("DEFINE:a USE:a ENDDEFINE USE:a", "1:10", "nested"),
    ('TEXT:"x"*4000000000', "1:1", "--max-size"),
    ("REPEAT:4000000000 ENDREPEAT", "1:19", "--max-size"),
    ("NOTATION:2", "1:10", "version"),
    ("NOP PDU: END", "1:13", "all octets in PDUs or none"),
    ('{"elements": [{"list": [{"index": -1}]}]}', "1:1", ".elements[0].list[0]"),
    ('{"elements": []}\n{"elements": [,]}', "2:15", "unexpected token"),
    ('{"version": 2, "elements": []}', "1:1", "later release"),
])
def test_a_mistake_has_its_place_and_leaves_no_file(source, place, message, tmp_path):
    done = tool("impgen", "build", "--max-size", "1M", "-o", tmp_path / "out", data=source.encode(),
                status=1)
    assert f"standard input:{place}: " in done.errors and message in done.errors
    assert list(tmp_path.iterdir()) == []


SAVED = 'LIST:\n  NAME:"x", # é\n  S-TAG:1 INTEGER:-2\nENDLIST\n'


@pytest.mark.parametrize("saved", [
    SAVED.replace("\n", "\r\n").encode(), SAVED.replace("\n", "\r").encode(),
    codecs.BOM_UTF8 + SAVED.encode(), SAVED.encode("utf-16"), SAVED.encode("utf-16-be"),
    SAVED.encode("utf-32"), SAVED.replace("  ", "\t").lower().encode(),
    SAVED.replace('"x"', "“x”").encode("cp1252"),
    SAVED.replace('"x"', "„x“").replace("-", "–").replace(" ", "\xa0").encode(),
])
def test_text_as_people_save_it(saved):
    assert build(saved) == lst(X, tag(1) + integer(-2), bits=1)


def test_an_address_as_an_integer_becomes_a_name():
    done = tool("impgen", "build", data=b'INTEGER:"10,1,0,52,0,45"', status=0)
    assert done.stdout == name("10,1,0,52,0,45") and "1:1: note" in done.errors


@pytest.mark.parametrize("view", "abcd")
def test_the_views_of_example_2_as_the_rfc_prints_them(view):
    path = ROOT.parent / "shared/specs/rfc759-internet-message-protocol.txt"
    if not path.exists():
        pytest.skip("the RFC is not in the repository")
    printed = re.split(r"[A-D]\.  Between|7\.  SPECIFICATION SUMMARY\s*7", path.read_text())
    lines = [line for line in printed["abcd".index(view) + 1].split("7.1.")[0].splitlines()
             if re.match(r"\s*(NAME|LIST|PROPLIST|ENDLIST)", line)]
    sample = (CAPTURES / f"example2-{view}.imp").read_bytes()
    document = sample[sample.find(name("DOC")) + 5:-2]
    assert build("\n".join(lines).replace("<<document>>", impdump(
        "-T", "notation", "--as", "elements", data=document).text)) == sample[6:-1]


def spelled(data, *options):
    return impdump("-T", "notation", *options, data=data).text


@pytest.mark.parametrize("path", sorted(path for path in CAPTURES.rglob("*.*")),
                         ids=lambda path: path.name)
def test_any_file_goes_round(path):
    assert build(spelled(path.read_bytes())) == path.read_bytes()


def test_compressed_data_goes_round_as_ber():
    for data in (cdt(payload(mail(1))), cdt(payload(), indefinite=True)):
        assert build(spelled(data)) == data and spelled(data).startswith("BER[tag=0x30")


def test_unwrap_spells_the_bags_of_a_capture():
    assert build(spelled((CAPTURES / "example2.pcap").read_bytes(), "--unwrap")) == b"".join(
        (CAPTURES / f"example2-{view}.imp").read_bytes() for view in "abcd")


@pytest.mark.parametrize("seed", range(30))
def test_random_and_damaged_bags_go_round(seed):
    rng = random.Random(seed)
    data = impgen("random", "--seed", seed, "--count", 10)
    assert "RAW" not in spelled(data) and "count=" not in spelled(data).replace("BITSTR[count=", "")
    assert build(spelled(data)) == build(impdump("-T", "json", data=data).stdout) == data
    damaged = bytearray(data[:rng.randrange(len(data) // 2, len(data))])
    for _ in range(40):
        at = rng.randrange(len(damaged))
        damaged[at:at + rng.choice([0, 1, 1, 1, 3])] = [rng.randrange(rng.choice([16, 256]))]
    assert build(spelled(bytes(damaged))) == damaged


@pytest.mark.parametrize("data", [
    with_doc(counted(8, b"abc", 999)), with_doc(text("cut short"))[:-5], with_doc(b"\x82\1"),
    with_doc(lst(X + ENDLIST, X)), with_doc(lst(X, end=b"\x4b")), with_doc(counted(14, b"\1")),
    with_doc(nested(300)),
], ids=range(7))
def test_raw_is_only_for_what_cannot_be_said_otherwise(data):
    assert "RAW" not in spelled(data) and build(spelled(data)) == data


def test_json_keeps_to_its_schema_and_survives_doubles():
    odd = lst(counted(5, b"\0\0\1"), counted(5, b""), counted(5, (2**53 + 1).to_bytes(7, "big")),
              counted(5, b"\1" * 1025), text("\0\xff"), NOP, items=6)
    data = impgen("random", "--count", 3) + NOP + with_doc(odd)
    lines = json_lines(data=data) + json_lines(CAPTURES / "three-mails.pcap")
    for line in lines + json_lines(data=with_doc(b"\x33")[:-1]):
        SCHEMA.validate(line)
    doubles = [json.loads(line, parse_int=lambda digits: int(float(digits)))
               for line in impdump("-T", "json", data=data).text.splitlines()]
    assert build("".join(json.dumps(line, indent=1) for line in doubles)) == data


def test_share_finds_equal_documents():
    memo, other = lst(text("A long memo"), X), text("Another")
    plain = lst(deliver(1, memo), deliver(2, tag(1) + other, bits=1), deliver(3, memo),
                deliver(4, memo), bits=1)
    shared = build(spelled(plain + b"\x33junk"), "--share")
    assert shared == lst(deliver(1, tag(2) + memo, bits=1), deliver(2, tag(1) + other, bits=1),
                         deliver(3, ref(2), bits=2), deliver(4, ref(2), bits=2), bits=3) + b"\x33junk"


def test_random_bags_are_valid_and_varied():
    data = impgen("random", "--seed", 1, "--count", 500)
    assert raised(data) == set()
    rows = fields(data, "imp.operation", "imp.elem.code", "imp.document.shared_from")
    assert len({row[0] for row in rows} - {""}) == 6
    assert {code for row in rows for code in row[1].split(",")} >= set(map(str, range(15)))
    assert any(row[2] for row in rows)
    assert impgen("random", "--seed", 2) != impgen("random", "--seed", 1)


def test_a_seed_always_gives_the_same_octets():
    digest = hashlib.sha256(impgen("random", "--seed", 759, "--count", 50)).hexdigest()
    assert digest == "d9fc90ec061487be4ce83de87f09a14f3c2e334e3287c71e8c8fcabb048d5e74"


def test_a_large_stream_is_spelled_in_parts_that_end_with_a_bag():
    bags = impgen("random", "--count", 500) + lst(text("x" * 1_500_000)) + impgen("random", "--count", 9)
    done = impdump("-T", "notation", "--max-size", "2M", data=bags)
    assert len(bags) > 2 << 20 and "missing" not in done.text and "RAW" not in done.text
    assert impgen("build", data=done.stdout) == bags
    assert done.returncode == 1 and "bag 501" in done.errors
