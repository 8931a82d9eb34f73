"""impdump -T csv, read by Python and by LibreOffice."""
import csv
import io
import subprocess
import xml.etree.ElementTree as xml

import pytest

import awkward
from programs import CAPTURES, ENVIRONMENT, impdump, json_lines

OFFICE, TABLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table"))


def rows(*arguments, **options):
    text = impdump("-T", "csv", *arguments, **options).text
    assert text.endswith("\r\n") and text.count("\n") == text.count("\r\n")
    found = list(csv.DictReader(io.StringIO(text, newline=""), strict=True))
    assert all(None not in row and None not in row.values() for row in found)
    return found


def guarded(subject):
    return "'" + subject if subject[0] in "=+-@'" else subject


def test_fields_have_a_header_and_lose_nothing():
    found = rows("-e", "mule.subject", "-e", "mule.stream", data=awkward.capture())
    subjects = [row["mule.subject"] for row in found if row["mule.subject"]]
    assert subjects == list(map(guarded, awkward.SUBJECTS))


def test_fields_keep_tsharks_spelling():
    assert impdump("-e", "mule.subject", data=awkward.capture()).text.splitlines() == awkward.SUBJECTS


def test_the_report_has_a_row_for_each_mail_and_destination():
    found = rows("--report", data=awkward.capture(["one", "two"]))
    keys = "subject", "delivery", "destination", "state", "delay"
    assert [[row[key] for key in keys] for row in found] == [
        ["one", "partial", "10.0.0.2", "acknowledged", "1.000000"],
        ["one", "partial", "10.0.0.3", "silent", ""],
        ["two", "partial", "10.0.0.2", "acknowledged", "2.000000"],
        ["two", "partial", "10.0.0.3", "silent", ""]]


@pytest.mark.parametrize("path", sorted(CAPTURES.glob("*.pcap")), ids=lambda path: path.name)
def test_no_record_of_the_report_is_left_out(path):
    *records, _ = json_lines("--report", path)
    expected = sum(len(record.get("destinations") or record.get("articles") or [record])
                   for record in records)
    assert len(rows("--report", path)) == expected > 0


def test_options():
    text = impdump("-T", "csv", "-E", "separator=;", "-E", "header=n", "-E", "bom=y", "-e", "mule.subject",
                   "-e", "mule.from", data=awkward.capture(["a;b"])).text
    assert text == '\ufeff"a;b";a@alpha.example\r\n'
    assert "-e FIELD, or --report" in impdump("-T", "csv", data=b"", status=2).errors


def cells_of(row):
    return [cell for cell in row for _ in range(min(int(cell.get(TABLE + "number-columns-repeated", 1)), 99))]


@pytest.mark.plain
def test_libreoffice_reads_subjects_as_text(tmp_path):
    """A file of our own with a bare formula shows that this way of opening would run one."""
    (tmp_path / "report.csv").write_bytes(impdump("--report", "-T", "csv", data=awkward.capture()).stdout)
    (tmp_path / "bare.csv").write_text("=1+1\r\n")
    # Comma, double quote, UTF-8, and formulas evaluated
    subprocess.run(["soffice", "--headless",
                    "--infilter=CSV:44,34,76,1,,0,false,false,false,false,false,0,true",
                    "--convert-to", "fods", "report.csv", "bare.csv"], cwd=tmp_path, check=True, timeout=300,
                   env=dict(ENVIRONMENT, HOME=str(tmp_path)), capture_output=True)
    assert "table:formula" in (tmp_path / "bare.fods").read_text()
    assert "table:formula" not in (tmp_path / "report.fods").read_text()
    header, *table = map(cells_of, xml.parse(tmp_path / "report.fods").iter(TABLE + "table-row"))
    names = ["".join(cell.itertext()).strip() for cell in header]
    subjects, delays = ([row[names.index(name)] for row in table[::2]] for name in ("subject", "delay"))
    assert ["".join(cell.itertext()).strip() for cell in subjects] == list(map(guarded, awkward.SUBJECTS))
    assert [float(cell.get(OFFICE + "value")) for cell in delays] == list(range(1, len(subjects) + 1))
