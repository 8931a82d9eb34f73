"""The fields of documents in the form of RFC 767."""
import re

import pytest

from bags import counted, deliver, index, integer, lst, name, props, text, with_command, with_doc
from documents import POSTEL, memo, paragraphs, series, voice
from programs import CASE_FILES, ROOT, contents, fields, has, impdump, impgen, json_lines, raised, tool

X = name("x")
PLAIN = {"size", "subject", "text"}


def example(stem):
    return impgen("case", "rfc767-" + stem)


def document(data):
    return json_lines(data=data)[0]["message"][0]["document"]


def outline(part):
    inner = " ".join(map(outline, part.get("part", [])))
    return part["value"] + (f"({inner})" if inner else "")


def check_example_1(data):
    found = document(data)
    has(found, date="1979-03-29-11:46-08:00", time="1979-03-29T19:46:00Z", subject="Meeting Thursday",
        to=[{"value": "Danny Cohen <Cohen@ISIB>", "user": "Cohen", "host": "ISIB", "net": "ARPANET",
             "person": "Danny Cohen"}],
        cc=[{"value": "Linda@ISIF", "user": "Linda", "host": "ISIF", "net": "ARPANET"}])
    assert [box["value"] for box in found["from"]] == ["Jon Postel <Postel@ISIF>"]
    assert found["body"]["value"] == "TEXT" and found["body"]["paragraph"][0].endswith("--jon.")


def check_example_2(data):
    found = document(data)
    has(found, subject="Multimedia Test Message",
        to=[{"value": "Multimedia Experiment List", "group": "Multimedia Experiment List"}])
    assert outline(found["body"]) == (
        "PRESENTATION(SEQUENTIAL(TEXT SIMULTANEOUS(VOICE GRAPHICS)) SEQUENTIAL(TEXT))")
    words, slide = found["body"]["part"][0]["part"]
    has(words, protocol="PARAGRAPH", version=1,
        paragraph=["This is a test of multimedia mail.", "I hope you like it."])
    has(slide["part"][0], vocoder="LPC", protocol="NVP", version=1, units=2, bits=134)
    has(slide["part"][1], device="PLOTTER", protocol="NGP", version=1)


def test_the_examples_in_the_catalogue():
    check_example_1(example("text-example"))
    check_example_2(example("multimedia-example"))


@pytest.mark.parametrize("number, check", [(1, check_example_1), (2, check_example_2)], ids=["1", "2"])
def test_the_examples_as_the_rfc_prints_them(number, check):
    path = ROOT.parent / "shared/specs/rfc767-multimedia-documents.txt"
    if not path.exists():
        pytest.skip("the RFC is not in the repository")
    printed = path.read_text().split('name:"DOC"')[number]
    printed = re.sub(r"(?m)^.*(\[Page|August 1980|A Structured Format|Examples & Scenarios).*$", "", printed)
    printed = " ".join(printed[:printed.rindex(")endlist")].split()) + ")endlist"
    for gap, filling in [("<vocoder>", '"LPC"'), ("<device>", '"PLOTTER"'), ("<protocol>", '"NGP"'),
                         ("<version>", "1"), ("<parcel>", "1" * 67), ("<data>", "list:()endlist"),
                         ('"TEXT,', '"TEXT",')]:
        printed = printed.replace(gap, filling)
    head = impdump("-T", "notation", data=deliver()).text.split('TEXT:"Hello"')[0]
    data = impgen("build", data=(head + printed).encode())
    assert raised(data) == {"imp.bare_message"}
    check(data)


def test_the_spelling_of_rfc_767():
    spelled = b'proplist:( name:"A", index:"1", name:"B", list: ( text:"x" )endlist, )endlist'
    assert impgen("build", data=spelled) == props({"A": index(1), "B": lst(text("x"))})
    assert "1:10: expected ENDLIST after" in tool("impgen", "build", data=b"list:( ) nop", status=1).errors
    tool("impgen", "build", data=b'index:"1x"', status=1)


@pytest.mark.parametrize("stem, expected", [
    ("paragraphs", "PARAGRAPHS"), ("nls-file", "NLS(NLS(NLS) NLS)"),
    ("plain-text", "PRESENTATION(SEQUENTIAL(TEXT))"),
    ("simultaneous", "PRESENTATION(SIMULTANEOUS(VOICE GRAPHICS))"),
    ("sequential", "PRESENTATION(SEQUENTIAL(VOICE GRAPHICS))"),
    ("independent", "PRESENTATION(INDEPENDENT(FACSIMILE TEXT))"),
    ("stream", "PRESENTATION(SEQUENTIAL(@ @))"), ("shared-parts", "PRESENTATION(SEQUENTIAL(@ @))"),
    ("several-streams", "PRESENTATION(SIMULTANEOUS(SEQUENTIAL(@ @) SEQUENTIAL(@)))"),
    ("pointer", "PRESENTATION(INDEPENDENT(FACSIMILE(POINTER)))"),
])
def test_the_structure_of_each_body(stem, expected):
    assert outline(document(example(stem))["body"]) == expected.replace("@", "SIMULTANEOUS(VOICE GRAPHICS)")


