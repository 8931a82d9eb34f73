"""Headers, envelopes and line ends of mail and news that keep to no standard."""
import random

import pytest

from articles import article, batch, crlf, reply
from programs import CASE_FILES, contents, diagnostics, fields, impdump, impgen, json_lines, raised, tool

MAIL, NEWS = CASE_FILES / "mail", CASE_FILES / "news"


def read_all(header, values):
    return json_lines(data=batch(*(article(n, **{header: value}) for n, value in enumerate(values))))


def faults_of(line):
    return [item["name"].removeprefix("netnews.") for item in line.get("diagnostics", [])]


@pytest.mark.parametrize("name, subject", [("unpadded", "Berth 1234"), ("split-character", "Grüße aus Köln"),
                                           ("ks_c_5601", "회의 안내")])
def test_the_subjects_of_the_cases(name, subject):
    path = MAIL / f"subject-{name}.eml"
    assert fields(impgen("mule", path), "mule.subject") == [[subject]]
    assert json_lines("--report", path)[0]["subject"] == subject
    assert f'"{subject}"' in impdump("-T", "summary", path).text
    choice = ["-Y", f'mule.decoded_subject contains "{subject[1:]}"']
    assert fields(MAIL, "mule.decoded_subject", options=choice) == [[subject]]


def test_odd_encoded_words():
    subjects = {
        "=?iso-2022-jp?B?GyRCLSEtahsoQg==?=": "①㈱", "=?iso-2022-jp?Q?=0E6E=0F?=": "ｶﾅ",
        "=?utf-8?Q?a=FFb?=": "a\ufffdb", "=?utf-8?Q?why?_so?=": "why? so", "=?x-sjis?B?h0A=?=": "①",
        "=?unknown-8bit?Q?B=F6en?=": "Böen", "=?nosuch?Q?calm?=": "calm", "a=?utf-8?Q?b?=c": "abc",
        "=?utf-8?Q?a?= =?nosuch?Q?=FF?= =?utf-8?Q?b?=": "a =?nosuch?Q?=FF?= b",
        "=?utf-8?Q?cut =?utf-8?Q?whole?=": "=?utf-8?Q?cut whole", "=?utf-8?Q?a?= =?latin1?Q?=E9?=": "aé",
        "=?utf-16?B?//5hAA==?= =?utf-16?B?//5iAA==?=": "ab", "=?utf-7?Q?+AOQ?= =?utf-7?Q?b?=": "äb",
        f"=?utf-8?Q?{'=C3=A4' * 400}?=": "ä" * 400}
    assert [line["subject"] for line in read_all("Subject", subjects)] == list(subjects.values())


def test_an_address_is_never_invented():
    senders = {
        "Bob Hill bob@x.org": (["bob@x.org"], "Bob Hill"),
        "Bob Hill Jr. bob@x.org": (["bob@x.org"], "Bob Hill Jr."),
        '"Bob"bob@x.org': (["bob@x.org"], "Bob"), "bob@x.org Bob Hill": (["bob@x.org"], None),
        "Ann Example (ann@x.org)": (["ann@x.org"], "Ann Example"),
        "a@x.org b@x.org": (["a@x.org", "b@x.org"], None),
        "<a@x.org> <b@x.org>": (["a@x.org", "b@x.org"], None),
        "Hill, Bob <b@x.org>": (["b@x.org"], "Hill, Bob"),
        "=?utf-8?Q?Hill,_Bob?= <b@x.org>": (["b@x.org"], "Hill, Bob"), "Bob <b@x.org": (["b@x.org"], "Bob"),
        "Bob <<b@x.org>>": (["b@x.org"], "Bob"), "Ann Example": (None, None),
        "<bob hill@x.org>": (None, None),
        "ann at x.org (Ann)": (None, "Ann"), "/S=Hill/O=Sea Ltd/@x.org": (None, None),
        "Mailer <>": (None, "Mailer"),
        '"Bob <b@x.org>': (None, None), "<@a@b c@d>": (None, None), "hub!ann (Ann)": (["hub!ann"], "Ann")}
    assert [(line.get("from"), line.get("from_name")) for line in read_all("From", senders)] == list(
        senders.values())


def envelope_of(headers):
    done = tool("impgen", "mule", data=headers.encode() + b"\n\nText.\n", status=0)
    return *fields(done.stdout, "mule.from", "mule.rcpt")[0], done.errors.split(": ")[-1].strip()


@pytest.mark.parametrize("headers, sender", [
    ("From: <>", ""), ("From: MAILER-DAEMON", ""), ("From: Mail Delivery Subsystem <MAILER-DAEMON>", ""),
    ("Return-Path: < >\nFrom: a@x", ""), ("Return-Path: MAILER-DAEMON (x)\nFrom: a@x", ""),
    ("Return-Path: <MAILER-DAEMON@>\nFrom: a@x", ""), ("Return-Path:\nFrom: a@x", "a@x"),
    ("Sender: root\nFrom: a@x", "a@x"), ("From: Hill, Bob J <b@x>", "b@x"),
    ("From: Bob Hill, MD <b@x>", "b@x")])
