"""Input that is read as it happens: a pipe, or an interface in a network namespace of the test's own."""
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from mails import NODES, ack, address, mail, notification, transfer
from packets import START, radio, timed
from programs import BUILD, ENVIRONMENT, fields, impdump, json_lines, read_line

B, C = NODES
SENT = transfer(mail(1))
STORY = timed((0, [address(len(SENT) - 1, expiry=START + 999), *SENT[1:-1]]), (5, [ack(B, missing=[2, 4])]),
              (2000, SENT[-1:] + [ack(B)]), (2001, [ack(C)] + transfer(notification(1), 2) + [ack(B, 2)]))


def test_each_event_is_told_at_its_time():
    lines = [line.split(": ", 2)[2] for line in impdump("--check", data=STORY, status=0).text.splitlines()]
    assert [re.sub(r"^.*?T|message |of 10.0.0.1:? | \(.*", "", line) for line in lines if "Z: " in line] == [
        "08:00:05Z: event: 1 10.0.0.2 asks for a repair of Data PDU 2 4",
        "08:10:05Z: warning: mule.unconfirmed: 1 has been quiet for 600 s, and no confirmation was seen from "
        "10.0.0.2, 10.0.0.3",
        f"08:10:05Z: error: mule.incomplete: 1 lacks Data PDU {len(SENT) - 1}",
        "08:16:40Z: event: 1 has expired",
        "08:33:20Z: note: mule.late_completion: 1 now has all its PDUs",
        "08:33:20Z: note: mule.late_confirmation: 1 is confirmed by 10.0.0.2 after 2000 s, 1 of 2",
        "08:33:21Z: note: mule.late_confirmation: 1 is confirmed by 10.0.0.3 after 2001 s, 2 of 2",
        f"08:33:21Z: warning: mule.bounced: 1 has failed for b@bravo.example, 5.1.1, says the notification "
        f"in frame {len(SENT) + 6}",
        "08:33:21Z: event: 2 is confirmed by 10.0.0.2 after 0 s, 1 of 2"]
    assert "asks for a repair" in impdump(data=STORY).text


def test_a_file_has_no_events(tmp_path):
    (tmp_path / "capture").write_bytes(STORY)
    assert set(re.findall(r"event:|mule\.\w+:", impdump("--check", tmp_path / "capture").text)) == {
        "mule.bounced:", "mule.unacknowledged:"}


@pytest.mark.parametrize("form", ["-T summary", "-T json", "-e mule.subject", "--report"])
def test_the_other_forms_keep_their_lines(form):
    done = impdump(*form.split(), data=STORY)
    assert not re.search("mule.(event|late_|unconfirmed|incomplete)", done.text)
    assert re.findall(r"mule\.\w+", done.errors) == [
        "mule.unconfirmed", "mule.incomplete", "mule.late_completion", "mule.late_confirmation",
        "mule.late_confirmation", "mule.bounced"]


def test_a_warning_is_told_once_and_stays_in_the_record():
    capture = timed((0, SENT), (700, SENT), (1400, [ack(B, 9)]))
    assert impdump("--check", data=capture).text.count("mule.unconfirmed") == 1
    assert fields(capture, "mule.unconfirmed") == [[""], ["1"]]
    assert "mule.unconfirmed" in [item["name"] for item in json_lines(data=capture)[-1]["diagnostics"]]


def piped(*options):
    return subprocess.Popen([BUILD / "bin/impdump", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            env=ENVIRONMENT, bufsize=0)


def test_output_appears_as_packets_arrive():
    with piped("--check") as dump:
        dump.stdin.write(timed((0, SENT), (600, [ack(B, 9)])))
        assert "mule.unconfirmed" in read_line(dump.stdout)


def test_an_interrupt_reads_what_is_in_the_pipe():
    capture = radio(transfer(mail(2), 2) + SENT)
    with piped("-T", "summary") as dump:
        dump.stdin.write(capture[:-300])
        assert "Mail 2" in read_line(dump.stdout)
        dump.send_signal(signal.SIGSTOP)
        dump.stdin.write(capture[-300:])
        dump.send_signal(signal.SIGINT)
        dump.send_signal(signal.SIGCONT)
        assert "Mail 1" in read_line(dump.stdout) and dump.wait() == 0


@contextmanager
def capturing(*options, interface="lo", setup="true"):
    isolate = ["unshare", "-n"] if os.geteuid() == 0 else ["unshare", "-rn"]
    if subprocess.run([*isolate, "sh", "-c", setup], env=ENVIRONMENT).returncode != 0:
        pytest.skip("network namespaces, or this kind of interface, are not allowed here")
    script = f'{setup} && ip link set {interface} up && exec "$0" -i {interface} -f udp "$@"'
    with subprocess.Popen([*isolate, "sh", "-c", script, BUILD / "bin/impdump", *options], env=ENVIRONMENT,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as dump:
        try:
            assert f"capturing on {interface}" in read_line(dump.stderr)
            yield dump
        finally:
            dump.kill()


def inside(dump, *command):
    enter = [] if os.geteuid() == 0 else ["-U", "--preserve-credentials"]
    subprocess.run(["nsenter", "-t", str(dump.pid), *enter, "-n", *command], check=True)


def send(dump, pdus, then=""):
    inside(dump, sys.executable, "-c", f"import os, socket\nfor pdu in {pdus!r}:\n"
           f"  socket.socket(type=socket.SOCK_DGRAM).sendto(pdu, ('127.0.0.1', 2753))\n{then}")


def test_an_expiry_is_told_while_the_link_is_idle():
    with capturing("--check") as dump:
        expiry = int(time.time()) + 2
        send(dump, [address(len(SENT) - 1, expiry=expiry), *SENT[1:]])
        assert re.search("mule.unconfirmed: .* has expired", read_line(dump.stdout)) and time.time() > expiry


def test_an_interrupt_reads_what_libpcap_holds():
    with capturing("-T", "summary") as dump:
        send(dump, SENT, f"os.kill({dump.pid}, {signal.SIGINT:d})")
        text, errors = dump.communicate()
    assert b"Mail 1" in text and dump.returncode == 0
    assert errors == b"impdump: %d packets captured, 0 dropped by the kernel\n" % len(SENT)


def test_an_interface_that_disappears():
    with capturing(interface="va", setup="ip link add va type veth peer name vb") as dump:
        inside(dump, "ip", "link", "delete", "va")
        assert dump.wait(60) == 2 and b"broke off" in dump.stderr.read()
