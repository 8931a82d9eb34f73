"""Articles and control messages. The first tests have the values of RFC 1036's own examples."""
import itertools
import random
from datetime import datetime, timedelta, timezone
from email.utils import format_datetime

import pytest

from articles import article, batch, crlf, encapsulated, entry, reply
from news_cases import ONE, cancel
from programs import diagnostics, fields, has, json_lines, raised

JERRY = "cbosgd!mhuxj!mhuxt!eagle!jerry"
HOSTS = JERRY.split("!")
CTIME = "Fri Nov 19 16:14:55 1982"


def read(data, *options):
    [line] = json_lines(*options, data=data)
    return line


def jerry(**changes):
    return article(**{"Path": JERRY, "From": "jerry@eagle.ATT.COM (Jerry Schwarz)",
                      "Newsgroups": "news.announce", "Subject": "Usenet Etiquette -- Please Read",
                      "Message_ID": "<642@eagle.ATT.COM>"} | changes)


def test_the_standard_format():
    found = read(jerry(Followup_To="news.misc", Expires="Sat, 1 Jan 83 00:00:00 -0500",
                       Organization="AT&T Bell Laboratories, Murray Hill"))
    has(found, format="standard", from_name="Jerry Schwarz", path={"host": HOSTS},
        message_id="<642@eagle.ATT.COM>", date="1982-11-19T16:14:55Z", newsgroup=["news.announce"],
        followup_to=["news.misc"], expires="1983-01-01T05:00:00Z", diagnostics=None,
        organization="AT&T Bell Laboratories, Murray Hill", **{"from": ["jerry@eagle.ATT.COM"]})


def test_the_old_format():
    found = read(f"From: {JERRY} (Jerry Schwarz)\nNewsgroups: news.misc\nTitle: Etiquette\n"
                 f"Article-I.D.: eagle.642\nPosted: {CTIME}\nReceived: Fri Nov 19 16:59:30 1982\n"
                 "Expires: Mon Jan 1 00:00:00 1990\n\nBody.\n".encode())
    has(found, format="old", subject="Etiquette", message_id="eagle.642", path={"host": HOSTS},
        date="1982-11-19T16:14:55Z", received="1982-11-19T16:59:30Z", from_name="Jerry Schwarz",
        expires="1990-01-01T00:00:00Z", diagnostics=None, header=None)


def test_the_a_format():
    found = read(f"Aeagle.642\nnews.misc\n{JERRY}\n{CTIME}\nEtiquette: Read\nBody.\n".encode())
    has(found, format="A", subject="Etiquette: Read", message_id="eagle.642", path={"host": HOSTS},
        date="1982-11-19T16:14:55Z", newsgroup=["news.misc"], body_lines=1, diagnostics=None)


def test_the_batch_example_has_wrong_counts():
    more = {"Approved": "mark@cbosgd.ATT.COM", "Date": "Fri, 19 Nov 82 16:14:55 EST"}
    first = jerry(body="x" * 52 + "\n", **more)
    second = jerry(body="x" * 51 + "\n" + "x" * 8 + "\n", Subject="Notes on Etiquette message",
                   Message_ID="<643@eagle.ATT.COM>", **more)
    data = b"#! rnews 239\n" + first + b"#! rnews 234\n" + second
    assert [item["text"].split(",")[0] for item in diagnostics(data)] == ["expected 296", "expected 299"]
    assert fields(data, "netnews.batch.count", "netnews.message_id", "netnews.approved") == [
        [count, f"<{number}@eagle.ATT.COM>", "mark@cbosgd.ATT.COM"]
        for count, number in (("239", 642), ("234", 643))]


def test_the_optional_headers():
    found = read(article(
        body="x\n" * 441, Lines=441, Xref="seismo news.lists:461 news.groups:6378", Distribution="nj,ny",
        Sender="jones@cca.COM (Sarah Jones)", Reply_To="a@b", Keywords="wind, sea state", Summary="Calm",
        References="<1@a>\n <2@a>", Date="1 Oct 86 11:26:15 GMT"))
    has(found, lines=441, distribution=["nj", "ny"], sender=["jones@cca.COM"], reply_to=["a@b"],
        sender_name="Sarah Jones", keyword=["wind", "sea state"], reference=["<1@a>", "<2@a>"],
        netnews_summary="Calm", date="1986-10-01T11:26:15Z", diagnostics=None,
        xref={"host": "seismo", "entry": [{"newsgroup": "news.lists", "number": 461},
                                          {"newsgroup": "news.groups", "number": 6378}]})


