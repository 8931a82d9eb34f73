"""Stock tshark as the reader of what impgen x400 writes. It is compared with the mail that went in."""
import email.header
import email.utils
import random
import re
from xml.etree import ElementTree

import pytest

import military
import x400
from gateways import TABLES, convert, transaction
from mixer_cases import dsn, failed, labelled, mail
from programs import CAPTURES, STOCK_CDT, tshark
from random_mails import WIRE, address, random_mail

STOCK = [*STOCK_CDT, "-Y", "p1", "-T", "pdml"]
# Wireshark knows none of MIXER's own extensions, whose identifiers begin so, and says that of each.
MIXER = "1.3.6.1.7.1."
UNKNOWN = "BER: Dissector for OID not implemented"


def read(tmp_path, data, *options):
    """A tree for each result. tshark finds no fault in any."""
    convert(data, *options, "-w", tmp_path / "x400.pcap")
    packets = ElementTree.fromstring(tshark("-r", tmp_path / "x400.pcap", *STOCK, plugin=False))
    for packet in packets:
        complaints = shown(packet, "_ws.expert.message")
        if "--1984" in options and items(packet, "p1.report_element"):
            # In 1984 a report does not name the type of the content that it returns.
            complaints = [text for text in complaints if not text.startswith("P1 Unknown Content")]
        extensions = shown(packet, "p22.type") + shown(packet, "p1.private_extension")
        assert [text for text in complaints if not text.startswith(UNKNOWN)] == []
        assert len(complaints) <= sum(name.startswith(MIXER) for name in extensions)
    return list(packets)


def items(tree, name):
    return tree.findall(f".//field[@name='{name}']")


def shown(tree, name):
    return [item.get("show") for item in items(tree, name)]


def names(tree, role):
    return [re.search(r"\((.*)\)", item.get("showname"))[1] for item in items(tree, f"p1.{role}_element")]


def carried(name):
    """The Internet address in the attributes of an O/R name (RFC 2156 sections 3.4 and 4.3.2)."""
    text = "".join(shown(name, "p1.value"))
    return re.sub(r"\((\w+)\)", lambda code: dict(zip("apbqulr", '@%!"_()')).get(code[1])
                  or chr(int(code[1])), text)


def times(tree):
    return [bytes.fromhex(item.get("value")).decode() for item in items(tree, "p1.arrival_time")]


@pytest.mark.parametrize("options", [[], ["--1984"]], ids=["1988", "1984"])
def test_random_mails(options, tmp_path):
    dice = random.Random(411)
    sent = []
    while len(sent) < 40:
        people, letter = [address(dice) for _ in range(3)], random_mail(dice)
        letter["Received"] = f"from a by mx{len(sent)}.example; 30 May 91 18:24:07 -0330"
        if "=" not in "".join(people):  # It might spell attributes.
            sent.append((people, letter))
    trees = read(tmp_path, b"".join(
        transaction(f"<{people[0]}>", [f"<{who}>" for who in people[1:]], letter.as_bytes(policy=WIRE))
        for people, letter in sent), *options)
    for number, (tree, (people, letter)) in enumerate(zip(trees, sent, strict=True)):
        assert [carried(name) for role in ("originator_name", "recipient_name")
                for name in items(tree, f"p1.{role}_element")] == people
        subject = shown(tree, "p22.subject")[0]
        assert str(email.header.make_header(email.header.decode_header(subject))) == letter["Subject"]
        date = email.utils.parsedate_to_datetime(letter["Date"]).strftime("%y%m%d%H%M%S%z")
        if options:
            assert times(tree) == [date, "260101000000+0000"] and shown(tree, "p1.built_in") == ["2"]
        else:
            assert times(tree) == [date, date, "910530182407-0330", "260101000000+0000"]
            assert shown(tree, "p1.mta_name") == [
                people[0].rpartition("@")[2][:32], f"mx{number}.example", "gateway.invalid"]


