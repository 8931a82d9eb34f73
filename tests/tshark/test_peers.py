"""What the live MPMs and the simulator send, in the real tshark."""
import os
import subprocess

import pytest

from bags import DESTINATION, ORIGIN, RELAY
from mpm import serving
from programs import CAPTURES, ROOT, fields, impgen, json_lines, tshark_fields
from servers import free_port, wait_until

VIEW = ["imp.operation", "imp.mpm", "imp.transaction", "imp.mailbox.user", "imp.mailbox.mpm",
        "imp.reference.transaction",
        "imp.address.user", "imp.address.mpm", "imp.type_of_service", "imp.error_class", "imp.error_string",
        "imp.trace.mpm", "imp.trace.action", "imp.trail.mpm", "imp.trail.action", "imp.document.text"]


@pytest.mark.skipif(os.geteuid() != 0, reason="tcpdump needs root")
def test_three_mpms_reproduce_example_2(tmp_path):
    a, b, c = ports = [free_port() for _ in range(3)]
    path = tmp_path / "capture"

    def route(address, port):
        return "--route", f"{address}=127.0.0.1:{port}"

    with serving(tmp_path / "a", ORIGIN, *route(DESTINATION, b), port=a) as origin, \
            serving(tmp_path / "b", RELAY, *route(DESTINATION, c), *route(ORIGIN, a), port=b), \
            serving(tmp_path / "c", DESTINATION, *route(ORIGIN, b), "--first-transaction", 1993, port=c), \
            subprocess.Popen(["tcpdump", "-i", "lo", "--immediate-mode", "-U", "-Z", "root", "-w", path,
                              " or ".join(f"tcp port {port}" for port in ports)],
                             stderr=subprocess.PIPE) as tcpdump:
        try:
            tcpdump.stderr.readline()
            impgen("send", origin.address, CAPTURES / "example2-a.imp")
            wait_until(lambda: len(fields(path, "imp.operation")) == 6)
        finally:
            tcpdump.terminate()
    views = fields(CAPTURES / "example2.pcap", *VIEW)
    # The kernel may have given a client a port that Wireshark knows for another protocol.
    only_imp = ["-o", "tcp.try_heuristic_first:TRUE", "-Y", "imp.operation"]
    # The first and the last go between the user and the originating MPM.
    assert fields(path, *VIEW) == tshark_fields(path, *VIEW, options=only_imp) == [
        views[0], *views, views[3]]
    assert json_lines("--report", path)[-1] == {"version": 1, "type": "totals", "transactions": 1,
                                                "transactions_answered": 1}
    rows = tshark_fields(path, "imp.transaction_index", "imp.response_in",
                         options=["-2", *only_imp])
    assert {row[0] for row in rows} == {"1"} and rows[0][1] != ""


@pytest.mark.parametrize("scenario", sorted((ROOT / "scenarios").glob("*.ini")), ids=lambda path: path.stem)
def test_both_front_ends_read_a_scenario_alike(scenario, tmp_path):
    path = tmp_path / "capture"
    impgen("simulate", scenario, "--seed", 3, "-w", path)
    names = ["imp.transaction", "mule.rcpt", "netnews.message_id", "_ws.malformed"]
    found = [value for row in tshark_fields(path, *names) for cell in row for value in cell.split(",")
             if value]
    assert found == [value for row in fields(path, *names[:3]) for cell in row for value in cell.split(",")
                     if value]
    assert found != []
