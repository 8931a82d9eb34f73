"""MULE to and from SMTP, the relay step, and P_MUL over real sockets."""
import email
import email.policy
import socket
import struct
import subprocess
import zlib

import pytest

from mails import ack, cdt, mail, payload
from programs import BUILD, CAPTURES, ENVIRONMENT, contents, fields, impdump, impgen, raised, tool
from servers import UNPACKED, exim, free_port
from x400 import INPUTS, mapped

TEXT = b"Subject: Dots\r\n\r\n.\r\n..x\r\n"
BINARY = b"Subject: Octets\r\n\r\n\0\r.\n.\r\n"


def smtp(data, *options, status=0):
    return tool("impdump", "-T", "smtp", *options, data=data, status=status).stdout


def inflated(message):
    return zlib.decompressobj().decompress(message[message.index(b"\x78\x9c"):])


@pytest.mark.parametrize("content, sender, expected", [
    (TEXT, "<> X-NEW=1",
     b"<> X-NEW=1\r\nRCPT TO:<b@bravo.example>\r\nDATA\r\nSubject: Dots\r\n\r\n..\r\n...x\r\n.\r\n"),
    (b"A: b\n\n.\nQUIT", "<>", b"<>\r\nRCPT TO:<b@bravo.example>\r\nDATA\r\nA: b\r\n\r\n..\r\nQUIT\r\n.\r\n"),
    (BINARY, "<> BODY=BINARY",
     b"<> BODY=BINARYMIME\r\nRCPT TO:<b@bravo.example>\r\nBDAT 26 LAST\r\n" + BINARY),
    (b"A: b\r\n\r\n\r.\rQUIT\r\n", "<> BODY=7BIT",
     b"<> BODY=BINARYMIME\r\nRCPT TO:<b@bravo.example>\r\nBDAT 17 LAST\r\nA: b\r\n\r\n\r.\rQUIT\r\n"),
], ids=["dots", "bare LF", "binary", "bare CR"])
def test_the_transaction(content, sender, expected):
    assert smtp(cdt(payload(content, sender))) == b"MAIL FROM:" + expected


@pytest.mark.parametrize("line", ["<b@c> X=\rRCPT TO:<x@y>", "<b@c\rQUIT>", "b@c"])
def test_no_envelope_adds_a_command(line):
    assert smtp(cdt(payload(TEXT, recipients=[line])), status=1) == b""


def test_x400_has_the_parameters_of_appendix_a():
    assert smtp(INPUTS["full"]).decode().split("\r\n")[:4] == [
        f"MAIL FROM:<{mapped('Watch')}> "
        "ENVID=X400-MTS-Identifier:+20[/PRMD+3DHMG/ADMD+3DGOLD+20400/C+3DGB/;PC1000-57D8]"
        " RET=HDRS", f"RCPT TO:<{mapped('Ops')}> NOTIFY=SUCCESS,FAILURE"
        " ORCPT=x400;/S+3DOld/O+3DNavy/PRMD+3DHMG/ADMD+3DGOLD+20400/C+3DGB/",
        "RCPT TO:<j_s@cs.example> NOTIFY=NEVER", "DATA"]
    assert smtp(INPUTS["probe"]) == smtp(impgen("case", "p1-critical-extension"), status=1) == b""


@pytest.mark.skipif(not UNPACKED.exists(), reason="./dev test unpacks Debian's Exim")
def test_exim_accepts_each_sample_and_stores_the_same(tmp_path):
    inputs = [(CAPTURES / f"{name}.pcap").read_bytes()
              for name in ("three-mails", "loss-and-repair", "ip-fragments-sll2")]
    inputs += [INPUTS["full"], INPUTS["failure"], cdt(payload(TEXT))]
    # Exim has neither MT-PRIORITY nor BINARYMIME, but without that word it stores any chunk as it came.
    commands = b"".join(smtp(data, "--omit-param", "MT-PRIORITY", "--extract", tmp_path)
                        for data in inputs).replace(b" BODY=BINARYMIME", b"")
    port = free_port()
    with exim(port) as spool, socket.create_connection(("127.0.0.1", port), timeout=60) as link:
        answers = link.makefile("rb")
        answers.readline()
        link.sendall(b"EHLO alpha.example\r\n" + commands + b"QUIT\r\n")
        codes = [line[:3] for line in answers]
        stored = [path.read_bytes().split(b"\n", 1)[1] for path in spool.glob("*-D")]
        headers = b"".join(path.read_bytes() for path in spool.glob("*-H"))
    assert set(codes) == {b"250", b"354", b"221"} and commands.count(b"\r\nBDAT ") == 1
    assert len(stored) == len(contents(tmp_path)) == 9
    for sent in contents(tmp_path):
        head, body = sent.split(b"\r\n\r\n", 1)
        assert (body if b"\0" in body else body.replace(b"\r\n", b"\n")) in stored
        assert all(line in headers for line in head.split(b"\r\n"))


