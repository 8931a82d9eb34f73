"""Military headers, STANAG 4406, signed content, and precedence in the report."""
import email
import random

import pytest

from mails import tlv, transfer
from military import (CONTENT_INFO, ENVELOPED_DATA, EXTENSIONS, FLASH, INPUTS, SIGNED_DATA, VALUES, content,
                      content_info, extension, other, p1, p772, signed, signed_data)
from mixer_cases import mail
from packets import timed
from programs import CASE_FILES, contents, diagnostics, fields, has, impdump, json_lines, raised
from x400 import group, indefinite, number, oid, printable, seq, set_of, text

RADIO = CASE_FILES / "radio"
UNVERIFIED = {"mixer.p1.unverified"}


@pytest.mark.parametrize("name, expected", [
    ("mmhs.eml", ["4", "1", "0", "CANDLE FISH", "ABA,KKZ"]), ("precedence-only.eml", ["4", "", "", "", ""]),
    ("p772.p1", ["3", "1", "0", "CANDLE FISH", "ABA,KKZ"]),
    ("p772-cms.pcap", ["3", "1", "0", "CANDLE FISH", "ABA,KKZ"])])
def test_the_stored_cases(name, expected):
    rows = fields(RADIO / name, "imf.subject", "mmhs.precedence", "mmhs.copy_precedence", "mmhs.message_type",
                  "mmhs.message_type_identifier", "mmhs.sic")
    assert [row for row in rows if any(row)] == [["Noon position", *expected]]
    assert raised((RADIO / name).read_bytes()) == (UNVERIFIED if "cms" in name else set())


@pytest.mark.parametrize("name", INPUTS)
def test_every_field(name):
    assert fields(INPUTS[name], *VALUES, "mixer.discarded_ipms_extension") == [[*VALUES.values(), ""]]
    assert raised(INPUTS[name]) == (UNVERIFIED if "signed" in name else set())
    assert '"sic":["ABA","K2Z"]' in impdump("-T", "json", data=INPUTS[name]).text


def test_other_mail_is_not_military():
    assert fields(mail("MMHS-Unheard-Of: 1", body="MMHS-Primary-Precedence: 4\n"), "imf.from", "mmhs") == [
        ["a@alpha.example", ""]]


@pytest.mark.parametrize("header, field, shown", [
    ("MMHS-Primary-Precedence:", "precedence", ""), ("MMHS-Primary-Precedence: -1", "precedence", ""),
    ("MMHS-Primary-Precedence: (4)", "precedence", ""), ("MMHS-Primary-Precedence: 4 5", "precedence", ""),
    ("MMHS-Primary-Precedence: 4294967300", "precedence", ""),
    ("MMHS-Codress-Message-Indicator: flash", "codress", ""),
    ("MMHS-Message-Type: 1;", "message_type", "1"),
    ('MMHS-Message-Type: 1; name="A"', "message_type_identifier", ""),
    ('MMHS-Message-Type: 1; identifier="', "message_type_identifier", ""),
    ("MMHS-Subject-Indicator-Codes: AB; CDE", "sic", "AB,CDE"),
    ("MMHS-Subject-Indicator-Codes: ABCDEFGHI", "sic", "ABCDEFGHI"),
    ("MMHS-Subject-Indicator-Codes: ABC;", "sic", "ABC"),
    ("MMHS-Originator-PLAD: " + "A" * 70, "originator_plad", "A" * 70),
    ("MMHS-Originator-PLAD: A_B", "originator_plad", "A_B"),
    ("MMHS-Extended-Authorisation-Info: noon", "authorisation_time", ""),
    ("MMHS-Exempted-Address: nobody", "exempted_address", "nobody")])
def test_a_bad_header_is_placed_and_hides_nothing(header, field, shown):
    data = mail(header, "MMHS-Copy-Precedence: 2")
    [found] = diagnostics(data)
    has(found, name="mmhs.bad_header", offset=data.index(header.encode()), length=len(header))
    assert fields(data, "mmhs." + field, "mmhs.copy_precedence", "mmhs.unparsed") == [[shown, "2", header]]


