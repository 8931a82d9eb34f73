"""impfuzz against servers that have a planted fault."""
import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest

from bags import deliver, lst, text
from fuzzing import PYTHON, causes, facts, impfuzz, junit
from mpm import mock
from programs import BUILD, ENVIRONMENT, ROOT, contents, fields

HANG = "hang: a valid request is no longer answered"
# Each hang costs this twice. A sound server that is kept waiting longer would look like one.
PATIENCE = ["--timeout", 1]


class Target:
    def __init__(self, fault, transport="tcp"):
        with socket.socket(type=socket.SOCK_STREAM if transport == "tcp" else socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.at = [f"--{transport}", f"127.0.0.1:{self.port}"]
        self.command = [*PYTHON, ROOT / "tests/support/faulty_server.py", fault, str(self.port)]

    def listens(self):
        with socket.socket() as link:
            return link.connect_ex(("127.0.0.1", self.port)) == 0

    @contextmanager
    def running(self):
        with subprocess.Popen(self.command) as server:
            try:
                while server.poll() is None and not self.listens():
                    time.sleep(0.02)
                yield
            finally:
                server.kill()


@pytest.fixture
def seed(tmp_path):
    (tmp_path / "seed").write_bytes(lst(deliver()))
    return tmp_path / "seed"


def test_a_server_that_hangs_after_its_fifth_bag_does_not_pass(seed, tmp_path):
    target = Target("hangs-after-five")
    with target.running():
        done = impfuzz("run", *target.at, *PATIENCE, "-o", tmp_path / "out", "--junit", tmp_path / "xml",
                       seed, status=1)
    [(cause, finding)] = causes(tmp_path / "out").items()
    assert cause == HANG and junit(tmp_path / "xml") == {HANG: "failure"} and "it stops here" in done.errors
    sent = contents(finding / "sequence")
    assert len(sent) == 2 and sent[-1] == (finding / "input").read_bytes()
    assert fields(sent[0], "imp.document.text") == [["Hello"]]


def test_it_restarts_the_server_and_goes_on(seed, tmp_path):
    (tmp_path / "poison").write_bytes(lst(deliver(doc=text("poison"))))
    target = Target("hangs-on-poison")
    done = impfuzz("run", *target.at, *PATIENCE, "--runs", 0, "-o", tmp_path / "out", tmp_path / "poison",
                   seed, "--", *target.command, status=1)
    assert facts(causes(tmp_path / "out")[HANG])["unmutated"]
    assert "accepted 1 of 2 seeds" in done.errors and not target.listens()


def test_one_thread_that_hangs_is_a_finding(tmp_path):
    (tmp_path / "poison").write_bytes(lst(deliver(doc=text("poison"))))
    target = Target("thread-hangs-on-poison")
    impfuzz("run", *target.at, *PATIENCE, "--runs", 0, "-o", tmp_path / "out", tmp_path / "poison", "--",
            *target.command, status=1)
    assert list(causes(tmp_path / "out")) == ["hang: an input gets no reply, and its connection stays open"]


@pytest.mark.plain
def test_a_fault_that_needs_three_bags_is_found_shrunk_and_reproduced(seed, tmp_path):
    target = Target("cancels-a-repeat")
    done = impfuzz("run", *target.at, "--timeout", 20, "-m", "seq-*", "--runs", 30, "-o", tmp_path / "out",
                   seed, "--", *target.command, status=1)
    [(cause, finding)] = causes(tmp_path / "out").items()
    assert cause.startswith("ValueError in cancel (faulty_server.py:") and "30 runs" in done.errors
    assert len(contents(finding / "sequence")) > 3
    path = f"{BUILD}/bin:{os.environ['PATH']}"
    assert subprocess.run(["sh", finding / "reproduce.sh"], env=dict(ENVIRONMENT, PATH=path)).returncode == 1

    def replay(server, status):
        return impfuzz("replay", *server.at, "--timeout", 20, tmp_path / "small", "--", *server.command,
                       status=status)

    # Each trial starts Python, so it is given steps that are small already.
    step = b"\x07\x0bTRANSACTION\x04\0\0\0\1"
    steps = [b"", b"\x07\x07DELIVER" + step, b"", b"", b"\x07\x07DELIVER" + step,
             b"\x07\x06CANCEL" + step * 2, b""]
    (tmp_path / "steps").mkdir()
    for number, data in enumerate(steps):
        (tmp_path / f"steps/{number}").write_bytes(lst(data))
    impfuzz("minimize", *target.at, "--timeout", 20, "-o", tmp_path / "small", tmp_path / "steps", "--",
            *target.command)
    assert [b"CANCEL" in data for data in contents(tmp_path / "small")] == [False, False, True]
    assert "it failed at input 3 of 3" in replay(target, 1).errors
    replay(Target("none"), 0)


def test_replies_are_tallied_by_class(seed, tmp_path):
    (tmp_path / "other").write_bytes(seed.read_bytes().replace(b"Cohen", b"Linda"))
    target = Target("none")
    done = impfuzz("run", *target.at, "--timeout", 20, "-m", "elem-nest", "--runs", 20,
                   "-o", tmp_path / "out", seed, tmp_path / "other", "--", *target.command)
    counts = dict(re.findall(r"class (\d): (\d+)", done.errors))
    assert set(counts) == {"0", "3"} and sum(map(int, counts.values())) == 20
    assert f"it accepted {counts['0']} of 20 mutants" in done.errors


def test_a_server_without_replies_is_checked_by_its_closing(seed, tmp_path):
    target = Target("never-replies")
    done = impfuzz("run", *target.at, "--timeout", 20, "--runs", 3, "-o", tmp_path / "out", seed, "--",
                   *target.command)
    assert "gives no replies" in done.errors and "accepted 0 of 3" in done.errors


def test_what_could_not_be_seen_is_said(seed, tmp_path):
    target = Target("drops-mail")
    with target.running():
        done = impfuzz("run", *target.at, "--timeout", 20, "-m", "elem-nest", "--runs", 3,
                       "-o", tmp_path / "out", seed)
    assert "3 connections had no reply" in done.errors and "output was not watched" in done.errors


def test_a_finding_of_release_0_1_is_sent_to_a_server():
    target = Target("none")
    stored = ROOT / "tests/release/stored/finding-v1"
    with target.running():
        for path in (stored, stored / "input"):
            impfuzz("replay", *target.at, "--timeout", 20, path)
    assert "takes no connections" in impfuzz("replay", *target.at, stored / "input", status=1).errors


def test_a_receiver_that_hangs_on_data_after_a_discard(tmp_path):
    target = Target("hangs-after-discard", "udp")
    (tmp_path / "seed").write_bytes(b"<a@b>\r\n<c@d>\r\n\r\nSubject: x\r\n\r\nHello\r\n")
    impfuzz("run", *target.at, *PATIENCE, "-m", "seq-discard", "--runs", 1, "-o", tmp_path / "out",
            tmp_path / "seed", "--", *target.command, status=1)
    finding = causes(tmp_path / "out")[HANG]
    assert "+seq-discard@" in facts(finding)["lineage"] and len(contents(finding / "sequence")) == 2


def test_a_server_that_cannot_be_tested_is_no_pass(seed, tmp_path):
    def trouble(*arguments):
        done = impfuzz("run", "-o", tmp_path / "out", "--junit", tmp_path / "xml", seed, *arguments, status=2)
        assert junit(tmp_path / "xml") == {"run": "error"} and "failures: 0" not in done.errors
        return done.errors

    target = Target("none")
    assert "can't open file" in trouble(*target.at, "--", *PYTHON, tmp_path / "mistyped.py")
    other = Target("speaks-http")
    assert "may not be an MPM" in trouble(*other.at, "--", *other.command)
    with mock() as (_, at):
        assert "a hang would go unseen" in trouble("--tcp", at, "--timeout", 0.05)
        assert "listens there already" in trouble("--tcp", at, "--", *target.command)
