"""Running impgen serve, and talking to it."""
import resource
import socket
import struct
import subprocess
import threading
from contextlib import contextmanager, suppress

from bags import DESTINATION, ORIGIN, deliver, ident, lst, message, mpm, name, props, reply, text
from programs import BUILD, ENVIRONMENT, fields, read_line

FAR = "10,4,0,52"
REPLY = ["imp.operation", "imp.reference.transaction", "imp.error_class"]


def box(user="Cohen", address=DESTINATION):
    return {"MAILBOX": props({"MPM": mpm(address), "USER": user})}


def to(number, user="Cohen", address=DESTINATION, doc=text("Hello"), bits=0, **more):
    return deliver(number, doc,
                   box(user, address) | {key.replace("_", "-"): value for key, value in more.items()},
                   bits=bits)


def probe(number, user):
    return message("PROBE", number, box(user), {})


def cancel(number, target, origin=ORIGIN):
    return message("CANCEL", number, box() | {"REFERENCE": ident(target)}, {}, origin=origin)


def start(spool, address=DESTINATION, *options, port=0, file_size=None, files=None, build=BUILD):
    def limit():
        resource.setrlimit(resource.RLIMIT_NOFILE if files else resource.RLIMIT_FSIZE,
                           (files or file_size,) * 2)

    server = subprocess.Popen([build / "bin/impgen", "serve", "--listen", f"127.0.0.1:{port}", "--mpm",
                               address, "--users", "Cohen,Linda", "--spool", spool, *map(str, options)],
                              stderr=subprocess.PIPE, env=ENVIRONMENT, bufsize=0,
                              preexec_fn=limit if file_size or files else None)
    server.log = ""
    for line in server.stderr:
        server.log += line.decode()
        if b"listening on" in line:
            server.port = int(line.rsplit(b":", 1)[1])
            server.address = f"127.0.0.1:{server.port}"
            return server
    raise AssertionError("it did not start")


@contextmanager
def serving(*arguments, **options):
    server = start(*arguments, **options)
    try:
        yield server
    finally:
        server.terminate()
        server.log += server.communicate()[1].decode()
    assert server.returncode == 0, server.log


def await_line(server, words):
    while words not in server.log:
        server.log += read_line(server.stderr) or "the end"
        assert not server.log.endswith("the end"), server.log


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=60)


def read_all(link):
    return b"".join(iter(lambda: link.recv(65536), b""))


def finish(link):
    with link:
        link.shutdown(socket.SHUT_WR)
        return read_all(link)


def talk(server, data):
    link = connect(server)
    link.sendall(data)
    return finish(link)


def ask(server, data, *names):
    return fields(talk(server, data), *REPLY, *names)


@contextmanager
def mock():
    """A socket that listens, for a next hop."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        yield listener, f"127.0.0.1:{listener.getsockname()[1]}"


def take(listener):
    with listener.accept()[0] as link:
        return read_all(link)


def reset(link):
    link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("2i", 1, 0))
    link.close()


def read(data):
    """The outermost elements as Python values. A reference becomes the very value that was tagged."""
    tagged, waiting, lists, at = {}, [], [[]], 0
    while at < len(data):
        code = data[at] & 63
        head = {3: 3, 4: 5, 7: 2, 8: 4, 9: 6, 10: 5, 11: 1, 12: 3, 13: 3}[code]
        end = at + head + (int.from_bytes(data[at + 1:at + head], "big") if code in (7, 8) else 0)
        if code == 11:
            lists.pop()
        elif code == 12:
            waiting.append(data[at + 1:end])
        else:
            value = [] if code in (9, 10) else tagged[data[at + 1:end]] if code == 13 else data[at:end]
            tagged.update((number, value) for number in waiting)
            waiting = []
            lists[-1].append(value)
            if code in (9, 10):
                lists.append(value)
        at = end
    return lists[0]


def pair(value, *names):
    """Follows names through the PROPLISTs that `read` gives."""
    for key in names:
        value = dict(zip(value[::2], value[1::2]))[name(key)]
    return value


def number_at(value, *names):
    return int.from_bytes(pair(value, *names)[1:], "big")


@contextmanager
def next_hop():
    """An MPM that acknowledges each DELIVER on its connection. It gives their numbers, and its address."""
    def answer(link):
        with link, suppress(ConnectionError):
            data = read_all(link)
            numbers = [number_at(item, "ID", "TRANSACTION") for bag in read(data) for item in bag
                       if name("DOC") in item]
            taken.extend(numbers)
            link.sendall(b"".join(lst(reply(to=n, command=box("*MPM*", ORIGIN))) for n in numbers))

    def run():
        with suppress(OSError):
            while True:
                answer(listener.accept()[0])

    taken = []
    with mock() as (listener, address):
        thread = threading.Thread(target=run)
        thread.start()
        try:
            yield taken, address
        finally:
            listener.shutdown(socket.SHUT_RD)
            thread.join()


@contextmanager
def dead_hop():
    """An address that refuses connections, and that nobody else can take meanwhile."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield "%s:%d" % bound.getsockname()


def queued(spool):
    return sorted((spool / ".queue").iterdir())