def test_a_repeated_header_is_read_once():
    data = mail("MMHS-Subject-Indicator-Codes: ABA", "MMHS-Subject-Indicator-Codes: KKZ")
    assert fields(data, "mmhs.sic") == [["ABA"]] and raised(data) == {"mmhs.bad_header"}


@pytest.mark.parametrize("kind, value", [
    (0, tlv(2, b"\xff")), (0, number(2, 2**32)), (2, set_of(text(0x81, "A"))),
    (2, set_of(number(0x80, 1), text(0x81, 'A"B'))), (4, seq(printable("A"))), (5, text(0x17, "noon")),
    (6, set_of(text(0x80, "ABA"))), (6, set_of(group(0x80, printable("ABA; KKZ")))), (7, printable("A")),
    (8, seq(printable(""))), (10, printable("A\r\nMMHS-Primary-Precedence: 5")), (11, seq(other(2, "A")))])
def test_a_bad_extension_is_placed_and_discarded(kind, value):
    data = p772(extension(kind, value), extension(1, number(2, 2)))
    for found in diagnostics(data):
        has(found, name="mmhs.bad_extension", offset=data.rindex(value), length=len(value))
    assert raised(data) == {"mmhs.bad_extension"}
    [[discarded, *shown]] = fields(data, "mixer.discarded_ipms_extension", *VALUES)
    assert (discarded, "".join(shown)) == (f"1.3.26.0.4406.0.2.{kind}", "2")


def test_what_has_no_header_is_still_listed_as_discarded():
    codes = set_of(group(0x80, printable("ABA")), group(0x81, seq(oid("1.2.3"), printable("X"))))
    data = p772(extension(3, seq()), extension(6, codes), extension(12, seq()), FLASH)
    assert fields(data, "mixer.discarded_ipms_extension", "mmhs.sic") == [
        [",".join(f"1.3.26.0.4406.0.2.{kind}" for kind in (3, 6, 12)), "ABA"]]


def test_the_saved_mail_has_the_headers_and_says_that_it_was_not_verified(tmp_path):
    impdump("--extract", tmp_path, data=INPUTS["signed"], status=0)
    [saved] = map(email.message_from_bytes, contents(tmp_path))
    has(saved, **{"MMHS-Primary-Precedence": "4 (Flash)", "MMHS-Subject-Indicator-Codes": "ABA; K2Z",
                  "MMHS-Message-Type": '3 (Drill); identifier="SEA (2)"'})
    assert "not verified" in saved["Comments"] and saved.get_payload() == "Calm.\r\n"


@pytest.mark.parametrize("data, faults", [
    (signed(content(FLASH), 4), UNVERIFIED),
    (p1(indefinite(content_info(signed_data(content(FLASH), piece=7))), CONTENT_INFO), UNVERIFIED),
    (p1(content_info(signed_data(signed_data(content(FLASH)), SIGNED_DATA)), CONTENT_INFO), UNVERIFIED),
    (p1(content_info(signed_data(content(FLASH), "2.6.1.10.1")), CONTENT_INFO), UNVERIFIED),
    (signed(content(FLASH), 5), {"mixer.limit"}),
    (signed(None), {"mixer.p1.other_content"}),
    (p1(content_info(seq(), ENVELOPED_DATA), CONTENT_INFO), {"mixer.p1.other_content"}),
    (p1(content_info(signed_data(content(FLASH), "1.2.3")), CONTENT_INFO), {"mixer.p1.other_content"}),
    (p1(content_info(seq(number(2, 3))), CONTENT_INFO), {"mixer.p1.malformed"}),
    (p1(b"", CONTENT_INFO), {"mixer.p1.malformed"}),
    (signed(b""), UNVERIFIED | {"mixer.p1.malformed"})], ids=range(11))
def test_forms_of_signed_content(data, faults):
    assert raised(data) == faults
    assert fields(data, "mmhs.precedence") == [["4" if faults == UNVERIFIED else ""]]


def test_a_fault_in_signed_content_has_its_place_in_the_file():
    data = signed(content(extension(0, printable("soon"))))
    [found] = [item for item in diagnostics(data) if item["name"] == "mmhs.bad_extension"]
    assert found["offset"] == data.index(printable("soon"))