def test_the_return_path(headers, sender):
    assert envelope_of(headers + "\nTo: c@x") == (sender, "c@x", "")


def test_recipients_that_are_no_addresses_are_named():
    assert envelope_of("From: a@x\nTo: root, c@x\nCc: The Crew") == ("a@x", "c@x", '"root", "The Crew"')
    assert envelope_of("From: a@x\nTo: undisclosed-recipients:;\nDelivered-To: d@x") == ("a@x", "d@x", "")


@pytest.mark.parametrize("name, sender", [("from-null", ""), ("return-path-daemon", ""),
                                          ("address-words-joined", "ann@example.org")])
def test_the_envelopes_of_the_cases(name, sender):
    message = impgen("mule", MAIL / f"{name}.eml")
    assert fields(message, "mule.from", "mule.rcpt") == [[sender, "bob@example.org"]]
    assert raised(message) == set()


def multipart(boundary, *parts):
    return (b"Content-Type: multipart/mixed; boundary=%s\n\n" % boundary
            + b"".join(b"--%s\n%s\n" % (boundary, part) for part in parts) + b"--%s--\n" % boundary)


LABEL = b"Content-Transfer-Encoding: binary\n"


@pytest.mark.parametrize("save", [bytes, crlf])
@pytest.mark.parametrize("entity, is_binary", [
    (b"\nYou wrote:\n" + LABEL + b"and so on\n", False), (multipart(b"b", b"\n" + LABEL), False),
    (multipart(b"b", b"\ntext\n", LABEL + b"\n@", b"\nmore\n"), True),
    (LABEL + multipart(b"b", b"\ntext\n", multipart(b"c", LABEL + b"\n@")), True),
    (multipart(b"b", b"Content-Type: message/rfc822\n" + LABEL + b"\nSubject: x\n" + LABEL + b"\n@"), True),
], ids=["quoted", "quoted in a part", "one part", "nested", "attached mail"])
def test_only_a_binary_part_keeps_its_octets(entity, is_binary, save, tmp_path):
    mail, octets = b"From: a@b\nTo: c@d\n" + entity, b"\n\x01\n\r\n\xff\r"

    def filled(text):
        return text.replace(b"\n@", b"\n" + octets)

    message = impgen("mule", data=filled(save(mail)))
    [[_, body]] = fields(message, "mule.from", "mule.body", options=["--extract", tmp_path])
    assert contents(tmp_path) == [filled(crlf(mail))] and body.startswith("BINARY") == is_binary


@pytest.mark.parametrize("encoding, status", [
    ("base64 (as sent)", "QWN0aW9uOiBmYWlsZWQ="), ('"Base64";', "QWN0aW9uOiBmYWlsZWQ="),
    ("base64", "QWN0aW9uOiBmYWlsZWQ"), ("quoted-printable", "Action: fai= \t\nled")],
    ids=["comment", "quotes", "unpadded", "blanks after a soft line break"])
def test_loose_transfer_encodings(encoding, status):
    part = f"Content-Type: message/delivery-status\nContent-Transfer-Encoding: {encoding}\n\n{status}"
    assert fields(multipart(b"b", part.encode()), "mule.dsn.action") == [["failed"]]


def test_loose_dates():
    dates = {
        "1996/02/14": "1996-02-14T00:00:00", "Tue, Oct 17 2000": "2000-10-17T00:00:00",
        "4 May 1993 09:15:00 +02": "1993-05-04T07:15:00", "4 May 1993 09:15 GMT+2": "1993-05-04T07:15:00",
        "4 May 1993 09:15 GMT+0100": "1993-05-04T08:15:00", "4 May 93 09:15 MET DST": "1993-05-04T07:15:00",
        "4 May 93 09:15 -0700 EST": "1993-05-04T16:15:00", "4 May 93 09:15 BST": "1993-05-04T08:15:00",
        "4 May 93 09:15 -500": "1993-05-04T14:15:00", "4 Sept. 93 9:5:7 NST": "1993-09-04T12:35:07",
        "May 4th, 1993 at 12:15 am +05:30": "1993-05-03T18:45:00", "4 May 93 9:15 PM": "1993-05-04T21:15:00",
        "4.5.1993 09.15.00 CET": "1993-05-04T08:15:00", "5/14/93 09:15 EDT": "1993-05-14T13:15:00",
        "4 May 93 09:15 +02120 (MEST)": "1993-05-04T07:15:00",
        "1993-05-04T09:15:00.25Z": "1993-05-04T09:15:00",
        "4 May 93 09:15 Some Local Time": "1993-05-04T09:15:00",
        "4 May 93 09:15 0200": "1993-05-04T07:15:00", "mié, 5 May 93 09:15 GMT": "1993-05-05T09:15:00",
        "4 May 93 09:15 EDT 1993": None, "Di, 4 Mai 93 09:15 GMT": None, "4 May 01 09:15 2001": None,
        "5/4/93": None, "May 1993": None, "09:15": None, "1993/02/30": None, "last Tuesday": None}
    assert [(line.get("date"), faults_of(line)) for line in read_all("Date", dates)] == [
        (f"{time}Z", ["nonstandard_date"]) if time else (None, ["bad_date"]) for time in dates.values()]


