"""
Each system call of impgen serve's spool and connections goes wrong in turn. Every document must then be
delivered once, or be refused to its sender.
"""
import collections
import contextlib
import re
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from bags import DESTINATION, lst, name, text
from mpm import FAR, cancel, dead_hop, next_hop, number_at, pair, probe, queued, read, to
from programs import BUILD, ENVIRONMENT
from servers import wait_until

pytestmark = pytest.mark.plain

DOWN = "10,5,0,52"
LOCAL, RELAYED, CANCELLED, WAITING, LEFT_OVER, REPEATED = 1, 2, 3, 4, 5, 6
BAGS = (lst(to(LOCAL, doc=text("1")), to(RELAYED, address=FAR), to(CANCELLED, address=DOWN),
            to(WAITING, address=DOWN), to(REPEATED, doc=text("6")))
        + lst(cancel(9, CANCELLED), to(REPEATED, doc=text("6"))))
ON_FILES = {"open", "openat", "read", "write", "fsync", "flock", "rename", "unlink", "access", "stat",
            "opendir", "readdir"}
ON_SOCKETS = {"socket", "accept", "connect", "recv", "send", "shutdown", "ioctl", "setsockopt", "getsockopt"}
MAY_BLOCK = {"accept", "accept4", "recv", "send"}


def exchange(port, data):
    """The error classes that come back for each DELIVER, and whether the connection closed in order."""
    got, in_order = b"", False
    with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=60) as link:
        link.sendall(data)
        link.shutdown(socket.SHUT_WR)
        while piece := link.recv(65536):
            got += piece
        in_order = True
    classes = collections.defaultdict(set)
    for command in (pair(item, "CMD") for bag in read(got) for item in bag):
        if pair(command, "OPERATION") != name("CANCELED"):
            classes[number_at(command, "REFERENCE", "TRANSACTION")].add(number_at(command, "ERROR-CLASS"))
    return classes, in_order


class Trial:
    def __init__(self, folder, call="", number=0, kind="fail"):
        self.folder, self.spool, self.kind = folder, folder / "spool", kind
        self.fault = {"LD_PRELOAD": BUILD / "tests/libinject.so", "FAULT_SPOOL": self.spool,
                      "FAULT_CALL": call, "FAULT_NUMBER": str(number), "FAULT_KIND": kind,
                      "FAULT_TRACE": folder / "trace", "FAULT_RELEASE": folder / "release"}
        self.stalls_disk = kind == "stall" and call not in MAY_BLOCK
        self.delivered = []
        (self.spool / ".queue").mkdir(parents=True)
        (self.spool / ".queue/0000000000000000001.imp").write_bytes(lst(to(LEFT_OVER, address=FAR)))
        (folder / "trace").touch()

    def trace(self):
        return (self.folder / "trace").read_text().split()

    def has_struck(self):
        return any(call.endswith("!") for call in self.trace())

    def log(self):
        return (self.folder / "log").read_text()

    def take_mail(self):
        for path in self.spool.glob("Cohen/*"):
            self.delivered.append(int(path.read_text()))
            path.unlink()

    @contextlib.contextmanager
    def serving(self, far, down, environment):
        """Gives its port, or 0 if it does not start. A start may stall, since nobody waits for it."""
        def has_started():
            if self.stalls_disk and self.has_struck() and "listen" not in self.trace():
                (self.folder / "release").touch()
            return server.poll() is not None or "listening" in self.log()

        with open(self.folder / "log", "w") as log, subprocess.Popen(
                [BUILD / "bin/impgen", "serve", "--listen", "127.0.0.1:0", "--mpm", DESTINATION, "--users",
                 "Cohen", "--spool", self.spool, "--timeout", "1", "--route", f"{FAR}={far}", "--route",
                 f"{DOWN}={down}"], stderr=log, env=ENVIRONMENT | environment) as server:
            try:
                wait_until(has_started)
                found = re.search(r"listening on .*:(\d+)", self.log())
                yield int(found[1]) if found else 0
            finally:
                (self.folder / "release").touch()
                server.terminate()
        assert server.returncode in ((0, 2, -9) if environment else (0,)), self.log()

    def first_run(self, port):
        if not port:
            return {}, False
        with ThreadPoolExecutor() as threads:
            sending = threads.submit(exchange, port, BAGS)
            if self.stalls_disk and wait_until(lambda: sending.done() or self.has_struck()):
                assert wait_until(lambda: exchange(port, lst(probe(7, "Cohen")))[0]) == {7: {0}}
                (self.folder / "release").touch()
            return sending.result()

    def run(self):
        with next_hop() as (relayed, far), dead_hop() as down:
            with self.serving(far, down, self.fault) as port:
                classes, in_order = self.first_run(port)
            refused = {number for number, found in classes.items() if 0 not in found}
            assert self.log().count("is refused") >= len(refused) or self.kind == "kill"
            self.take_mail()
            with self.serving(far, far, {}) as port:
                # A sender that has seen no orderly close still has its bags.
                while not in_order:
                    classes, in_order = exchange(port, BAGS)
                    refused = {number for number, found in classes.items() if 0 not in found}
                wait_until(lambda: not queued(self.spool))
            self.take_mail()
        self.judge(refused, relayed)
        return self

    def judge(self, refused, relayed):
        assert len(self.delivered) == len(set(self.delivered))
        assert set(self.delivered) | set(relayed) | refused == set(range(1, 7))
        # Only a second fault can keep it from undoing what it then refuses.
        if self.kind != "keep-failing":
            assert not refused & set(self.delivered + relayed) - {CANCELLED}


@pytest.fixture(scope="module")
def calls(tmp_path_factory):
    trial = Trial(tmp_path_factory.mktemp("sound")).run()
    found = collections.Counter(trial.trace())
    assert sorted(trial.delivered) == [LOCAL, REPEATED]
    assert {re.sub("64$|4$", "", call) for call in found} >= ON_FILES | ON_SOCKETS
    return found


def test_a_document_and_its_mark_are_synced_before_the_reply(tmp_path):
    trial = Trial(tmp_path)
    queued(trial.spool)[0].unlink()
    with dead_hop() as down, trial.serving(down, down, trial.fault) as port:
        exchange(port, lst(to(1)))
    calls = [call for call in trial.trace() if call in ("write", "fsync", "rename", "send")]
    # The draft, the mark and their folder; then the user's folder.
    assert calls[calls.index("write"):] == ["write", "fsync", "fsync", "fsync", "rename", "fsync", "send"]


@pytest.mark.parametrize("kind", ["fail", "keep-failing", "stall", "kill"])
def test_no_document_is_lost_or_stored_twice(kind, calls, tmp_path):
    def attempt(call, number):
        try:
            return Trial(tmp_path / f"{call}-{number}", call, number, kind).run().has_struck()
        except AssertionError as error:
            raise AssertionError(f"call {number} of {call}") from error

    def applies(call):
        is_on_file = call.removesuffix("64") in ON_FILES
        return {"fail": True, "keep-failing": is_on_file}.get(kind, is_on_file or call in MAY_BLOCK)

    with ThreadPoolExecutor(8) as threads:
        trials = [threads.submit(attempt, call, number + 1) for call in filter(applies, calls)
                  for number in range(calls[call])]
    # How often a socket is read or a hop is called varies from run to run.
    assert sum(trial.result() for trial in trials) > 0.8 * len(trials) > 50