def test_impgen_mule_takes_transactions(tmp_path):
    first = payload(TEXT, "<a@b> MT-PRIORITY=3 X-NEW=1", ["<c@d> NOTIFY=NEVER", '<"e f"@g>'])
    second = payload(BINARY, "<> BODY=BINARY")
    for data in (first, second):
        assert inflated(impgen("mule", data=smtp(data))) == data
    batch = (b"EHLO a\nmail from: <x@y>\nRSET\n" + smtp(first).replace(b"\r\n", b"\n")
             + b"NOOP\r\nMAIL FROM:<>\r\n"
             b"RCPT TO:<b@c>\r\nBDAT 9\r\n" + BINARY[:9] + b"bdat 17 last\r\n" + BINARY[9:] + b"QUIT\r\n")
    capture = impgen("mule", "-w", "-", "--priority", 5, data=batch)
    rows = fields(capture, "mule.from", "mule.mt_priority", "mule.priority", options=["--extract", tmp_path])
    assert [row for row in rows if row[1]][0] == ["a@b", "5", "1"]
    assert contents(tmp_path) == [TEXT, BINARY]
    assert "use -w" in tool("impgen", "mule", data=batch, status=2).errors


@pytest.mark.parametrize("commands, complaint", [
    ("MAIL FROM:<a@b>\nDATA\n.\n", "2:1: expected MAIL and RCPT"),
    ("EHLO a\nRCPT TO:<a@b>\n", "2:1: expected MAIL before"),
    ("MAIL FROM:a@b\n", "1:1: expected FROM:<path>"),
    ("MAIL FROM:<>\nRCPT TO:<a@b>\nDATA\nx\n", "3:1: expected a line with one dot"),
    ("MAIL FROM:<>\nRCPT TO:<a@b>\nBDAT 9 LAST\nx", "3:1: expected the size"),
    ("HELO a\nQUIT\n", "expected a transaction"),
    ("MAIL FROM:<>\nRCPT TO:<a@b>\nQUIT\n", "3:1: expected the rest")])
def test_a_faulty_transaction(commands, complaint):
    assert complaint in tool("impgen", "mule", data=commands.encode(), status=1).errors


def relay(folder, data):
    impgen("relay", "--domain", "relay.example", "--users", "watch", "-o", folder,
           "--route", "bravo.example=bravo", "--route", "boss@bravo.example=hq",
           "--route", "ALPHA.example=alpha", data=data)
    assert all(raised(message) == set() for message in contents(folder))
    return {path.name.split("-")[0]: inflated(path.read_bytes()) for path in folder.iterdir()}


