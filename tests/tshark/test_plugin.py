"""The plugin, through the real tshark."""
import csv
import shutil
import xml.etree.ElementTree as xml

import pytest

import programs
from bags import NOP, deliver, lst, nested, text, with_doc
from diagnostic_cases import CASES
from mails import cdt, data_pdus, mail, payload, tlv, transfer
from packets import Connection, conversation, pcap, radio, timed
from programs import CAPTURES, ROOT, SAMPLE_MAILS, contents, count_in, sample_mails, tshark, tshark_fields

EXAMPLE, MAILS = CAPTURES / "example2.pcap", CAPTURES / "three-mails.pcap"


def test_three_mails():
    to = "ops@bravo.example,ops@charlie.example"
    assert tshark_fields(MAILS, "mule.from", "mule.rcpt", "imf.subject", options=["-Y", "mule"]) == [
        ["watch@alpha.example", to, subject]
        for subject in ("Weather report", "Harbour chart", "Survey data")]


@pytest.mark.parametrize("capture", SAMPLE_MAILS)
def test_export_objects_gives_each_mail_once(capture, tmp_path):
    tshark("-r", CAPTURES / f"{capture}.pcap", "-q", "--export-objects", f"imf,{tmp_path}")
    assert sorted(contents(tmp_path)) == sorted(sample_mails(capture))


def test_export_objects_gives_documents(saved, tmp_path):
    path = saved(conversation(lst(deliver(1, text("one")), deliver(2, lst(text("two"))))))
    tshark("-r", path, "-q", "--export-objects", f"imp,{tmp_path}/out")
    assert contents(tmp_path / "out") == [b"one", lst(text("two"))]


def test_mime_parts_are_dissected():
    assert "Harbour chart" in tshark("-r", MAILS, "-Y", "mime_multipart")


def test_the_info_column_names_every_message(saved):
    path = saved(conversation(lst(deliver(1), deliver(2)) + lst(deliver(3))))
    assert tshark_fields(path, "_ws.col.Protocol", "_ws.col.Info", options=["-Y", "imp"]) == [
        ["IMP", "; ".join(f"DELIVER {n} to Cohen@ISIB" for n in (1, 2, 3))]]


@pytest.mark.parametrize("path, name, octets", [
    (EXAMPLE, "imp.mailbox.user", b"Cohen"), (EXAMPLE, "imp.transaction", b"\0\0\0\x25"),
    (EXAMPLE, "imp.trace.time", b"1979-03-29-11:47.5-08:00"),
    (MAILS, "mule.orcpt", b"ops+2Bdesk@bravo.example"), (MAILS, "mule.cdt.content_type", b"\x19"),
])
def test_a_field_selects_its_octets(path, name, octets):
    item = xml.fromstring(tshark("-r", path, "-T", "pdml")).find(f".//field[@name='{name}']")
    assert bytes.fromhex(item.get("value")) == octets


def test_the_inflated_payload_has_a_tab():
    assert "Inflated payload (526 bytes)" in tshark("-r", MAILS, "-Y", "mule", "-x")


@pytest.mark.parametrize("options", [
    ["-d", "tcp.port==4545,imp", "-d", "udp.port==5000,mule"],
    ["-o", "imp.tcp.port:4545", "-o", "mule.udp.port:5000"],
])
def test_other_ports(options, saved):
    tcp = pcap(Connection(port=4545).whole(lst(deliver()), 5))
    path = saved(tcp + radio(transfer(mail(1), checksum=lambda _: 0), port=5000)[24:])
    assert tshark("-r", path, "-Y", "imp || mule") == ""
    assert len(tshark("-r", path, "-Y", "imp || mule", *options).splitlines()) == 2


def test_limits_are_preferences():
    assert "elem.max_depth" in tshark("-r", EXAMPLE, "-V", "-o", "elem.max_depth:2")
    assert len(tshark("-r", MAILS, "-Y", "mule.limit", "-o", "elem.max_size:999").splitlines()) == 2