@pytest.mark.parametrize("stem, expected", [
    ("paragraphs", {"paragraph": "paragraph one,paragraph two"}),
    ("nls-file", {"part.file_name": "PLAN.NLS", "part.version": "21",
                  "paragraph": "Goals,Send a picture,Dates"}),
    ("independent", {"part.device": "RAPICOM450", "part.protocol": "BLOCK,PARAGRAPH", "part.units": "3",
                     "part.bits": "1755"}),
    ("pointer", {"pointer.net": "ARPANET", "pointer.host": "files.invalid", "pointer.file": "../chart.fax",
                 "pointer.user": "Guest", "pointer.password": "sesame", "pointer.account": "7",
                 "pointer.format": "R450"}),
    ("shared-parts", {"from": "Jon Postel <Postel@ISIF>", "part.vocoder": "LPC,LPC"}),
    ("elaborate-header", {
        "sender": "Linda@ISIF", "to": "Readers,Danny Cohen <Cohen@ISIB>", "cc": "Operator@10,2,0,52,0,45",
        "bcc": "Archive@ISIE", "reply_to": "Linda@ISIF", "comments": "Typed by Linda", "message_id": "ISIF 3",
        "in_reply_to": "ISIB 2", "references": "<1@ISIF>,ISIB 2", "keywords": "meeting, room",
        "other_field": "ROOM: 1137", "time": "Aug  7, 1980 10:43:05.250000000 UTC", "mailbox.port": "45",
        "mailbox.org": "ISI", "mailbox.city": "Marina del Rey", "mailbox.state": "California",
        "mailbox.country": "USA", "mailbox.zip": "90291", "mailbox.phone": "12135550100"}),
], ids=lambda value: value if isinstance(value, str) else "")
def test_fields(stem, expected):
    assert fields(example(stem), *("imp.document." + key for key in expected)) == [list(expected.values())]


@pytest.mark.parametrize("other", [
    text("words"), lst(name("BODY"), text("words")), props({"SUBJECT": text("No body"), "FROM": lst(POSTEL)}),
    props({"FROM": integer(1), "BODY": integer(2)}), props({"BODY": props({"COLOUR": X})}), props({}),
], ids=range(6))
def test_another_form_stays_plain_with_no_complaint(other, tmp_path):
    assert set(document(with_doc(other))) <= PLAIN and raised(with_doc(other)) == set()
    assert impdump("--extract", tmp_path, "--eml", data=with_doc(other), status=0).errors == ""
    assert len(contents(tmp_path)) == 1


def test_a_field_of_another_type_is_shown_and_hides_nothing():
    data = with_doc(memo(DATE="soon", FROM=POSTEL, TO=lst(X, POSTEL), cc=lst(), KEYWORDS=integer(7)))
    found = document(data)
    has(found, date="soon", time=None, other_field=["TO: LIST of 2 items", "KEYWORDS: INTEGER 7"])
    assert found["from"] == found["to"] == found["sender"] and raised(data) == set()


@pytest.mark.parametrize("body, expected", [
    (counted(14, b"\1\0\2secret"), "ENCRYPTED"), (integer(1), "OTHER"), (lst(integer(1)), "OTHER"),
    (props({"FILE": X}), "POINTER"),
    (lst(text("a"), props({"FILE": X}), index(1)), "LIST(TEXT POINTER OTHER)"),
    (props({"sequential": lst(props({"TEXT": text("a")}), props({"VOICE": voice(b"a")}))}),
     "PRESENTATION(SEQUENTIAL(PRESENTATION(TEXT) PRESENTATION(VOICE)))"),
    (props({"INDEPENDENT": props({"VIDEO": index(1), "POINTER": props({"HOST": X}),
                                  "VOICE": props({"FILE": X}),
                                  "TEXT": props({"DATA": counted(14, b"\1\0\2")})})}),
     "PRESENTATION(INDEPENDENT(OTHER POINTER VOICE(POINTER) TEXT(ENCRYPTED)))"),
], ids=range(7))
def test_bodies_that_the_rfc_leaves_open(body, expected):
    assert outline(document(with_doc(memo(body)))["body"]) == expected
    assert raised(with_doc(memo(body))) == set()


def test_parts_nest_only_so_deep():
    body = paragraphs("deep")
    for _ in range(3000):
        body = props({"SEQUENTIAL": body})
    [[parts]] = fields(with_doc(memo(body)), "imp.document.part", options=["--max-depth", 4000])
    assert parts == "SEQUENTIAL," * 64 + "OTHER"


def test_a_presentation_may_repeat_its_names():
    assert raised((CASE_FILES / "imp/rfc767-stream.imp").read_bytes()) == set()
    words = ("TEXT", paragraphs("a"))
    assert raised(with_doc(memo(series(("Sequential", series(words, ("VOICE", voice()), words)))))) == set()


TWICE = series(("SEQUENTIAL", X), ("SEQUENTIAL", X))


@pytest.mark.parametrize("data", [
    with_doc(TWICE), with_doc(memo(COMMENTS=TWICE)), with_command({"BODY": TWICE}),
    with_doc(memo(series(("SEQUENTIAL", series(("A", X), ("A", X)))))),
    with_doc(memo(series(("TEXT", series(("DATA", X), ("DATA", X)))))),
], ids=range(5))
def test_nothing_else_may(data):
    assert raised(data) == {"imp.elem.duplicate_name"}


def test_an_extracted_document_has_the_same_fields(tmp_path):
    data = example("multimedia-example")
    impdump("--extract", tmp_path, data=data, status=0)
    [line] = json_lines("--as", "elements", *tmp_path.iterdir(), status=0)
    assert line["document"] == document(data) and "diagnostics" not in line
