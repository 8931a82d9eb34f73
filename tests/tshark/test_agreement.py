"""The same name has the same value in tshark and in impdump."""
from collections import defaultdict

import pytest

import radio_cases
import tcp_cases
from programs import CAPTURES, contents, fields, tshark, tshark_fields, vocabulary

FIELDS = vocabulary()
VALUED = [name for name, (kind, _) in FIELDS.items()
          if kind not in ("protocol", "group", "packet")]
GROUPS = [name for name, (kind, _) in FIELDS.items() if kind in ("protocol", "group")]
EARLY = [name for name in VALUED if "later" not in FIELDS[name][1]]
JOINED = ("-E", "aggregator=\x1f")


def by_frame(rows, names):
    """Each field's values in each frame, in order. A group has no value, so it is counted."""
    values = defaultdict(list)
    for frame, *cells in rows:
        for name, cell in zip(names, cells, strict=True):
            if cell:
                found = cell.split("\x1f")
                values[int(frame), name] += [name] * len(found) if name in GROUPS else found
    return values


def from_impdump(path, names):
    return by_frame(fields(path, "frame.number", *names, options=JOINED), names)


def from_tshark(path, names, *options):
    return by_frame(tshark_fields(path, "frame.number", *names, options=JOINED + options), names)


@pytest.mark.parametrize("path", sorted(CAPTURES.glob("*.pcap*")), ids=lambda path: path.name)
def test_every_field_of_every_capture(path):
    expected = from_impdump(path, VALUED + GROUPS)
    assert len(expected) > 100
    assert from_tshark(path, VALUED + GROUPS, "-2") == expected
    assert from_tshark(path, EARLY) == {key: values for key, values in expected.items()
                                        if key[1] in EARLY}


@pytest.mark.parametrize("name", tcp_cases.CASES)
def test_tcp_case(name, tmp_path):
    capture, transactions, faults, options = tcp_cases.CASES[name]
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
