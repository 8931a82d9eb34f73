"""impdump --explain. A new field or diagnostic needs an entry in tools/impdump/explain/names."""
import collections
import functools
import re

import pytest

import diagnostic_cases
import military
import x400
from programs import BUILD, CAPTURES, ROOT, columns, impdump, impgen, on_terminal, vocabulary

TEXTS = ROOT / "tools/impdump/explain"
FILLERS = set("a an and are as at be by for from has have in is it its of on or that the this to was with "
              "field diagnostic value shows gives holds means says".split())


@functools.cache
def explained():
    return {name: impdump("--explain", name, status=0).text for name in vocabulary()}


def label_and_sentence(text):
    heading, second = text.splitlines()[:2]
    return heading.split(": ", 1)[1], second.strip() if second.startswith("  ") else ""


def says_more(name, label, sentence):
    """Whether it is a sentence with four words of substance that neither the name nor the label has."""
    def stems(text):
        return {word.rstrip("s") for word in re.findall("[a-z]{2,}", text.lower()) if word not in FILLERS}
    return sentence.rstrip('"').endswith((".", "?")) and len(stems(sentence) - stems(f"{name} {label}")) >= 4


def headings(path):
    return re.findall(r"(?m)^[^#\s].*", path.read_text())


@pytest.mark.parametrize("sentence", ["", "A malformed date.", "This diagnostic means that the date is bad.",
                                      "It says that the dates of IMP are malformed."])
def test_an_echo_of_the_label_would_not_pass(sentence):
    assert not says_more("imp.bad_date", "A malformed date", sentence)


def test_every_name_has_a_sentence_that_says_more_than_its_label():
    assert {"frame.time", "ipv6.addr", "udp.port", "mule.delivery", "imp.bad_date"} <= set(explained())
    assert [name for name, text in explained().items()
            if not says_more(name, *label_and_sentence(text))] == []


def test_a_diagnostic_goes_on_to_a_cause_or_a_remedy():
    assert [name for name, (kind, _) in vocabulary().items() if kind == "diagnostic" and
            ". " not in label_and_sentence(explained()[name])[1]] == []


def test_each_entry_is_for_a_name_that_exists_and_stands_once():
    names = collections.Counter(name for path in TEXTS.glob("names/*.txt") for line in headings(path)
                                for name in line.split(", "))
    assert [name for name, count in names.items() if count > 1 or name not in explained()] == []


def test_the_names_and_options_that_it_mentions_exist():
    prose = " ".join(label_and_sentence(text)[1] for text in explained().values())
    protocols = "|".join({name.split(".")[0] for name in explained()})
    names = set(re.findall(rf"\b(?:{protocols})(?:\.\w+)+", prose))
    options = set(re.findall(r"--[a-z-]+", prose))
    assert names and names - set(explained()) == set()
    assert options and options - set(re.findall(r"--[a-z-]+", impdump("--help").text)) == set()


def test_every_term_is_used():
    shown = "".join(text.partition("Terms:")[2] for text in explained().values())
    assert [term for term in headings(TEXTS / "terms.txt") if f"\n  {term}  " not in shown] == []


def test_the_whole_output():
    assert explained()["imp.trail.action"].splitlines() == [
        "imp.trail.action: Action",
        "  What the MPM of a stamp did, in capitals: it began the message, passed it on, sent it to a user's "
        "new address, or was its last stop.",
        "Type: string", "Values: ORIGIN, RELAY, FORWARD, DESTINATION", "Terms:",
        "  MPM                Message processing module: RFC 759's name for a mail server.",
        "  stamp              A mail server's record that it handled a message: who, when and how."]


@pytest.mark.parametrize("name, lines", [
    ("mule.delivery", "Values: confirmed, partial, unconfirmed, bounced\n"),
    ("mule.account.ending", "Values: quiet, expired, discarded\n"),
    ("mule.notify", "Values: SUCCESS, FAILURE, DELAY, NEVER\n"),
    ("mixer.priority", "Values: NORMAL, NON-URGENT, URGENT\n"),
    ("mmhs.precedence", "Values:\n     0  Deferred\n     1  Routine\n"),
    ("p_mul.first", "Values: 1 for true, 0 for false\n"),
    ("mule.failed", "Values: 1, or the field is absent\n"),
    ("imp.bad_date", "Severity: error\nRule: RFC 759 3.6\n"),
])
def test_values_and_rules(name, lines):
    assert lines in explained()[name]


def test_the_decoders_give_no_value_that_is_not_listed(tmp_path):
    listed = {name: set(found[1].replace(" for true", "").replace(" for false", "").split(", "))
              for name, text in explained().items() if (found := re.search("(?m)^Values: (.*)", text))}
    inputs = [*x400.INPUTS.values(), *military.INPUTS.values(),
              *(sound for _, sound in diagnostic_cases.CASES.values()),
              *(impgen("case", name) for name in ("rfc767-multimedia-example", "envelope-parameters"))]
    for number, data in enumerate(inputs):
        (tmp_path / str(number)).write_bytes(data)
    text = impdump(*columns(listed), *tmp_path.iterdir(), *CAPTURES.glob("*.pcap")).text
    seen = {(name, value) for line in text.splitlines() for name, cell in zip(listed, line.split("\t"))
            for value in cell.split(",") if value}
    assert len({name for name, _ in seen}) >= 40
    # A kind of content may also be an object identifier.
    assert {(name, value) for name, value in seen if value not in listed[name] and
            not ("IA5-TEXT" in listed[name] and re.fullmatch(r"[\d.]+", value))} == set()


def test_a_terminal_gets_whole_words():
    shown = on_terminal([BUILD / "bin/impdump", "--explain", "mule.unconfirmed"], width=60)
    assert max(map(len, shown.splitlines())) <= 60
    assert shown.split() == explained()["mule.unconfirmed"].split()


def test_an_unknown_name():
    assert "did you mean mule.delivery?" in impdump("--explain", "mule.delivry", status=2).errors