@pytest.mark.parametrize("name, key, value", [
    ("date-slashes.mbox", "date", "1996-02-14T00:00:00Z"),
    ("date-short-offset.txt", "date", "1993-05-04T07:15:00Z"),
    ("date-bst.txt", "date", "1993-05-04T08:15:00Z"), ("path-adjacent.txt", "diagnostics", None),
    ("name-as-address.txt", "from", ["ann@example.org"]), ("wire-spool.txt", "body_lines", 2)])
def test_the_articles_of_the_cases(name, key, value):
    assert json_lines(NEWS / name)[0].get(key) == value


@pytest.mark.parametrize("body", ["One.\n" * 9, "One.\nNote: two\nThree.\n\nFour.\n", "One.\nSubject: two\n"])
def test_a_missing_empty_line_is_one_error(body):
    data = article(body=body).replace(b"\n\n", b"\n", 1)
    [line] = json_lines(data=data)
    assert faults_of(line) == ["bad_header_line"] and line["body_lines"] == body.count("\n")
    assert diagnostics(data)[0]["offset"] == data.index(b"One.")


def test_a_stray_line_among_the_headers_hides_none():
    for data in (article(Subject="Wind\nand\nrain", Lines=1), article(X_Note="a\nb", Lines=1)):
        [line] = json_lines(data=data)
        assert faults_of(line) == ["bad_header_line"] and (line["lines"], line["body_lines"]) == (1, 1)


def threads_of(*arguments, **options):
    return [(item["message_id"].split("@")[0][1:], item["depth"], item["thread"].split("@")[0][1:])
            for item in json_lines("--report", *arguments, **options)[0]["articles"]]


def test_the_threads_of_the_cases():
    assert threads_of(NEWS / "thread-short-refs.rnews") == [(str(n + 1), n, "1") for n in range(4)]
    assert threads_of(NEWS / "thread-missing-root.rnews") == [("2", 0, "1"), ("3", 0, "1"), ("5", 0, "5")]
    assert impdump("--report", NEWS / "thread-missing-root.rnews").text.splitlines()[1:7:2] == [
        "  (replies to <1@example.org>, which is not here)", "      <2@example.org> from ann@example.org",
        "      <3@example.org> from ann@example.org"]


def test_an_absent_parent_is_placed_by_other_articles():
    assert threads_of(data=batch(reply(4, 2), reply(1), reply(3, 1, 2), reply(7, 7))) == [
        ("1", 0, "1"), ("4", 1, "1"), ("3", 1, "1"), ("7", 0, "7")]


def test_a_reply_is_under_its_parent_in_any_order_and_with_any_references():
    dice = random.Random(23)
    lines = {0: []}
    for number in range(1, 400):
        parent = dice.randrange(number)
        lines[number] = lines[parent] + [parent] if dice.random() < 0.9 else []
    texts = [reply(number, *line[-dice.randint(1, 4):]) for number, line in lines.items()]
    dice.shuffle(texts)
    above, seen = [], {}
    for name, depth, _ in threads_of(data=batch(*texts)):
        seen[int(name)] = above[:depth]
        above = above[:depth] + [int(name)]
    assert seen == lines


def test_cycles_lose_no_article():
    dice = random.Random(5)
    found = threads_of(data=batch(*(reply(n, *dice.choices(range(260), k=3)) for n in range(200))))
    assert sorted(int(name) for name, _, _ in found) == list(range(200))


def test_what_a_filter_leaves_out_still_cancels_and_links():
    data = batch(reply(1), reply(2, 1), reply(3, 2), reply(4, 3), reply(5, 1), reply(6, 2), reply(7),
                 article(9, Control="cancel <4@alpha.example>"), article(10, Newsgroups="sea.ice"))
    choice = ["-Y", 'netnews.subject matches "Wind [2456]"']
    assert threads_of(*choice, data=data) == [("2", 0, "1"), ("4", 1, "1"), ("6", 1, "1"), ("5", 0, "1")]
    group, totals = json_lines("--report", *choice, data=data)
    assert group["articles"][1]["cancelled_by"] == "<9@alpha.example>"
    assert (totals["articles"], totals["articles_cancelled"], totals["left_out"]) == (4, 1, 5)
    assert impdump("--report", *choice, data=data).text.splitlines()[:3] == [
        "Newsgroup sea.weather: 4 articles", "  (replies to <1@alpha.example>, which the filter left out)",
        "    Wind 2"]
    rows = impdump("--report", "-T", "csv", *choice, data=data).text.splitlines()[1:]
    assert [row.split(",")[7:9] for row in rows] == [["", f"Wind {n}"] for n in (2, 4, 6, 5)]