def test_the_reply_to_sendsys():
    [found] = read(b"From: cbosgd!mark  (Mark Horton)\nTo: mark@cbosgd.ATT.COM\n\n"
                   b"Responding-System: cbosgd.ATT.COM\ncbosgd:osg,to,\n      test\n# a: comment\n"
                   b"ucbvax:world,\\\nto.ucbvax:L:\ncbosg:osg:F:/usr/spool/outnews\n    /cbosg\n")["netnews"]
    has(found, responder="cbosgd.ATT.COM", sys=[
        {"host": "cbosgd", "pattern": ["osg", "to", "test"]},
        {"host": "ucbvax", "pattern": ["world", "to.ucbvax"], "flags": "L"},
        {"host": "cbosg", "pattern": ["osg"], "flags": "F", "command": "/usr/spool/outnews/cbosg"}])


def column(name, header, values):
    data = batch(*(article(n, **{header: value}) for n, value in enumerate(values)))
    return [row[0] for row in fields(data, name)]


def test_the_forms_of_from():
    forms = {"m@c.COM": "", "m@c.COM (Mark Horton)": "Mark Horton", "Mark Horton <m@c.COM>": "Mark Horton",
             '"Horton, \\"M\\"" <m@c.COM>': 'Horton, "M"', "=?ISO-8859-1?Q?M=E4rk?= <m@c.COM>": "Märk"}
    assert column("netnews.from", "From", forms) == ["m@c.COM"] * len(forms)
    assert column("netnews.from_name", "From", forms) == list(forms.values())


def test_the_separators_of_path():
    paths = {"cbosgd!mhuxj!mhuxt": "cbosgd,mhuxj,mhuxt", "cbosgd, mhuxj, mhuxt": "cbosgd,mhuxj,mhuxt",
             "@cbosgd.ATT.COM,@mhuxj.ATT.COM": "cbosgd.ATT.COM,mhuxj.ATT.COM", "a_b:c%d/e": "a,b,c,d,e",
             "teklabs, zehntel, sri-unix@cca!decvax": "teklabs,zehntel,sri-unix,cca,decvax",
             "f_2!!f_1!.MISMATCH.f_1!\n .POSTED.2001:db8::1!not-for-mail": "f_2,f_1"}
    assert column("netnews.path.host", "Path", paths) == list(paths.values())