def test_addresses_by_the_tables(tmp_path):
    [tree] = read(tmp_path, transaction(
        "<J.Linnimouth@Marketing.Widget.COM>", ["<x@R-D.Salford.AC.UK>", "<postmaster@UK.alter.net>"],
        mail("Received: by cs.ucl.AC.UK; 28 Mar 89 16:38 GMT")), *TABLES)
    assert [sorted(name.strip("/").split("/")) for role in ("originator_name", "recipient_name")
            for name in names(tree, role)] == [
        ["A=BTT", "C=TC", "I=J", "O=Widget", "OU=Marketing", "S=Linnimouth"],
        ["A=GOLD 400", "C=GB", "O=Salford", "OU=R-D", "P=UK.AC", "S=x"],
        ["A=BTglobal", "C=gb", "DD.RFC-822=postmaster(a)UK.alter.net", "P=relay"]]
    assert names(tree, "TraceInformationElement") == [
        "/C=TC/A=BTT/ relayed", "/C=GB/A=GOLD 400/P=UK.AC/ relayed", "/C=XX/A= /P=gateway/ relayed"]


def test_every_kind_of_attribute(tmp_path):
    dice = random.Random(402)
    quoted = [f'<"{x400.random_or_address(dice)}"@gateway.invalid>' for _ in range(200)]
    [tree] = read(tmp_path, transaction("<a@b>", quoted, mail()))
    assert len(names(tree, "recipient_name")) == len(quoted) and "RFC-822" not in shown(tree, "p1.type")[1:-1]


def test_the_mails_of_the_captures(tmp_path):
    paths = sorted((CAPTURES / "expected").glob("*.eml"))
    assert [shown(tree, "p22.subject") for tree in read(tmp_path, b"", *paths)] == [
        [email.message_from_bytes(path.read_bytes())["Subject"]] for path in paths]


def test_services_files_and_military_headers(tmp_path):
    services, soldier = read(tmp_path, transaction("<a@b> ENVID=1", ["<c@d> ORCPT=rfc822;old@d"], mail(
        "DL-Expansion-History: l@m; 1 Jan 90 00:00 GMT;", "Originator-Return-Address: r@s",
        "Incomplete-Copy:", "Autosubmitted: auto-replied", "Content-Type: image/png", "Content-ID: <1@a>",
        "X400-Received: by mta m in /ADMD= /C=GB/; deferred until 1 Jan 90 01:00 GMT; converted (G3-Fax);"
        " attempted MTA n; Rerouted, Expanded; 1 Jan 90 00:00 GMT",
        'Content-Disposition: attachment; filename=a.png; read-date="1 Jan 1971 00:00 GMT"'))
        + transaction("<a@b>", ["<c@d>"], mail(*military.HEADERS)))
    assert shown(services, "p1.standard_extension") == ["13", "26", "23", "38", "25"]
    assert shown(services, "p22.descriptive_relationship") == ["Internet MIME Body Part"]
    assert items(services, "p22.date_and_time_of_last_read_access")
    assert shown(soldier, "p772.PrimaryPrecedence") == ["4"]


@pytest.mark.parametrize("options", [[], ["--1984"]], ids=["1988", "1984"])
def test_reports(options, tmp_path):
    inputs = [transaction("<>", ["<Watch@a.example>"], dsn(failed("5.1.1", 1, 0))), labelled(1),
              x400.INPUTS["probe"]]
    for number, data in enumerate(inputs):
        (tmp_path / str(number)).write_bytes(data)
    trees = read(tmp_path, b"", *options, *(tmp_path / str(number) for number in range(len(inputs))))
    assert [shown(tree, "p1.non_delivery_reason_code") for tree in trees] == [["1"], ["1"], []]
    for tree in trees:
        assert "=Watch" in names(tree, "report_destination_name")[0]
        assert "/S=Ops/" in names(tree, "actual_recipient_name")[0]
