"""
Usage: faulty_server.py FAULT PORT. An MPM, or a P_MUL receiver, with one planted fault, for impfuzz to find.
It listens on the loopback address and uses none of elem's code.
"""
import re
import socket
import struct
import sys
import threading
import time

from bags import index, lst, reply
from mails import ack

NODE = 0xC0000202


def hang():
    time.sleep(3600)


def cancel(stored, number):
    """It takes a second copy for a broken store."""
    [_] = [other for other in stored if other == number] or [None]


def serve_bag(fault, link, stored):
    with link:
        data = b"".join(iter(lambda: link.recv(65536), b""))
        numbers = re.findall(b"\x07\x0bTRANSACTION\x04(....)", data, re.DOTALL)
        if b"\x07\x07DELIVER" in data:
            stored += numbers[:1]
        elif b"\x07\x06CANCEL" in data and fault == "cancels-a-repeat" and numbers[1:]:
            cancel(stored, numbers[1])
        if fault.endswith("hangs-on-poison") and b"poison" in data:
            hang()
        if fault == "speaks-http":
            link.sendall(b"HTTP/1.0 400 Bad Request\r\n\r\n")
        elif fault != "never-replies" and (fault != "drops-mail" or b"\x07\x07DELIVER" not in data):
            link.sendall(lst(reply(command={"ERROR-CLASS": index(0 if b"Cohen" in data else 3)})))


def serve_bags(fault, port):
    listener = socket.create_server(("127.0.0.1", port))
    stored = []
    for served in range(sys.maxsize):
        if fault == "hangs-after-five" and served == 5:
            hang()
        arguments = (fault, listener.accept()[0], stored)
        if fault.startswith("thread-"):
            threading.Thread(target=serve_bag, args=arguments).start()
        else:
            serve_bag(*arguments)


def serve_pdus(fault, port):
    link = socket.socket(type=socket.SOCK_DGRAM)
    link.bind(("127.0.0.1", port))
    discarded = set()
    while True:
        pdu, sender = link.recvfrom(65536)
        kind, source, number = struct.unpack_from(">3xB4xII", pdu.ljust(16, b"\0"))
        if kind == 3:
            discarded.add(number)
        elif kind == 0 and number in discarded and fault == "hangs-after-discard":
            hang()
        elif kind == 0:
            link.sendto(ack(NODE, number, source=source), sender)


if __name__ == "__main__":
    (serve_pdus if "discard" in sys.argv[1] else serve_bags)(sys.argv[1], int(sys.argv[2]))