def test_the_relay_step(tmp_path):
    sent = mail(1, 20)
    sender = f"<a@alpha.example> X-NEW=1 SIZE={len(sent)} MT-PRIORITY=4 ENVID=q+2B1"
    made = relay(tmp_path, cdt(payload(sent, sender, [
        "<b@bravo.example> X-RCPT", "<boss@bravo.example>", "<c@Bravo.example>",
        "<watch@relay.example> NOTIFY=SUCCESS", "<x@relay.example>",
        "<y@zulu.example> ORCPT=rfc822;z@zulu.example", "<quiet@zulu.example> NOTIFY=NEVER"])))
    envelope, content = made["bravo"].split(b"\r\n\r\n", 1)
    assert envelope.decode().split("\r\n") == [
        f"<a@alpha.example> X-NEW=1 SIZE={len(content)} MT-PRIORITY=4 ENVID=q+2B1",
        "<b@bravo.example> X-RCPT", "<c@Bravo.example>"]
    assert content.startswith(b"Received: by relay.example with MULE;")
    assert content.endswith(b" +0000\r\n" + sent)
    assert [made[hop].split(b"\r\n")[1] for hop in ("hq", "local")] == [
        b"<boss@bravo.example>", b"<watch@relay.example> NOTIFY=SUCCESS"]
    envelope, content = made["alpha"].split(b"\r\n\r\n", 1)
    report = email.message_from_bytes(content, policy=email.policy.default)
    whole, *each = report.get_payload(1).get_payload()
    assert envelope == b"<> MT-PRIORITY=4\r\n<a@alpha.example>"
    assert not any(part.defects for part in report.walk())
    assert whole["Original-Envelope-Id"] == "q+1"
    assert report.get_payload(2).get_content_type() == "text/rfc822-headers"
    assert [(block["Status"], block["Original-Recipient"]) for block in each] == [
        ("2.0.0", None), ("5.1.1", None), ("5.4.4", "rfc822;z@zulu.example")]


def test_nothing_is_reported_to_the_null_path(tmp_path):
    assert relay(tmp_path, payload(sender="<>", recipients=["<x@zulu.example>"])) == {}


def test_a_looping_mail_goes_back_whole_if_asked(tmp_path):
    sent = b"Received: by x\r\n" * 100 + mail(1, 20)
    made = relay(tmp_path, payload(sent, "<a@alpha.example> RET=FULL"))
    assert list(made) == ["alpha"] and b"Status: 5.4.6" in made["alpha"] and sent in made["alpha"]


def udp():
    receiver = socket.socket(type=socket.SOCK_DGRAM)
    receiver.bind(("127.0.0.1", 0))
    receiver.settimeout(60)
    return receiver


@pytest.mark.parametrize("own_port", [False, True])
def test_send_repairs_what_is_asked_for(own_port, tmp_path):
    message, ack_port = cdt(payload(mail(1, 4000), "<a@b> MT-PRIORITY=4")), free_port(socket.SOCK_DGRAM)
    (tmp_path / "mail").write_bytes(message)
    with udp() as receiver, subprocess.Popen(
            [BUILD / "bin/impgen", "send", "127.0.0.1:%d" % receiver.getsockname()[1], tmp_path / "mail",
             "--timeout", "60",
             "--message-id", "7", *["--listen", f"127.0.0.1:{ack_port}"] * own_port],
            env=ENVIRONMENT) as sender:
        def hear(count):
            return [receiver.recvfrom(2000) for _ in range(count)]

        first = hear(1 + -(-len(message) // 1008))
        source = ("127.0.0.1", ack_port) if own_port else first[0][1]
        assert b"".join(pdu[16:] for pdu, _ in first[1:]) == message and first[0][0][2] == 2
        for answer in (ack(0x7F000002, 7, source=0x7F000001), ack(0x7F000001, 8, source=0x7F000001),
                       ack(0x7F000001, 7, [1, 3, 0, 4], source=0x7F000001)):
            receiver.sendto(answer, source)
        assert hear(4) == [first[n] for n in (0, 1, 3, 4)]
        receiver.sendto(ack(0x7F000001, 7, source=0x7F000001), source)
        assert struct.unpack_from(">H", hear(1)[0][0], 20) == (0,)
    assert sender.returncode == 0


def test_send_gives_up_on_silence():
    with udp() as receiver:
        done = tool("impgen", "send", "127.0.0.1:%d" % receiver.getsockname()[1], "--timeout", 1,
                    "--repairs", 0, data=b"From: a@b\nTo: c@d\n\nHello\n", status=1)
    assert "127.0.0.1 has not acknowledged" in done.errors


def test_impfuzz_sends_pdus(tmp_path):
    with udp() as receiver:
        at = "127.0.0.1:%d" % receiver.getsockname()[1]
        said = tool("impfuzz", "run", "--udp", at, "--runs", 5, "-o", tmp_path, status=0).errors
        assert "5 runs" in said and "a hang would have gone unseen" in said
        pdu = next(filter(None, iter(lambda: receiver.recv(65536), None)))
    assert "P_MUL" in impdump("--as", "hex", data=pdu.hex().encode()).text
    tool("impfuzz", "run", "--udp", at, "-o", tmp_path, status=2)
