"""STANAG 5066 and other content, in the plugin and in stock tshark."""
import pytest

import sis
from agreement import VALUED, from_impdump, from_tshark
from mails import mail
from programs import CASE_FILES, contents, impgen, tshark, tshark_fields

CASES = CASE_FILES / "radio"
# Wireshark's own dissector takes the number that ends a list for one more that is missing.
OURS = [name for name in VALUED if name != "p_mul.missing_seq_no"]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.pcap")), ids=lambda path: path.name)
def test_each_case_is_as_in_impdump(path):
    assert from_tshark(path, OURS, "-2") == from_impdump(path, OURS) != {}


@pytest.mark.parametrize("form", sis.FORMS)
def test_each_form_is_as_in_impdump(form, saved):
    path = saved(sis.FORMS[form])
    assert from_tshark(path, VALUED, "-2") == from_impdump(path, VALUED) != {}


def test_the_stock_dissector_still_draws_each_primitive():
    path, names = CASES / "mule-s5066-sis-packed.pcap", ["s5066sis.type", "p_mul.seq_no"]
    assert tshark_fields(path, *names) == tshark_fields(path, *names, plugin=False)


def test_mail_shows_on_the_stock_dissectors_port(saved):
    path = saved(sis.session(sis.each(sis.request), port=6000))
    assert ["Mail 1"] in tshark_fields(path, "imf.subject", options=["-d", "tcp.port==6000,s5066sis"])


def test_other_applications_are_named(saved):
    assert "CFTP, not ACP 142" in tshark("-r", saved(sis.session([sis.request(b"a file", 12)])))


def test_stock_tshark_reads_what_impgen_writes(saved):
    path = saved(impgen("mule", "-w", "-", "--s5066", "--to", "b@bravo.example", data=mail(1)))
    rows = tshark_fields(path, "s5066sis.type", "p_mul.pdu_type", "p_mul.checksum_good", plugin=False)
    assert {tuple(row) for row in rows} == {
        ("", "", ""), ("1", "", ""), ("3", "", ""), ("20", "2", "1"), ("20", "0", "1"), ("21", "1", "1")}
    assert tshark("-r", path, "-Y", "_ws.malformed || _ws.expert.severity >= warning", plugin=False) == ""


def test_other_content_is_exported(tmp_path):
    tshark("-r", CASES / "libjpmul-raw-text.pcap", "-q", "--export-objects", f"mule,{tmp_path}")
    assert contents(tmp_path) == [(CASES / "libjpmul-raw-text.txt").read_bytes(), b"hello there"]
