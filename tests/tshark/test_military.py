"""Military mail in the real tshark, and stock tshark as a second reader of STANAG 4406 and CMS."""
import pytest

from mails import address, cdt, data_pdus, payload
from military import INPUTS, VALUES
from packets import Connection, pcap, radio
from programs import CASE_FILES, STOCK_CDT, fields, tshark_fields
from wrappers import exported

RADIO = CASE_FILES / "radio"
SMTP = Connection(port=25)
STOCK = [*STOCK_CDT, "-Y", "p772"]


def carried(data):
    parts = data_pdus(cdt(data, kind=2, explicit=False) if data[0] == 0xA0 else cdt(payload(data)), size=1400)
    return radio([address(len(parts)), *parts])


def military(path, *names):
    return tshark_fields(path, *names, options=["-Y", "mmhs"])


@pytest.mark.parametrize("name", INPUTS)
def test_every_field(name, saved):
    assert military(saved(carried(INPUTS[name])), *VALUES) == [list(VALUES.values())]


@pytest.mark.parametrize("name, precedence", [
    ("mmhs.eml", "Flash"), ("precedence-only.eml", "Flash"), ("p772.p1", "Immediate"),
    ("p772-cms.pcap", "Immediate")])
def test_the_stored_cases(name, precedence, saved):
    path = RADIO / name if "pcap" in name else saved(carried((RADIO / name).read_bytes()))
    names = ["mule.subject", "mixer.p1.unverified", *VALUES]
    [row] = tshark_fields(path, *names, options=["-Y", f'mmhs.precedence == "{precedence}"'])
    assert row[:2] == ["Noon position", "1" if "cms" in name else ""] and row in fields(path, *names)


@pytest.mark.parametrize("capture", [
    pcap([*SMTP.opening(), SMTP.segment(0, b"DATA\r\n"), SMTP.segment(6, INPUTS["headers"] + b".\r\n")]),
    pcap([exported(b"mixer", INPUTS["headers"])], link=252)],
    ids=["SMTP", "exported"])
def test_mail_outside_mule(capture, saved):
    assert military(saved(capture), *VALUES) == [list(VALUES.values())]


@pytest.mark.parametrize("name", ["extensions", "signed"])
def test_stock_tshark_reads_the_same(name, saved):
    theirs = {"PrimaryPrecedence": "precedence", "CopyPrecedence": "copy_precedence", "Sic": "sic",
              "identifier": "message_type_identifier", "CodressMessage": "codress",
              "OriginatorReference": "originator_reference", "OriginatorPlad": "originator_plad",
              "Acp127MessageIdentifier": "acp127_identifier"}
    [[*found, strings, others, complaints]] = tshark_fields(
        saved(carried(INPUTS[name])), *("p772." + key for key in theirs), "p772.MilitaryString",
        "p772.designator", "_ws.expert.message", options=STOCK, plugin=False)
    assert found == [VALUES["mmhs." + key] for key in theirs.values()]
    assert (strings, others, complaints) == ("ZOV A,ZXY (B,NO COPIES", "PORT A,PORT B,PORT C", "")
