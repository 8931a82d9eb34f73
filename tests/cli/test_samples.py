"""Inputs that no code of this project made, against their known answers."""
import pytest

from programs import CAPTURES, ROOT, SAMPLE_MAILS, contents, fields, impdump, json_lines, raised, sample_mails


@pytest.mark.parametrize("capture", SAMPLE_MAILS)
def test_mails_come_out_octet_for_octet(capture, tmp_path):
    impdump("--strict", "--extract", tmp_path, CAPTURES / f"{capture}.pcap",
            status=int(capture == "silent-receiver"))
    assert contents(tmp_path) == sample_mails(capture)


def test_envelopes():
    rows = fields(CAPTURES / "three-mails.pcap", "mule.source_id", "mule.rcpt", "mule.orcpt",
                  "mule.mt_priority", "mule.cdt.tagging")
    same = ["127.0.0.1", "ops@bravo.example,ops@charlie.example", "ops+desk@bravo.example"]
    assert rows == [same + ["4", "explicit"], same + ["0", "implicit"], same + ["-2", "explicit"]]


def destinations(capture):
    mail = json_lines("--report", CAPTURES / capture)[0]
    return mail, {node["id"]: node["state"] for node in mail["destinations"]}


def test_the_report_names_the_silent_receiver():
    mail, states = destinations("silent-receiver.pcap")
    assert states == {"127.0.0.2": "acknowledged", "127.0.0.5": "silent"}
    assert (mail["pdus_sent"], mail["pdus_repeated"]) == (6, 5)
    assert "127.0.0.5: silent" in impdump("--report", CAPTURES / "silent-receiver.pcap").text


def test_the_report_names_the_lost_pdus():
    mail, states = destinations("loss-and-repair.pcap")
    assert states == {"127.0.0.2": "acknowledged", "127.0.0.3": "acknowledged"}
    assert (mail["lost"], mail["pdus"], mail["outcome"]) == ("3 7 11", 13, "complete")


def test_example_2():
    assert fields(CAPTURES / "example2.pcap", "imp.operation", "imp.transaction", "imp.trace.action",
                  "imp.request_in", "imp.response_in") == [
        ["DELIVER", "37", "ORIGIN", "", "20"], ["DELIVER", "37", "ORIGIN,RELAY", "", "20"],
        ["ACKNOWLEDGE", "1993", "ORIGIN", "6", ""], ["ACKNOWLEDGE", "1993", "ORIGIN,RELAY", "6", ""]]
    assert fields(CAPTURES / "example2-a.imp", "imp.trace.time") == [
        ["Mar 29, 1979 19:47:30.000000000 UTC"]]


def test_every_element():
    message = json_lines(CAPTURES / "every-element.imp")[0]["elements"][0]["list"][0]
    assert message["proplist"][-1] == {"open": True, "list": [
        {"nop": None}, {"pad": "000000"}, {"boolean": True}, {"index": 65535}, {"integer": -2},
        {"epi": str(-2**70)}, {"bitstr": "a5e0", "bits": 11}, {"name": "name"}, {"text": "text"},
        {"list": []}, {"proplist": []},
        {"proplist": [{"name": "OPEN"}, {"boolean": False}], "open": True},
        {"tag": 7}, {"text": "twice"}, {"ref": 7},
        {"encrypt": "0001020304050607", "algorithm": 1, "key": 2}]}


@pytest.mark.parametrize("path", sorted(CAPTURES.glob("*.imp")), ids=lambda path: path.name)
def test_the_bags_are_clean(path):
    assert raised(path.read_bytes()) == set()


def test_the_pyasn1_modules_vector():
    path = ROOT.parent / "shared/samples/mule/pyasn1-modules-vector.cdt"
    if not path.exists():
        pytest.skip("the vector is not this project's, so it is not in the repository")
    assert fields(path, "mule.from", "mule.rcpt", "mule.mt_priority", "mule.envid", "imf.subject") == [
        ["from@example.com", "to1@example.net,to2@example.net", "4", "QQ314159", "a test"]]
    assert raised(path.read_bytes()) == {"mule.bare_lf"}
