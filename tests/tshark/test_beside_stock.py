"""What a user had before installing the plugin, they still have."""
import xml.etree.ElementTree as xml
from collections import defaultdict

import pytest

from mails import cdt, data_pdus, mail, payload, tlv, transfer
from packets import Connection, ipv4, pcap, radio, udp
from programs import CAPTURES, CASE_FILES, tshark, tshark_fields, wireshark

EVERY_PDU = CASE_FILES / "wireshark/every-pdu.pcap"
AS_STOCK = ["-d", "udp.port==2751-2754,p_mul"]
STUN = bytes.fromhex("000100002112a442") + b"twelve octet"
MDNS = bytes.fromhex("000000000001000000000000") + b"\4ship\5local\0\0\1\0\1"


def frames_by_field(path, *options, plugin):
    frames = defaultdict(set)
    for number, packet in enumerate(xml.fromstring(
            tshark("-2", "-r", path, "-T", "pdml", *options, plugin=plugin))):
        for item in packet.iter():
            if item.get("name", "").startswith(("p_mul", "cdt")):
                frames[item.get("name")].add((number, item.get("show") if len(item) == 0 else None))
    return frames


@pytest.mark.parametrize("decode", ["none", "cdt"])
@pytest.mark.parametrize("path", [EVERY_PDU, CAPTURES / "loss-and-repair.pcap",
                                  CAPTURES / "silent-receiver.pcap", CAPTURES / "three-mails.pcap"],
                         ids=lambda path: path.name)
def test_each_stock_field_has_its_frames_and_values(path, decode):
    options = ["-o", f"p_mul.decode:{decode}", "-o", "p_mul.relative_msgid:FALSE"]
    stock = frames_by_field(path, *AS_STOCK, *options, plugin=False)
    ours = frames_by_field(path, *options, plugin=True)
    assert any(name.startswith("p_mul.analysis") for name in stock)
    assert any(name.startswith("cdt.") for name in stock) == (decode == "cdt")
    lost = {name: {frame for frame, _ in found} - {frame for frame, _ in ours[name]}
            for name, found in stock.items()}
    assert {name: frames for name, frames in lost.items() if frames} == {}
    assert stock["p_mul.message_id"] == ours["p_mul.message_id"]


def test_message_ids_are_as_sent_unless_the_user_says_otherwise():
    def first(*options):
        return tshark_fields(EVERY_PDU, "p_mul.message_id", options=options)[3]

    assert (first(), first("-o", "p_mul.relative_msgid:TRUE")) == (["7"], ["0"])


@pytest.mark.parametrize("port, options", [
    (2753, ["-o", "p_mul.udp.port:2753"]), (2753, AS_STOCK),
    (5000, ["-o", "p_mul.udp.port:5000"]), (5000, ["-d", "udp.port==5000,p_mul"])])
def test_mail_shows_on_the_stock_dissectors_port(port, options, saved):
    path = saved(radio(transfer(mail(1), checksum=lambda _: 0), port=port))
    assert tshark_fields(path, "imf.subject", options=[*options, "-Y", "mule"]) == [["Mail 1"]]


def test_mail_shows_without_the_stock_dissector(saved):
    path = saved(radio(transfer(mail(1))))
    assert ["Mail 1"] in tshark_fields(path, "imf.subject", options=["--disable-protocol", "p_mul"])


def test_content_is_dissected_once_when_both_decode_it(saved):
    p1 = tlv(0xA0, tlv(0x31, tlv(0x4A, b"an identifier")) + tlv(4, b""))
    path = saved(radio(data_pdus(cdt(payload(mail(1, 9)))) + data_pdus(cdt(p1, kind=2), 2)))
    rows = tshark_fields(path, "imf.subject", "p1.content_identifier", options=["-o", "p_mul.decode:cdt"])
    assert [row[0] for row in rows if row[0]] == ["Mail 1"]
    assert rows[-1][1] == "an identifier"


@pytest.mark.parametrize("passes", [[], ["-2"]])
@pytest.mark.parametrize("capture", [
    "wireshark/sip-from-2752.pcap", "wireshark/opcua-hello.pcap", "captures/other-udp-from-2752.pcap",
    "captures/http-from-45-to-80.pcap",
    pytest.param(pcap([ipv4(17, udp(data, port, ours)) for ours in range(2751, 2755)
                       for port, data in ((3478, STUN), (5353, MDNS), (41000, STUN))]), id="STUN, mDNS"),
    pytest.param(pcap(Connection(port=80).whole(b"GET / HTTP/1.1\r\nHost: ship\r\n\r\n")), id="HTTP")])
def test_other_traffic_is_as_without_the_plugin(capture, passes, saved):
    path = CASE_FILES / capture if isinstance(capture, str) else saved(capture)
    options = ["-r", path, "-P", "-V", *passes]
    assert tshark(*options) == tshark(*options, plugin=False) != ""


def test_wiresharks_own_plugins_stay():
    def names(**options):
        return {line.split()[0] for line in wireshark("tshark", "-G", "plugins", **options).splitlines()}

    assert names() > names(plugin=False) - {"elem.so"} > {"opcua.so"}
