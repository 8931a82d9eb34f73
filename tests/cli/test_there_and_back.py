"""Random mails to X.400 and back. Python's email package writes them, and reads what returns."""
import random

import pytest

from gateways import TABLES, transaction
from programs import contents, fields, impdump, impgen, tool
from random_mails import WIRE, address, essence, parse, random_mail

# The headers that come or go, by "There and back" in docs/gateway.md.
GATEWAYS_OWN = {
    "Received", "X400-Received", "X400-MTS-Identifier", "X400-Originator", "X400-Recipients",
    "X400-Content-Type", "X400-Content-Identifier", "Original-Encoded-Information-Types",
    "Discarded-X400-MTS-Extensions", "MMHS-Extended-Authorisation-Info", "MIME-Version",
    "Content-Transfer-Encoding", "Content-Disposition"}


@pytest.mark.parametrize("seed, tables", [(1, []), (2, TABLES)], ids=["no tables", "tables"])
def test_mails_come_back(seed, tables, tmp_path):
    dice = random.Random(seed)
    sent = [(address(dice), [address(dice), address(dice)], random_mail(dice).as_bytes(policy=WIRE))
            for _ in range(60)]
    done = tool("impgen", "x400", *tables, "-w", tmp_path / "x400.pcap", status=0,
                data=b"".join(transaction(f"<{sender}>", [f"<{who}>" for who in recipients], mail)
                              for sender, recipients, mail in sent))
    assert done.errors == ""
    impdump("--check", "--strict", *tables, tmp_path / "x400.pcap", status=0)
    envelopes = fields(tmp_path / "x400.pcap", "mixer.p1.originator", "mixer.p1.recipient",
                       options=[*tables, "-Y", "mixer.p1", "-E", "aggregator=|"])
    assert envelopes == [[sender, "|".join(recipients)] for sender, recipients, _ in sent]
    impdump(*tables, "--extract", tmp_path / "back", tmp_path / "x400.pcap", status=0)
    for (*_, mail), back in zip(sent, contents(tmp_path / "back"), strict=True):
        assert essence(parse(back)) == essence(parse(mail))
        assert set(parse(back).keys()) ^ set(parse(mail).keys()) <= GATEWAYS_OWN


def test_a_second_crossing_changes_nothing_more(tmp_path):
    dice = random.Random(3)
    mails = [random_mail(dice).as_bytes(policy=WIRE) for _ in range(25)]
    data = b"".join(transaction("<a@b.example>", ["<c@d.example>"], mail) for mail in mails)
    for _ in range(2):
        impgen("x400", *TABLES, "-w", tmp_path / "x400.pcap", data=data)
        data = impdump(*TABLES, "-T", "smtp", "--extract", tmp_path / "back", tmp_path / "x400.pcap").stdout
    for mail, back in zip(mails, contents(tmp_path / "back")[len(mails):], strict=True):
        assert essence(parse(back)) == essence(parse(mail))
