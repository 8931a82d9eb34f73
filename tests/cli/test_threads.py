"""The output does not depend on the number of threads."""
import random

import pytest

from mails import cdt, damaged, data_pdus, mail, payload, transfer
from packets import Connection, pcap, radio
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


@pytest.fixture(scope="module")
def bag_files(tmp_path_factory):
    """Sound bags, and among them what workers must hand back: faults, articles, and large output."""
    folder = tmp_path_factory.mktemp("bags")
    sound = [impgen("random", "--seed", seed, "--count", 150) for seed in range(3)]
    damaged_bags = bytearray(sound[1])
    for place in random.Random(759).sample(range(len(damaged_bags)), 40):
        damaged_bags[place] ^= 0x41
    fillers = [b"\x09\0\0\0\0\0" + bytes(size) + b"\x0b" for size in (300_000, 600_000)]
    stream = sound[0] + fillers[0] + sound[2] + fillers[1] + sound[0] + damaged_bags
    (folder / "bags.imp").write_bytes(stream)
    (folder / "bags.pcap").write_bytes(pcap(Connection().whole(stream)))
    return folder


@pytest.mark.parametrize("name", ["bags.imp", "bags.pcap"])
@pytest.mark.parametrize("options", ["--check -x", "-T json", "-T summary --expand",
                                     "-T csv -e frame.number -e imp.operation -e imp.response_in"])
def test_bags(bag_files, name, options):
    alone = outcome(bag_files / name, "-j1", *options.split())
    assert alone[0] == 1 and alone[1].count(b"\n") > 10
    assert outcome(bag_files / name, "-j3", *options.split()) == alone


def test_a_fault_that_only_a_worker_sees_sets_the_exit_status(tmp_path):
    sound = impgen("random", "--count", 150)
    (tmp_path / "bags.imp").write_bytes(sound.replace(b"OPERATION", b"OPERATIOM", 1))
    assert outcome(tmp_path / "bags.imp", "-j2", "--check")[0] == 1


def test_the_number_is_checked():
    assert "-j takes a number" in impdump("-j0", status=2).errors