def test_any_strings_survive_the_mapping():
    dice = random.Random(4406)

    def string():
        inner = "".join(dice.choices("AZaz09'()+,-./:=?", k=dice.randrange(30)))
        return dice.choice(["A", "(", "=?utf-8?q?x?="]) + dice.choice(["", " "]) + inner + "Z"

    for _ in range(25):
        level, plad, items = dice.getrandbits(dice.choice([3, 32])), string(), [string() for _ in range(9)]
        extensions = [extension(0, number(2, level)), extension(14, printable(plad)),
                      extension(8, seq(*map(printable, items)))]
        dice.shuffle(extensions)
        data = signed(content(*extensions), dice.randint(1, 3), piece=dice.choice([None, 50]))
        assert fields(data, "mmhs.precedence", "mmhs.originator_plad", "mmhs.message_instruction",
                      options=["-E", "aggregator=;"]) == [[str(level), plad, ";".join(items)]]


def test_damaged_signed_content_is_never_passed_in_silence():
    dice = random.Random(5652)
    sound = content_info(signed_data(content(*EXTENSIONS)))
    for _ in range(60):
        data = bytearray(sound)
        data[dice.randrange(dice.choice([70, len(data)]))] ^= 1 << dice.randrange(8)
        assert raised(p1(bytes(data), CONTENT_INFO)) & {
            "mixer.p1.unverified", "mixer.p1.malformed", "mixer.p1.other_content"}


def test_the_report_names_the_precedence():
    report = impdump("--report", RADIO / "p772-cms.pcap", status=0).text
    assert "Precedence    Immediate\n" in report and "precedence Routine\n" in report
    assert "signature was not verified" in report
    has(json_lines("--report", RADIO / "mmhs.eml")[0], precedence=4, precedence_name="Flash",
        copy_precedence=1, copy_precedence_name="Routine", signed=None)
    assert "Precedence    17\n" in impdump("--report", data=mail("MMHS-Primary-Precedence: 17")).text


def traffic(*mails):
    """Each mail is its time, its precedence or None, and its P_MUL priority. It takes two frames."""
    return timed(*((time, transfer(mail(*[f"MMHS-Primary-Precedence: {level}"] * (level is not None)), n,
                                   priority=priority)) for n, (time, level, priority) in enumerate(mails, 1)))


def inversions(*mails):
    totals = json_lines("--report", data=traffic(*mails))[-1]
    return [(item["index"], item["outranked_by"]["index"])
            for item in totals.get("precedence_inversions", [])]


@pytest.mark.parametrize("mails, expected", [
    ([(0, 1, 5), (600, 4, 6)], [(2, 1)]), ([(0, 1, 5), (601, 4, 6)], []),
    ([(0, 5, 255), (600, 0, 0)], [(1, 2)]), ([(0, 1, 6), (1, 4, 6)], []), ([(0, 1, 6), (1, 4, 2)], []),
    ([(0, 2, 2), (1, 4, 6)], []), ([(0, None, 2), (1, 4, 6)], []), ([(0, 1, 2), (1, 3, 6), (2, 16, 6)], [])])
def test_flash_below_routine(mails, expected):
    assert inversions(*mails) == expected


def test_the_warning_in_words():
    assert ("lower P_MUL priority than routine mail (0 is the highest)\n"
            "  Flash in frame 4 had priority 6; Routine in frame 2 had 4\n"
            in impdump("--report", data=traffic((0, 1, 4), (9, 4, 6))).text)
    assert "Warning" not in impdump("--report", data=traffic((0, 1, 6), (9, 4, 4))).text


def test_inversions_against_a_search_of_all_pairs():
    dice = random.Random(142)
    mails = [(time, dice.randrange(7), dice.randrange(8)) for time in sorted(dice.sample(range(40000), 200))]
    rivals = {n: [abs(time - then) for then, other_level, other_priority in mails
                  if other_level <= 1 and other_priority < priority and abs(time - then) <= 600]
              for n, (time, level, priority) in enumerate(mails, 1) if level in (4, 5)}
    expected = {n: min(gaps) for n, gaps in rivals.items() if gaps}
    assert 5 < len(expected) < len(rivals)
    assert {n: abs(mails[n - 1][0] - mails[k - 1][0]) for n, k in inversions(*mails)} == expected