def test_each_diagnostic_is_an_expert_item(saved):
    """One run of tshark for each would be slow, so the inputs that are no captures share one."""
    inputs = {name: data for name, (data, _) in CASES.items() if len(data) < 60000}
    bags = {name: data for name, data in inputs.items()
            if name.startswith("imp") and not data.startswith(b"\xd4")}
    path = saved(conversation(*bags.values()))
    rows = tshark_fields(path, "tcp.stream", *bags, options=["-2"])
    for stream, name in enumerate(bags):
        assert any(row[0] == str(stream) and row[stream + 1] for row in rows), name
    assert tshark("-r", path, "-2", "-Y", "_ws.malformed") == ""


def test_a_huge_or_deep_bag_does_not_end_in_an_exception(saved):
    path = saved(conversation(lst(deliver(1, lst(b"\2\1" + NOP * 600000)), deliver(2))))
    assert tshark_fields(path, "imp.transaction", "imp.tree_full", options=["-Y", "imp"]) == [["1,2", "1"]]
    path = saved(conversation(with_doc(nested(900, text("deep")))))
    options = ["-Y", "imp", "-o", "elem.max_depth:999"]
    assert tshark_fields(path, "imp.elem.text", options=options) == [["deep"]]


@pytest.mark.parametrize("content", [mail(1).replace(b"\r\n", b"\n"), mail(1) + b"x\r\n" * 1_100_000],
                         ids=["bare LF", "more lines than the tree holds"])
def test_a_mail_that_imf_cannot_show_still_has_its_subject(content, saved, tmp_path):
    path = saved(radio(data_pdus(cdt(payload(content)))))
    assert tshark_fields(path, "imf.subject", options=["-Y", "mule"]) == [["Mail 1"]]
    tshark("-r", path, "-q", "--export-objects", f"imf,{tmp_path}/out")
    assert contents(tmp_path / "out") == [content]


def test_x400_goes_to_wiresharks_own_dissector(saved):
    p1 = tlv(0xA0, tlv(0x31, tlv(0x4A, b"an identifier")) + tlv(4, b""))
    path = saved(radio(data_pdus(cdt(p1, kind=2))))
    assert tshark_fields(path, "p1.content_identifier", options=["-Y", "mule && mule.other"]) == [
        ["an identifier"]]
    assert "Other content" not in tshark("-r", path, "-V")


def test_statistics():
    imp = tshark("-r", EXAMPLE, "-q", "-z", "imp,tree")
    assert [count_in(imp, title) for title in ("Bags", "DELIVER", "success")] == [4, 2, 2]
    mule = tshark("-2", "-r", CAPTURES / "silent-receiver.pcap", "-q", "-z", "mule,tree")
    assert [count_in(mule, title) for title in ("Repeated Data PDUs", "silent", "Mails by sender")] == [
        5, 1, 1]


def test_the_profile_has_columns_and_colours(saved, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "plugin/profile", tmp_path / "profiles/elem")
    monkeypatch.setitem(programs.ENVIRONMENT, "WIRESHARK_CONFIG_DIR", str(tmp_path))
    options = ["-C", "elem", "-2", "--color"]
    path = CAPTURES / "silent-receiver.pcap"
    assert "MULE 1/2 127.0.0.5 [partial, 1 of 2]" in " ".join(tshark("-r", path, *options).split())
    rules = {row[0] for row in tshark_fields(path, "frame.coloring_rule.name", options=options)}
    # This sender pads its repeats, and Wireshark's own dissector warns of that.
    assert rules == {"Mail failed", "Warning", "Other PDUs"}
    assert ["Repeat"] in tshark_fields(saved(timed((0, transfer(mail(1))), (9, transfer(mail(1))))),
                                       "frame.coloring_rule.name", options=options)


@pytest.mark.parametrize("name", ["dfilter_buttons", "io_graphs"])
def test_the_profiles_filters_compile(name):
    rows = list(csv.reader((ROOT / "plugin/profile" / name).read_text().splitlines()[1:]))
    assert tshark("-2", "-r", MAILS, "-Y", " || ".join(f"({row[2]})" for row in rows)) != ""
