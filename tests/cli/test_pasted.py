"""impdump --as hex, on base64 and on Python's bytes. Python itself says what they spell."""
import base64
import pprint
import random
import subprocess

import pytest

from bags import deliver, lst, pad, text, with_doc
from mails import mail, transfer
from packets import datagrams
from programs import CAPTURES, fields, impdump, impgen

BAG = with_doc(text("{12} it's \"so\" \\ ???>>>\xff\xff\xfe") + b"\1\0\1\0" + bytes(range(256)))


def read(pasted):
    return impgen("build", data=impdump("--as", "hex", "-T", "notation", data=pasted).stdout)


BASE64 = {
    "one line": base64.b64encode,
    "wrapped": base64.encodebytes,
    "narrow": lambda data: subprocess.run(["base64", "-w8"], input=data, capture_output=True).stdout,
    "indented, CRLF": lambda data: b"  " + base64.encodebytes(data).replace(b"\n", b"\r\n  "),
    "lines joined by spaces": lambda data: base64.encodebytes(data).replace(b"\n", b" "),
    "unpadded": lambda data: base64.b64encode(data).rstrip(b"="),
    "URL-safe": lambda data: base64.urlsafe_b64encode(data).rstrip(b"="),
    "in quotes": lambda data: b'"' + base64.b64encode(data) + b'"\n',
    "in pieces": lambda data: base64.encodebytes(data[:100]) + base64.encodebytes(data[100:]),
    "UTF-16": lambda data: base64.encodebytes(data).decode().encode("utf-16"),
}


@pytest.mark.parametrize("form", BASE64)
def test_base64(form):
    for data in (BAG, BAG + b"\0", BAG + b"\0\0", lst(), with_doc(b"\1\0\x10\0" + bytes(4096))):
        assert read(BASE64[form](data)) == data


@pytest.mark.parametrize("pasted", [
    repr(BAG), repr(bytearray(BAG)), pprint.pformat(BAG), pprint.pformat(bytearray(BAG)),
    f"# from the log\nbag = bytes({BAG[:9]} +\\\n  {BAG[9:]})  # all of it\n",
    f"{bytearray(BAG[:50])}\r\n{bytearray(BAG[50:])}\r\n",
], ids=range(6))
def test_python(pasted):
    assert read(pasted.encode()) == read(pasted.encode("utf-16")) == BAG


@pytest.mark.filterwarnings("ignore:.*invalid escape")
def test_random_literals_are_read_as_python_reads_them():
    chance = random.Random(21)
    pieces = [*"aZ09 #{}()+x", *(f"\\{c}" for c in "\\'\"abfnrtv\nqNu8"), "\\0z", "\\12z", "\\377", "\\1234",
              "\\x7F", "\\xe9a"]
    literals = []
    for _ in range(500):
        quote = chance.choice(["'", '"', "'''", '"""'])
        more = ["\n", quote[0] + "."] if len(quote) == 3 else ['"' if quote == "'" else "'"]
        body = "".join(chance.choices(pieces + more, k=chance.randrange(12)))
        literals.append(chance.choice(["b", "b", "B", "br", "Rb"]) + quote + body + quote)
    source = "(" + "\n".join(literals) + ")"
    assert read(source.encode()) == eval(source)


def test_braces_in_a_literal_are_no_c_array():
    assert read(b"b'\\x08\\0\\0\\4{12}'") == text("{12}")


@pytest.mark.parametrize("spell", [base64.encodebytes, lambda data: repr(data).encode()])
def test_they_are_found_without_the_flag(spell):
    assert fields(spell(lst(deliver())), "imp.transaction") == [["37"]]
    assert fields(spell(datagrams(transfer(mail(1, 5)))[1][28:]), "imf.subject") == [["Mail 1"]]
    assert fields(spell(b"From: a@b.example\r\nSubject: Hi\r\n\r\nHo\r\n"), "imf.subject") == [["Hi"]]
    assert ["Weather report"] in fields(spell((CAPTURES / "three-mails.pcap").read_bytes()), "imf.subject")


@pytest.mark.parametrize("start", [b"\x09\x01", b"\x4a\x00", pad(1)[:2]])
def test_a_key_in_base64_is_not_guessed_to_be_a_bag(start):
    key = base64.b64encode(start + random.Random(1).randbytes(30))
    assert "cannot tell" in impdump(data=key, status=2).errors


def test_what_is_sound_hex_stays_hex():
    assert read(b"AAAA") == b"\xaa\xaa"
    assert read(b"0900//comment") == b"\x09\0"


@pytest.mark.parametrize("typo", ["g", "O", "l", ""])
def test_hex_with_a_mistake_is_not_taken_for_base64(typo):
    for digits in (BAG.hex(), BAG.hex().upper(), lst().hex(), "0900"):
        pasted = digits[:3] + typo + digits[4:]
        assert "hexadecimal digit" in impdump("--as", "hex", data=pasted.encode(), status=1).errors


@pytest.mark.parametrize("pasted, message", [
    ("CQAAAgAA\nCw!=", '2:3: expected a character of base64, found "!="'),
    ("CQAA-gAA+w==", "1:9: expected a character of URL-safe base64"),
    ("CQAAAgAAQ", "1:9: the base64 ends inside an octet"),
    ("CQAAAgAACz==", "1:10: the base64 ends inside an octet"),
    ("CQAAAgAA=", '1:9: expected no "="'),
    ("CQAAAgAACw=CQAA", '1:12: expected a second "="'),
    ("b'\\t\\x0g'", "1:7: expected two hexadecimal digits"),
    ("b'\\t\\x0", "1:7: expected two hexadecimal digits"),
    ("b'\\t'\nb'ab\ncd'", "2:5: expected the closing quote"),
    ("b'\\", "1:4: expected the closing quote"),
    ("b'caf\u00e9'", "1:6: expected an ASCII character"),
    ("b'\\400'", "1:3: expected at most \\377"),
    ("b'ab' 'cd'", "1:7: expected a bytes literal"),
    ("b'ab'...", "1:6: expected a bytes literal"),
    ("b'ab' +", "1:8: expected a bytes literal"),
    ("bytearray(b'ab'", "1:16: expected a closing bracket"),
    ("b''", "found none"),
])
def test_mistakes(pasted, message):
    assert message in impdump("--as", "hex", data=pasted.encode(), status=1).errors
