"""impgen send as a P_MUL sender: its pace, its tags, and what it says of silence."""
import socket
import subprocess
import time

import pytest

from mails import ack, cdt, mail, payload
from programs import BUILD, ENVIRONMENT, tool
from stations import udp
from x400 import INPUTS

IP_RECVTTL = 12
EXPLICIT, IMPLICIT = b"\xa0\x03\x02\x01\x00", b"\x80\x01\x00"


def converse(data, *options, missing=(), rounds=1):
    """Answers each round of one Data PDU at once. Returns the PDUs, their TTL and the sender's words."""
    with udp() as link, subprocess.Popen(
            [BUILD / "bin/impgen", "send", "%s:%d" % link.getsockname(), "--message-id", "1", "--timeout",
             "60", "--repairs", str(rounds - 1), *map(str, options)],
            stdin=subprocess.PIPE, stderr=subprocess.PIPE, env=ENVIRONMENT) as sender:
        link.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
        sender.stdin.write(data)
        sender.stdin.close()
        pdus = []
        for _ in range(rounds):
            pdus.append(link.recv(2000))
            pdu, [(_, _, ttl)], _, origin = link.recvmsg(2000, 64)
            pdus.append(pdu)
            link.sendto(ack(0x7F000001, 1, missing, source=0x7F000001), origin)
        return pdus, max(ttl), sender.stderr.read().decode()


def test_the_link_rate_holds_across_rounds():
    began = time.monotonic()
    pdus, _, said = converse(payload(mail(1, 400)), "--link-rate", 16000, missing=[1], rounds=4)
    assert time.monotonic() - began >= 8 * sum(map(len, pdus)) / 16000 > 1
    assert "has not acknowledged" in said and "no Ack" not in said


@pytest.mark.parametrize("data, options, opening", [
    (payload(), [], EXPLICIT), (payload(), ["--tags", "implicit"], IMPLICIT),
    (INPUTS["plain"], [], IMPLICIT), (INPUTS["plain"], ["--tags", "explicit"], EXPLICIT),
], ids=["mule", "mule-implicit", "x400", "x400-explicit"])
def test_tags(data, options, opening):
    message = converse(data, *options)[0][1][16:]
    assert message[2 + (message[1] & 0x7F) * (message[1] >> 7):].startswith(opening)


def test_tags_do_not_change_compressed_data():
    with udp() as link:
        assert "--tags" in tool("impgen", "send", "%s:%d" % link.getsockname(), "--tags", "implicit",
                                data=cdt(payload()), status=2).errors


def test_ttl():
    assert converse(payload(), "--ttl", 7)[1] == 7


def test_silence_brings_a_hint():
    with udp() as link:
        done = tool("impgen", "send", "%s:%d" % link.getsockname(), "--timeout", 1, "--repairs", 0,
                    data=payload(), status=1)
    assert "receivers usually answer to port 2754" in done.errors
