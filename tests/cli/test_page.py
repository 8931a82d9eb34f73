"""impdump --report -T html, in a real browser."""
import json
import re

import pytest

import awkward
from browser import chromium
from programs import CAPTURES, CASE_FILES, ROOT, impdump, impgen, json_lines

NUMBER, DELAY, SUBJECT = 1, 5, 7


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as started:
        yield started


@pytest.fixture(scope="module")
def busy_day(tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.pcap"
    json.loads(impgen("simulate", ROOT / "scenarios/busy-day.ini", "--seed", 7, "-w", path))
    return path


def page(*arguments, **options):
    return impdump("--report", "-T", "html", *arguments, **options).text


def show(browser, folder, text):
    (folder / "page.html").write_text(text)
    browser.open(folder / "page.html")
    assert browser.seen("Runtime.exceptionThrown") == browser.seen("Log.entryAdded") == []
    assert len(browser.seen("Network.requestWillBeSent")) == 1


def column(browser, number):
    return browser.texts(f"#mails td:nth-child({number})")


@pytest.mark.plain
def test_the_busy_day_is_sorted_and_searched(browser, busy_day, tmp_path):
    *mails, totals = json_lines("--report", busy_day)
    failed = [str(mail["index"]) for mail in mails if mail["type"] == "mail" and mail.get("failed")]
    show(browser, tmp_path, page(busy_day))
    assert re.findall(r"\d+", browser.texts("h1")[0])[:2] == [str(len(failed)), str(totals["mails"])]
    assert len(column(browser, NUMBER)) == totals["mails"]
    for descends in (False, True):
        browser.click(f"#mails th:nth-child({DELAY})")
        delays = [float(cell) for cell in column(browser, DELAY) if cell]
        assert delays == sorted(delays, reverse=descends) and len(set(delays)) > 100
    browser.click("#mails [type=checkbox]")
    assert sorted(column(browser, NUMBER)) == sorted(failed)
    browser.click("#mails [type=checkbox]")
    subject = mails[0]["subject"]
    browser.type("#mails [type=search]", subject.upper())
    found = column(browser, SUBJECT)
    assert subject in found and len(found) < totals["mails"]
    assert browser.texts("#mails output") == [f"{len(found)} found among {totals['mails']}"]


@pytest.mark.plain
@pytest.mark.parametrize("has_policy", [True, False])
def test_text_from_the_wire_stays_text(has_policy, browser, tmp_path):
    """The first rows are markup and the later ones are data. Each must be safe without the policy."""
    subjects = awkward.SUBJECTS + ["plain"] * 500 + awkward.SUBJECTS
    text = page(data=awkward.capture(subjects))
    unguarded = re.sub("<meta http-equiv=Content-Security-Policy.*", "", text)
    assert unguarded != text
    show(browser, tmp_path, text if has_policy else unguarded)
    assert column(browser, SUBJECT) == subjects[:500]
    browser.click("#mails .more")
    assert column(browser, SUBJECT) == subjects
    assert browser.value("[document.title == 'ran', document.images.length]") == [False, 0]


@pytest.mark.plain
def test_transactions_have_their_routes(browser, tmp_path):
    show(browser, tmp_path, page(CAPTURES / "example2.pcap"))
    transaction, _ = json_lines("--report", CAPTURES / "example2.pcap")
    route, = browser.texts("#transactions td:nth-child(9)")
    assert re.findall(r"(\S+) \(", route) == [stamp["mpm"] for stamp in transaction["reply"]["trail"]]


def test_the_timeline_has_each_receiver_and_silence(busy_day):
    totals = json_lines("--report", busy_day)[-1]
    drawing = re.search("<svg class=.?timeline.*?</svg>", page(busy_day), re.DOTALL)[0]
    assert all(f">{row['id']}<" in drawing for row in totals["receivers"])
    assert len(re.findall("class=.?silence", drawing)) == len(totals["silences"]) > 0


def test_the_page_says_what_it_does_not_cover(busy_day):
    assert "mule.stream &#60; 9" in page("-Y", "mule.stream < 9", busy_day)
    assert "-c ended the reading" in page("-c", 50, busy_day)
    assert "cut off" in page(data=busy_day.read_bytes()[:-9], status=1)
    assert str(busy_day.parent) not in page(busy_day)


def test_every_capture_gives_a_whole_page():
    for path in sorted([*CAPTURES.glob("*.pcap"), *CASE_FILES.rglob("*.pcap*")]):
        text = page(path)
        assert text.endswith("</html>\n") and not re.search(r"\b(nan|inf)\b|\(null\)", text), path
