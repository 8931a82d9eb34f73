"""--check and --strict take the deflate data that zlib takes, and no more."""
import random
import zlib

import pytest

from mails import data_pdus, mail, payload, wrap
from packets import radio
from programs import CASE_FILES, fields, impdump, json_lines, raised

SYMBOL_286 = (CASE_FILES / "mule/symbol286.cdt").read_bytes()


@pytest.mark.parametrize("options", [["--check"], ["--strict", "-T", "summary"]], ids=" ".join)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_length_symbol_that_does_not_exist(options, threads, tmp_path):
    with pytest.raises(zlib.error, match="invalid literal/length code"):
        zlib.decompress(SYMBOL_286[SYMBOL_286.index(b"\x78\x9c"):])
    for data in (SYMBOL_286, radio(data_pdus(SYMBOL_286))):
        (tmp_path / "input").write_bytes(data)
        done = impdump(*options, "-j", threads, tmp_path / "input", status=1)
        assert "mule.cdt.bad_zlib" in done.text + done.errors


def test_what_stands_before_the_fault_is_still_read():
    assert raised(SYMBOL_286) == {"mule.cdt.bad_zlib"}
    assert fields(SYMBOL_286, "mule.rcpt", options=["--strict"]) == [["b@y.example"]]


def refused_by_zlib(stream):
    try:
        zlib.decompress(stream)
    except zlib.error:
        return True
    return False


def test_changed_streams_are_judged_as_by_zlib(tmp_path):
    rng = random.Random(1951)
    sound = zlib.compress(payload(mail(1, 40)))
    expected = set()
    for number in range(300):
        stream = bytearray(sound)
        stream[rng.choice([rng.randrange(60), -5])] ^= 1 << rng.randrange(8)
        (tmp_path / str(number)).write_bytes(wrap(bytes(stream)))
        expected |= {str(tmp_path / str(number))} if refused_by_zlib(stream) else set()
    lines = json_lines("--check", "--as", "cdt", *tmp_path.iterdir())
    assert 0 < len(expected) < 300 and expected == {
        line["file"] for line in lines for item in line["diagnostics"] if item["name"] == "mule.cdt.bad_zlib"}
