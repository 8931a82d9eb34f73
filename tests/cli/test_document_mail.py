"""impdump --extract --eml: RFC 767 documents as mail, read back by Python's email package."""
import email
import email.policy
import random

import pytest

from bags import counted, deliver, index, lst, name, props, ref, tag, text, with_doc
from documents import ORDERS, memo, paragraphs, series, voice
from programs import contents, impdump, impgen

X = name("x")


def parse(path):
    octets = path.read_bytes()
    assert octets.isascii() and max(map(len, octets.split(b"\r\n"))) <= 998
    mail = email.message_from_bytes(octets, policy=email.policy.default)
    for part in mail.walk():
        assert part.defects == [] and [value for value in part.values() if value.defects] == []
    return mail


@pytest.fixture
def mail_of(tmp_path):
    def convert(data):
        data = impgen("case", "rfc767-" + data) if isinstance(data, str) else with_doc(data)
        impdump("--extract", tmp_path, "--eml", data=data, status=0)
        return parse(max(tmp_path.glob("*.eml")))
    return convert


def leaves(mail):
    return [part.get_content() for part in mail.walk() if not part.is_multipart()]


def test_example_1(mail_of):
    mail = mail_of("text-example")
    assert {key: str(mail[key]) for key in ("Date", "From", "To", "Cc", "Subject")} == {
        "Date": "Thu, 29 Mar 1979 11:46:00 -0800", "From": "Jon Postel <Postel@ISIF>",
        "To": "Danny Cohen <Cohen@ISIB>", "Cc": "Linda@ISIF", "Subject": "Meeting Thursday"}
    assert mail.get_content().startswith("Danny:\r\n\r\nPlease mark")


def test_example_2(mail_of):
    mail = mail_of("multimedia-example")
    assert [group.display_name for group in mail["To"].groups] == ["Multimedia Experiment List"]
    assert [part.get_content_subtype() for part in mail.walk()] == [
        "mixed", "mixed", "plain", "parallel", "octet-stream", "octet-stream", "plain"]
    assert leaves(mail)[:3] == ["This is a test of multimedia mail.\r\n\r\nI hope you like it.",
                                b"\x11" * 8 + b"\x20" + b"\x33" * 8 + b"\x40", b"\1\2\3\4"]
    speech = list(mail.walk())[4]
    assert speech.get_filename() == "voice-1.bin"
    assert speech["Content-Description"] == (
        "VOICE, PROTOCOL: NVP, VERSION: 1, VOCODER: LPC, 2 units of 67 bits")


def test_every_field(mail_of):
    mail = mail_of("elaborate-header")
    expected = {"Sender": "Linda@ISIF", "Cc": "Operator@[10.2.0.52]", "Bcc": "Archive@ISIE",
                "Reply-To": "Linda@ISIF", "Comments": "Typed by Linda", "Keywords": "meeting, room",
                "Message-ID": "<ISIF%203@unknown.invalid>", "In-Reply-To": "<ISIB%202@unknown.invalid>",
                "References": "<1@ISIF> <ISIB%202@unknown.invalid>", "X-IMP-Field": "ROOM: 1137"}
    assert {key: str(mail[key]) for key in expected} == expected


def test_the_sender_stands_in_for_from_and_a_bad_date_is_kept(mail_of):
    mail = mail_of(memo(DATE="soon", REFERENCES=text("<1@a>, <2@b>")))
    assert (mail["From"], mail["Date"], mail["X-IMP-Field"], mail["References"]) == (
        "Jon Postel <Postel@ISIF>", None, "DATE: soon", "<1@a> <2@b>")


def test_an_nls_file_is_an_outline(mail_of):
    assert leaves(mail_of("nls-file")) == ["Goals\r\n\r\n   Send a picture\r\n\r\nDates"]


def test_what_has_no_form_in_mail_is_attached_as_elements(mail_of):
    picture, secret = lst(index(1), index(2)), counted(14, b"\1\0\2abc")
    drawing, odd = props({"PICTURE": picture}), props({"SAMPLES": X})
    nodes = [props({"BLOCK": props({"DATA": data})}) for data in (props({"TEXT": text("See:")}), drawing)]
    body = series(("GRAPHICS", props({"DATA": picture})), ("VIDEO", picture), ("TEXT", secret),
                  ("VOICE", odd), ("PLAN", props({"SUBSTRUCTURE": lst(*nodes)})))
    assert leaves(mail_of(memo(body))) == [picture, picture, secret, odd, "See:", drawing]


