"""Running impgen receive, and talking to it."""
import resource
import socket
import struct
import subprocess
from contextlib import contextmanager

from mails import NODES, SOURCE, internet_checksum
from programs import BUILD, ENVIRONMENT, read_line

NODE = "10.0.0.2"


def start(spool, *options, listen="127.0.0.1:0", node=NODE, prefix=(), file_size=None):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))

    station = subprocess.Popen([*prefix, BUILD / "bin/impgen", "receive", "--listen", listen, "--id", node,
                                "--spool", spool, *map(str, options)],
                               stderr=subprocess.PIPE, bufsize=0, env=ENVIRONMENT,
                               preexec_fn=limit if file_size else None)
    line = read_line(station.stderr)
    assert "listening on" in line, line
    station.address = line.split()[-1]
    station.port = int(line.rsplit(":", 1)[1])
    return station


def stop(station):
    station.terminate()
    station.errors = station.communicate()[1].decode()
    assert station.returncode == 0, station.errors


def kill(station):
    station.kill()
    station.communicate()


@contextmanager
def receiving(*arguments, **options):
    """Afterwards, `errors` has what it said."""
    station = start(*arguments, **options)
    try:
        yield station
    finally:
        stop(station)


def stored(spool):
    return sorted(path.read_bytes() for path in spool.glob("[!.]*"))


def udp(host="127.0.0.1"):
    link = socket.socket(type=socket.SOCK_DGRAM)
    link.bind((host, 0))
    link.settimeout(60)
    return link


def send(link, station, *pdus):
    for pdu in pdus:
        link.sendto(pdu, ("127.0.0.1", station.port))


def hear(link):
    """The Message ID in the next Ack, and its list of what is missing."""
    ack = link.recv(2000)
    size, _, kind, _, checksum, node, count, entry, source, number = struct.unpack_from(">HBBHHIHHII", ack)
    assert (size, kind, node, count, entry, source) == (len(ack), 1, NODES[0], 1, len(ack) - 14, SOURCE)
    assert checksum == internet_checksum(ack[:6] + b"\0\0" + ack[8:])
    return number, [missing for missing, in struct.iter_unpack(">H", ack[24:])]
