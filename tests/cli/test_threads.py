"""The output does not depend on the number of threads."""
import pytest

from mails import cdt, damaged, data_pdus, mail, payload, transfer
from packets import radio
from programs import impdump, impgen


def outcome(path, *options):
    done = impdump(*options, path)
    return done.returncode, done.stdout, done.stderr


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    """Enough for the ring of batches to go round, with messages that the workers must leave alone."""
    pdus = []
    for number in range(400):
        parts = transfer(mail(number, 3000), number)
        pdus += [parts, parts * 2, parts[::-1], parts[:-1], parts[:2] + [damaged(parts[2])] + parts[2:],
                 data_pdus(damaged(cdt(payload(mail(number))), 500), number)][number % 6]
    pdus += transfer(b"Subject: Zeros\r\n\r\n" + b"0\r\n" * 1_000_000, 1000) + transfer(mail("last"), 1001)
    path = tmp_path_factory.mktemp("threads") / "radio.pcap"
    path.write_bytes(radio(pdus)[:-10])
    return path


@pytest.mark.parametrize("options", [("-T", "json"), ("-T", "smtp"), ("-T", "summary", "--max-size", "6300")])
def test_a_bad_link(capture, options):
    alone = outcome(capture, "-j1", *options)
    assert alone[1].count(b"\n") > 250 and b"cut off" in alone[2]
    assert outcome(capture, "-j", 2, *options) == alone == outcome(capture, "--jobs=5", *options)


def test_a_capture_of_bags(tmp_path):
    impgen("random", "--count", 400, "-w", tmp_path / "bags.pcap")
    assert outcome(tmp_path / "bags.pcap", "-j2", "-Tjson") == outcome(tmp_path / "bags.pcap", "-j1",
                                                                       "-Tjson")


def test_the_number_is_checked():
    assert "-j takes a number" in impdump("-j0", status=2).errors
