"""The same name has the same value in tshark and in impdump."""
import pytest

import link_cases
import radio_cases
import tcp_cases
from agreement import EARLY, GROUPS, VALUED, from_impdump, from_tshark
from programs import CAPTURES, CASE_FILES, contents, tshark


@pytest.mark.parametrize("path", sorted(CAPTURES.glob("*.pcap*")), ids=lambda path: path.name)
def test_every_field_of_every_capture(path):
    expected = from_impdump(path, VALUED + GROUPS)
    assert len(expected) > 100
    assert from_tshark(path, VALUED + GROUPS, "-2") == expected
    assert from_tshark(path, EARLY) == {key: values for key, values in expected.items()
                                        if key[1] in EARLY}


@pytest.mark.parametrize("name", tcp_cases.CASES)
def test_tcp_case(name, tmp_path):
    capture, _, faults, options = tcp_cases.CASES[name]
    (tmp_path / "capture").write_bytes(capture)
    names = ["imp.transaction", "imp.elem.name", "imp.gap", "imp.mid_stream", "imp.elem.truncated"]
    found = from_tshark(tmp_path / "capture", names, *options)
    assert found == from_impdump(tmp_path / "capture", names)
    assert {name for _, name in found} - set(names[:2]) == faults


@pytest.mark.parametrize("name", radio_cases.CASES)
def test_radio_case(name, tmp_path):
    capture, mails, _ = radio_cases.CASES[name]
    (tmp_path / "capture").write_bytes(capture)
    assert from_tshark(tmp_path / "capture", VALUED, "-2") == from_impdump(tmp_path / "capture", VALUED)
    tshark("-r", tmp_path / "capture", "-q", "--export-objects", f"imf,{tmp_path}/out")
    assert sorted(contents(tmp_path / "out")) == sorted(mails)


# Wireshark must be told what these carry.
TOLD = {
    "L2TPv3 over UDP": ["-d", "l2tp.pw_type==0,eth", "-o", "l2tp.cookie_size:4 Byte Cookie"],
    "L2TPv3 with a cookie": ["-d", "l2tp.pw_type==0,eth", "-o", "l2tp.cookie_size:8 Byte Cookie"],
    "pseudowire": ["-d", "mpls.label==32,pwethcw"],
    "pseudowire without control word": ["-d", "mpls.label==32,pwethnocw"],
    "pseudowire to a MAC that begins with 4": ["-d", "mpls.label==32,pwethnocw"],
}


@pytest.mark.parametrize("form", link_cases.FORMS)
def test_each_wrapper(form, tmp_path):
    (tmp_path / "capture").write_bytes(link_cases.FORMS[form])
    expected = from_impdump(tmp_path / "capture", VALUED)
    assert ["Mail 1"] in expected.values()
    assert from_tshark(tmp_path / "capture", VALUED, "-2", *TOLD.get(form, [])) == expected


@pytest.mark.parametrize("name", [
    "span-twice.pcap", "any-bridge.pcap", "merged-two-points.pcapng", "ack-before-address.pcapng",
    "acks-only.pcap", "half-in-vxlan.pcap", "acks-in-vxlan.pcap", "erspan2.pcap", "snap.pcap",
    "radiotap.pcap",
    "udp-gso.pcap", "snap96-chart.pcap", "custom-block.pcapng", "macos-lo6.pcap", "mixed.pcapng"])
def test_a_faulty_capture(name):
    path = CASE_FILES / "captures" / name
    assert from_tshark(path, VALUED, "-2") == from_impdump(path, VALUED) != {}


def test_a_gateways_mail_by_smtp():
    names = [name for name in VALUED if name.startswith("mixer.")]
    path = CASE_FILES / "captures/smtp-mixer.pcap"
    assert ({name: values for (_, name), values in from_tshark(path, names).items()}
            == {name: values for (_, name), values in from_impdump(path, names).items()} != {})