def test_a_pointer_is_told_and_not_followed(mail_of, tmp_path):
    (tmp_path / "outside").write_text("private words")
    mail = mail_of(memo(props({"FILE": str(tmp_path / "outside"), "PASSWORD": "sesame"})))
    assert mail.get_content_type() == "text/plain" and f"FILE: {tmp_path}/outside" in mail.get_content()
    assert "private" not in mail.get_content() and "sesame" not in mail.as_string()


def test_text_from_the_wire_adds_no_header_address_or_part(mail_of):
    hostile = 'a"\r\nBcc: b@c, <d@e>;\\\r\n\r\n--=_part_1_\0'
    box = props({key: hostile for key in ("USER", "HOST", "PERSON")})
    body = series(("TEXT", paragraphs(hostile)), (hostile, index(1)), ("VOICE", props({"PROTOCOL": hostile})))
    mail = mail_of(memo(body, TO=lst(box), SUBJECT=text(hostile), MESSAGE_ID=text(hostile), **{hostile: X}))
    assert mail["Bcc"] is None and len(mail["To"].addresses) == 1
    assert leaves(mail) == [hostile, index(1), ""]


def test_eight_bit_text(mail_of):
    box = props({"GROUP": "Gr\xfc\xdfe", "PERSON": "J\xc3\xb6rg", "USER": "j"})
    mail = mail_of(memo(text("caf\xe9"), TO=lst(box), SUBJECT=text("\xe0 tous")))
    [group] = mail["To"].groups
    assert (group.display_name, str(group.addresses[0])) == ("Grüße", "Jörg <j@unknown.invalid>")
    assert (mail["Subject"], mail.get_content()) == ("à tous", "café")


def test_random_presentations_keep_their_media_in_order(tmp_path):
    rng = random.Random(767)

    def part(depth, media):
        if depth and rng.random() < 0.6:
            return rng.choice(ORDERS), series(*(part(depth - 1, media) for _ in range(rng.randrange(1, 4))))
        pieces = [rng.randbytes(rng.randrange(1, 60)) for _ in range(rng.randrange(1, 4))]
        if rng.random() < 0.5:
            media.append(b"".join(pieces))
            return "VOICE", voice(*pieces)
        media.append("\r\n\r\n".join(piece.hex() for piece in pieces))
        return "TEXT", paragraphs(*(piece.hex() for piece in pieces))

    expected = [[] for _ in range(60)]
    data = lst(*(deliver(n, memo(series(part(4, media)))) for n, media in enumerate(expected)))
    impdump("--extract", tmp_path, "--eml", "--strict", data=data, status=0)
    assert [leaves(parse(path)) for path in sorted(tmp_path.glob("*.eml"))] == expected


def test_the_other_files_stay_as_they_are(tmp_path):
    data = lst(deliver(1), deliver(2, tag(1) + memo(), bits=1), deliver(3, X),
               deliver(4, ref(1), bits=2), bits=3)
    impdump("--extract", tmp_path / "without", data=data, status=0)
    impdump("--extract", tmp_path / "with", "--eml", data=data, status=0)
    mails = sorted((tmp_path / "with").glob("*.eml"))
    assert [path.name for path in mails] == ["document-000002.eml", "document-000004.eml"]
    for path in mails:
        path.unlink()
    assert contents(tmp_path / "with") == contents(tmp_path / "without")
    assert "goes with --extract" in impdump("--eml", data=data, status=2).errors


@pytest.mark.parametrize("body, options", [
    (lst(tag(0) + X, *(tag(n + 1) + lst(ref(n), ref(n)) for n in range(60))), []),
    (lst(*[lst()] * 300), ["--max-size", 9000]),
    (lst(tag(1) + lst(), *[ref(1)] * 300), ["--max-size", 9000, "--expand"]),
], ids=["doubling", "many parts", "expanded"])
def test_a_mail_that_would_pass_the_limit_is_an_error(body, options, tmp_path):
    errors = impdump("--extract", tmp_path, "--eml", *options, data=with_doc(memo(body)), status=1).errors
    assert "writing it as a mail exceeds" in errors
    assert [path.suffix for path in tmp_path.iterdir()] == [".elements"]
