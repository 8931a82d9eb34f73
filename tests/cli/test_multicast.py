"""impgen send and impgen receive, each on a host of its own."""
import os
import random
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from mails import mail, payload, transfer
from namespaces import can_make_namespaces, network
from packets import records_of
from programs import BUILD, ENVIRONMENT, has, json_lines, read_line
from servers import wait_until
from stations import kill, receiving, start, stop, stored

pytestmark = pytest.mark.skipif(os.geteuid() != 0 or not can_make_namespaces(),
                                reason="network namespaces and tcpdump need root")

SENDER, *NODES = HOSTS = ["192.0.2.1", "192.0.2.2", "192.0.2.3", "192.0.2.4"]
GROUP = "233.252.0.1"
# No host has a route to the group, so nothing is sent or joined without this.
RADIO = ["--interface", "radio"]


def send(host, nodes, data, *options):
    done = subprocess.run([*host, BUILD / "bin/impgen", "send", f"{GROUP}:2753", "--timeout", "1",
                           "--repairs", "100", *(f"--destination={node}" for node in nodes),
                           *map(str, options)], input=data, capture_output=True, env=ENVIRONMENT)
    assert done.returncode == 0, done.stderr.decode()


def test_a_hundred_mails_reach_three_receivers(tmp_path):
    mails = {number: payload(mail(number, 2500)) for number in range(1, 101)}
    path, dice, emcon = tmp_path / "capture", random.Random(1), 3

    def receiver(index):
        return start(tmp_path / NODES[index], *RADIO, "--loss", "20%", "--seed", dice.randrange(1000),
                     "--ack-delay", 0.05, "--emcon", emcon * (index == 2), listen=f"{GROUP}:2753",
                     node=NODES[index], prefix=hosts[index + 1])

    def report():
        return json_lines("--report", path)

    with ExitStack() as stack:
        hosts = stack.enter_context(network(HOSTS))
        tcpdump = stack.enter_context(subprocess.Popen(
            [*hosts[0], "tcpdump", "-i", "radio", "-s", "2000", "-B", "32768", "--immediate-mode", "-U", "-Z",
             "root", "-w", path, "udp"], stderr=subprocess.PIPE))
        stack.callback(tcpdump.terminate)
        assert "listening on" in read_line(tcpdump.stderr)
        began, stations = time.time(), []
        stack.callback(lambda: [stop(station) for station in stations])
        stations.extend(map(receiver, range(3)))
        with ThreadPoolExecutor(50) as pool:
            runs = [pool.submit(send, hosts[0], NODES, data, *RADIO, "--ttl", 5, "--message-id", number)
                    for number, data in mails.items()]
            for _ in range(6):
                time.sleep(dice.random())
                kill(stations[0])
                stations[0] = receiver(0)
            for run in runs:
                run.result()
        wait_until(lambda: report()[-1]["mails_confirmed"] == 100)

    *transfers, totals = report()
    for node in NODES:
        assert stored(tmp_path / node) == sorted(mails.values())
        assert sorted(int(file.name.split("-")[1]) for file in (tmp_path / node).glob(f"{SENDER}-*")) == (
            sorted(row["message_id"] for row in transfers for to in row["destinations"]
                   if (to["id"], to["state"]) == (node, "acknowledged")))
    assert all(row["size"] == len(mails[row["message_id"]]) for row in transfers)
    has(totals, mails=100, mails_complete=100, mails_failed=0)
    assert all(row["confirmed"] == 100 and row["repair_requests"] > 0 for row in totals["receivers"])

    frames = list(records_of(path.read_bytes()))
    assert {frame[22] for _, frame in frames if frame[30:34] == socket.inet_aton(GROUP)} == {5}
    assert min(at for at, frame in frames if frame[26:30] == socket.inet_aton(NODES[2])) / 1e6 > began + emcon


def test_acks_may_go_to_a_group(tmp_path):
    with network(HOSTS[:2]) as (here, there), receiving(
            tmp_path, *RADIO, "--ack-to", "233.252.0.2:2754", listen=f"{GROUP}:2753", node=NODES[0],
            prefix=there):
        send(here, NODES[:1], payload(), "--interface", SENDER, "--listen", "233.252.0.2:2754", "--repairs",
             20)
    assert stored(tmp_path) == [payload()]


PEER = f"""
import socket, sys
data, acks = socket.socket(type=socket.SOCK_DGRAM), socket.socket(type=socket.SOCK_DGRAM)
data.bind(("", 2753))
acks.bind(("", 2754))
acks.settimeout(60)
for pdu in sys.argv[1:]:
    data.sendto(bytes.fromhex(pdu), ("{NODES[0]}", 2753))
acks.recv(2000)
"""


def test_a_sender_on_port_2753_is_answered_on_2754(tmp_path):
    with network(HOSTS[:2]) as (here, there), receiving(tmp_path, listen="0.0.0.0:2753", prefix=there):
        subprocess.run([*here, sys.executable, "-c", PEER, *(pdu.hex() for pdu in transfer(mail(1)))],
                       check=True)