def test_dates():
    dates = {"Mon, 3 Jan 83 00:59:15 MST": "1983-01-03T07:59:15Z",
             "1 jul 49 23:00 pdt": "2049-07-02T06:00:00Z",
             "Friday, 19-Nov-82 16:14:55 EST": "1982-11-19T21:14:55Z",
             "1 Jan 50 0:00 UT": "1950-01-01T00:00:00Z",
             "Fri Nov  5 16:14:55 CDT 1982": "1982-11-05T21:14:55Z",
             "1 Jan 103 00:00 Z": "2003-01-01T00:00:00Z",
             "1 (x) Jan 2026 00:00 +0130 (y)": "2025-12-31T22:30:00Z", "1 Jan 90 25:00 GMT": None,
             "1 Jan 90 00:00 +9999": None, "1 Jan 90 00:00 MET": "1989-12-31T23:00:00Z"}
    dice = random.Random(1036)
    for _ in range(200):
        when = datetime.fromtimestamp(dice.randrange(2**32),
                                      timezone(timedelta(minutes=dice.randint(-720, 840))))
        dates[format_datetime(when)] = when.astimezone(timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")
    lines = json_lines(data=batch(*(article(Date=date) for date in dates)))
    assert [line.get("date") for line in lines] == list(dates.values())


IDS = ["<1@a>", "<2@a>"]


@pytest.mark.parametrize("changes, expected", [
    ({"Control": "Cancel <1@a>"}, {"control": "cancel", "via": "Control", "message_id": IDS[:1]}),
    ({"Subject": "cmsg cancel <1@a>"}, {"control": "cancel", "via": "cmsg", "argument": IDS[:1]}),
    ({"Newsgroups": "net.sea.ctl", "Subject": "version"}, {"control": "version", "via": "all.all.ctl"}),
    ({"Newsgroups": "all.all.ctl", "Subject": "sendsys"}, {"control": "sendsys"}),
    ({"Control": "ihave <1@a> <2@a> A"}, {"control": "ihave", "message_id": IDS, "system": "A"}),
    ({"Control": "sendme B", "body": "<1@a>\n<2@a>\n"}, {"message_id": IDS, "system": "B"}),
    ({"Control": "newgroup a.b moderated", "Approved": "a@b"}, {"newsgroup": "a.b", "moderated": True}),
    ({"Control": "newgroup a.b", "Approved": "a@b"}, {"moderated": False}),
    ({"Control": "rmgroup a.b", "Approved": "a@b"}, {"control": "rmgroup", "newsgroup": "a.b"}),
    ({"Control": "checkgroups a #1", "body": "a.b\tThe sea.\n\na.c\n-- \nme\n"},
     {"checkgroups": [{"newsgroup": "a.b", "description": "The sea."}, {"newsgroup": "a.c"}]}),
])
def test_control_messages(changes, expected):
    found = read(article(**changes))
    has(found["control_message"], **expected)
    assert "diagnostics" not in found


def test_what_only_resembles_a_control_message():
    data = batch(article(Subject="cmsgs are fun"), article(2, Newsgroups="sea.ctl"))
    assert fields(data, "netnews.control") == [[""], [""]]


@pytest.mark.parametrize("first", [True, False], ids=["target first", "cancel first"])
@pytest.mark.parametrize("sender, more, foreign", [
    ("watch@alpha.example", {}, False), ("clerk@alpha.example", {}, False),
    ("x@y", {"Sender": "watch@alpha.example"}, False), ("watch@alpha.example", {"Sender": "x@y"}, True)])
def test_who_may_cancel(sender, more, foreign, first):
    pair = [article(Sender="clerk@alpha.example"), cancel(sender, **more)]
    data = batch(*pair[::1 if first else -1])
    assert raised(data) == ({"netnews.control.cancel_mismatch"} if foreign else set())
    group, totals = json_lines("--report", data=data)
    [target] = [item for item in group["articles"] if "control" not in item]
    assert target["foreign_cancel" if foreign else "cancelled_by"] == "<9@alpha.example>"
    assert totals["articles_cancelled"] == (not foreign)


@pytest.mark.parametrize("order", itertools.permutations(range(4)))
def test_a_foreign_cancel_is_told_whatever_else_cancels_and_in_any_order(order):
    cancellers = ["x@y", "watch@alpha.example", "clerk@alpha.example"]
    all_four = [article(Sender="clerk@alpha.example")] + [
        article(7 + n, From=who, Control="cancel <1@alpha.example>") for n, who in enumerate(cancellers)]
    data = batch(*(all_four[n] for n in order))
    assert raised(data) == {"netnews.control.cancel_mismatch"}
    [target] = [item for item in json_lines("--report", data=data)[0]["articles"] if "control" not in item]
    assert target["cancelled_by"] in ("<8@alpha.example>", "<9@alpha.example>") and "sender" not in target


RICH = article(Subject="Böen aus West", References="<1@a> <2@a>", Lines=2, X_Note="a b", body="a\nb\n")
SAVED = {
    "CRLF": crlf,
    "folded": lambda text: (text.replace(b" aus", b"\n\taus").replace(b"> <", b">\n  <")
                            .replace(b"a b", b"a\n b")),
    "upper case": lambda text: text.replace(b"Subject", b"SUBJECT").replace(b"X-Note", b"x-note"),
    "Latin-1": lambda text: text.decode().encode("latin-1"),
    "BOM": lambda text: b"\xef\xbb\xbf" + text,
    "mbox": lambda text: b"From watch Fri Nov 19 16:14:55 1982\n" + text,
    "no final line end": lambda text: text[:-1],
    "UTF-16": lambda text: text.decode().encode("utf-16"),
    "CR": lambda text: text.replace(b"\n", b"\r"),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(way):
    def uncounted(data):
        return [dict(line, count=None) for line in json_lines(data=data)]

    save = SAVED[way]
    assert json_lines(data=save(RICH)) == json_lines(data=RICH)
    saved = batch(ONE, save(RICH)) if way in ("folded", "Latin-1") else save(batch(ONE, RICH))
    assert uncounted(saved) == uncounted(batch(ONE, RICH))


def test_the_report_lists_threads_by_group():
    data = batch(reply(4, 1, 3), ONE, article(2, Newsgroups="sea.weather,sea.ice"), reply(3, 1), ONE,
                 reply(5, 6), reply(6, 5))
    ice, weather, totals = json_lines("--report", data=data)
    assert [item["subject"] for item in ice["articles"]] == ["Wind 2"]
    assert [(item["subject"][-1], item["depth"], item.get("duplicates")) for item in weather["articles"]] == [
        ("1", 0, 1), ("3", 1, None), ("4", 2, None), ("2", 0, None), ("5", 0, None), ("6", 1, None)]
    has(totals, articles=6, articles_duplicated=1)
    assert json_lines("--report", data=encapsulated(entry(ONE)))[1]["name"] == "sea.weather"
