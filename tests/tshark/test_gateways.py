"""MIXER in the real tshark, and stock tshark as a second reader of the X.400 inputs."""
import re
import subprocess

import pytest

from articles import nntp
from mails import address, cdt, data_pdus
from mixer_cases import dsn, failed, mail
from packets import radio
from programs import (BUILD, CASE_FILES, ENVIRONMENT, ROOT, STOCK_CDT, contents, fields, impdump, impgen,
                      tshark, tshark_fields)
from x400 import INPUTS


def capture(tmp_path, inputs):
    frames = []
    for number, data in enumerate(inputs, 1):
        parts = data_pdus(cdt(data, kind=2, explicit=False), number, size=1400)
        frames += [address(len(parts), number), *parts]
    (tmp_path / "capture").write_bytes(radio(frames))
    return tmp_path / "capture"


def test_stock_tshark_agrees(tmp_path):
    sound = ["p1-message", "p1-discarded-extension", "p1-receipt", "p1-report", "p1-probe"]
    inputs = INPUTS | {name: impgen("case", name) for name in sound}
    path = capture(tmp_path, inputs.values())
    complaints = tshark_fields(path, "_ws.expert.message", options=[*STOCK_CDT, "-Y", "p1"], plugin=False)
    # Two inputs have extensions that were invented to be unknown.
    assert [name for name, [text] in zip(inputs, complaints, strict=True)
            if re.sub(r"BER: Dissector for OID not implemented[^,]*,?", "", text)] == []
    shown = tshark("-r", path, *STOCK_CDT, "-Y", "p1", "-V", plugin=False)
    trees = re.split(r"^Frame ", shown, flags=re.M)[1:]
    names = ["mixer.p1.kind", "mixer.p1.originator", "mixer.p1.recipient", "mixer.p1.subject",
             "mixer.trace.domain",
             "mixer.trace.mta", "mixer.dsn.final_recipient"]
    for (name, data), tree in zip(inputs.items(), trees, strict=True):
        [[kind, sender, recipients, subject, domains, mtas, finals]] = fields(data, *names)

        def theirs(label, key="S"):
            return re.findall(rf"^ *{label}\b.*\(.*/{key}=([^/]*)", tree, re.M)

        def ours(text, key="S"):
            return re.findall(rf"/{key}=([^/]*)", text)

        if kind == "REPORT":
            assert theirs("report-destination-name") == ours(recipients)
            assert ours(finals) == (theirs("originally-intended-recipient-name")
                                    or theirs("actual-recipient-name"))
        else:
            assert theirs("originator-name") == ours(sender)
            assert [who for who in theirs("recipient-name")
                    if who not in ("Elsewhere", "Gw")] == ours(recipients)
        if kind == "MESSAGE" and name not in ("subject", "teletex"):
            assert re.search(r"^ *subject: (.*)", tree, re.M)[1] == subject
        assert set(theirs("(?:Internal)?TraceInformationElement", "P")) == set(ours(domains, "PRMD"))
        assert re.findall(r"mta-name: (.*)", tree) == [mta for mta in mtas.split(",")[::-1] if mta]


def test_the_mapped_mail_beside_the_x400_tree(tmp_path):
    path = capture(tmp_path, INPUTS.values())
    names = [line.split("\t")[0] for line in impdump("--list-fields").text.splitlines()
             if line.startswith("mixer.") and "\tgroup\t" not in line]
    ours = fields(path, *names, options=["--gateway-domain", "gw.example", "--extract", tmp_path / "ours"])
    theirs = tshark_fields(path, *names, options=[
        "-o", "elem.gateway_domain:gw.example", "-Y", "mixer.p1 && p1",
        "--export-objects", f"imf,{tmp_path}/theirs"])
    assert theirs == ours and len(ours) == len(INPUTS)
    assert set(contents(tmp_path / "theirs")) > set(contents(tmp_path / "ours"))  # Forwarded ones too.


def test_x400_between_mtas(tmp_path):
    path = CASE_FILES / "mixer/p772-rtse-102.pcap"
    (tmp_path / "table").write_text("PRMD$NAVY.ADMD$ .C$GB#navy.example#\n")
    for passes in ([], ["-2"]):
        assert tshark_fields(path, "frame.number", "mixer.p1.originator", "mmhs.precedence", "p22.subject",
                             options=[*passes, "-o", f"elem.tables:{tmp_path}", "-Y", "mixer"]) == [
            ["9", "Ops@FLEET.navy.example", "3", "Noon position"]]
    assert tshark_fields(path, "frame.protocols")[:8] == tshark_fields(path, "frame.protocols",
                                                                       plugin=False)[:8]


def test_tables_with_a_mistake_are_not_used(tmp_path):
    (tmp_path / "table").write_text("PRMD$NAVY.ADMD$ .C$GB#navy.example#\nC$GB#\n")
    done = subprocess.run([ROOT / "scripts/with-plugin", BUILD, "tshark", "-o", f"elem.tables:{tmp_path}",
                           "-r", CASE_FILES / "mixer/p772-rtse-102.pcap"],
                          capture_output=True, env=ENVIRONMENT)
    assert b"table:2: expected" in done.stderr and b"@gateway.invalid" in done.stdout


TRACED = mail("X400-Received: by mta a in /ADMD= /C=GB/; Relayed; 1 Jan 26 00:00 GMT")


@pytest.mark.parametrize("size, first, options", [(1400, 0, []), (1400, 9, []), (60, 0, ["-2"])],
                         ids=["one segment", "cut in the first line", "many segments"])
def test_mail_by_smtp(size, first, options, tmp_path):
    turns = [(True, b"220 b\r\n"), (False, b"EHLO a\r\n"), (True, b"250-b\r\n250 CHUNKING\r\n")]
    for data in (TRACED, mail("Importance: high"), dsn(failed("5.0.0", 1, 0))):
        turns += [(False, b"MAIL FROM:<a@b>\r\n"), (True, b"250 Ok\r\n"), (False, b"RCPT TO:<c@d>\r\n"),
                  (True, b"250 Ok\r\n"), (False, b"DATA\r\n"), (True, b"354 Go\r\n"),
                  (False, data[:first]), (False, data[first:] + b".\r\n"), (True, b"250 Ok\r\n")]
    (tmp_path / "capture").write_bytes(nntp(*turns, size=size, port=25))
    assert tshark_fields(tmp_path / "capture", "mixer.trace.mta", "mixer.dsn.expected_status",
                         "mixer.dsn.status_mismatch", options=[*options, "-Y", "mixer"]) == [
        ["a", "", ""], ["", "5.1.1", "1"]]
