"""P_MUL over STANAG 5066."""
import random

import pytest

import sis
from mails import mail
from packets import pcap
from programs import CASE_FILES, ROOT, contents, fields, impdump, impgen, json_lines, tool
from sis import PDUS, each, headed, request, session

CASES = CASE_FILES / "radio"


def report(capture, *options):
    *mails, totals = json_lines("--report", *options, data=capture)
    return mails, totals


def subjects(capture, *options):
    return [row[0] for row in fields(capture, "imf.subject", options=options) if row[0]]


@pytest.mark.parametrize("name", ["sis", "ipclient", "sis-packed"])
def test_the_cases(name, tmp_path):
    path = CASES / f"mule-s5066-{name}.pcap"
    assert impdump("--strict", "--extract", tmp_path, path, status=0).errors == ""
    assert len(contents(tmp_path)) == 1
    assert name == "sis-packed" or contents(tmp_path) == [(CASES / "s5066-mail.eml").read_bytes()]
    assert ["confirmed"] in fields(path, "mule.delivery")


@pytest.mark.parametrize("form", sis.FORMS)
def test_each_form(form, tmp_path):
    (tmp_path / "capture").write_bytes(sis.FORMS[form])
    rows = fields(tmp_path / "capture", "imf.subject", "mule.delivery", "mule.pdu.repeat_of")
    assert [row for row in rows if any(row)] == [["Mail 1", "confirmed", ""]]
    assert "not read" not in impdump(data=sis.FORMS[form]).errors


def test_a_pdu_that_is_sent_again_is_a_repeat():
    assert sum(bool(first) for first, in fields(session(each(request, PDUS + PDUS[1:3])),
                                                "mule.pdu.repeat_of")) == 2


def test_another_port():
    capture = session(each(request), port=6000)
    assert (subjects(capture), subjects(capture, "--s5066-port", 6000)) == ([], ["Mail 1"])


@pytest.mark.parametrize("octets, key, name", [
    (request(b"a file", 12), "other_s5066", "CFTP"),
    (request(headed(b"a file", 0x1002), 6), "other_s5066", "CFTP"),
    (request(b"chat", 5), "other_s5066", "SAP 5"),
    (b"\x90\xeb\x70\x01\x05\x43" + bytes(20), "unknown_tunnel", "D_PDUs"),
    (b"noise", "damaged", "no primitive"),
    (sis.indication(b"data", lists=b"\0\1"), "damaged", "a primitive")], ids=range(6))
def test_what_is_not_read_is_named_and_the_rest_is_read(octets, key, name):
    capture = session([*each(request, PDUS[:2]), octets, *each(request, PDUS[2:])])
    assert subjects(capture) == ["Mail 1"]
    assert name in impdump("--strict", data=capture, status=1).errors
    assert report(capture)[1]["passed_over"] == {key: 1}


def test_a_hole_loses_only_the_primitives_that_it_touches():
    frames = sis.frames(each(request), [], size=100)
    capture = pcap(frames[:7] + frames[8:])
    done = impdump("-T", "summary", data=capture, status=1)
    assert "lacks Data PDU 2;" in done.errors and "lacks part of their STANAG 5066 stream" in done.errors


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_in_any_segments(seed):
    dice = random.Random(seed)
    version = dice.choice([b"", b"\0"])
    sent = []
    for pdu in PDUS:
        sent += [request(dice.randbytes(dice.randrange(600)), 5, version=version)] * dice.randrange(2)
        sent += [sis.primitive(17, b"", version)] * dice.randrange(2)
        sent.append(request(headed(pdu), dice.randrange(16) << 4 | 2, version=version))
    assert subjects(session(sent, size=dice.choice([2, 7, 60, 300, 1400]))) == ["Mail 1"]


def test_impgen_writes_it():
    capture = impgen("mule", "-w", "-", "--s5066", "--loss", "20%", "--pdu-size", 100, "--to",
                     "b@bravo.example",
                     data=mail(1))
    assert [row for row in fields(capture, "imf.subject", "tcp.dstport") if row[0]] == [["Mail 1", "5066"]]
    assert ["confirmed"] in fields(capture, "mule.delivery")
    assert "goes with -w" in tool("impgen", "mule", "--s5066", data=mail(1), status=2).errors


def test_a_simulated_day_has_the_verdicts_that_it_has_over_udp():
    def verdicts(*options):
        capture = impgen("simulate", ROOT / "scenarios/busy-day.ini", "--seed", 7, *options)
        return sorted(row for row in fields(capture, "mule.source_id", "mule.message_id", "mule.delivery",
                                            "mule.unconfirmed_by", "mule.account.repeated") if row[0])

    assert verdicts("--s5066") == verdicts() != []
