"""Running impgen serve, and talking to it."""
import resource
import socket
import subprocess
from contextlib import contextmanager

from bags import DESTINATION, mpm, props
from programs import BUILD, ENVIRONMENT, fields

REPLY = ["imp.operation", "imp.reference.transaction", "imp.error_class"]


def box(user="Cohen", address=DESTINATION):
    return {"MAILBOX": props({"MPM": mpm(address), "USER": user})}


def start(spool, address=DESTINATION, *options, port=0, file_size=None):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))

    server = subprocess.Popen([BUILD / "bin/impgen", "serve", "--listen", f"127.0.0.1:{port}", "--mpm",
                               address,
                               "--users", "Cohen,Linda", "--spool", spool, *map(str, options)],
                              stderr=subprocess.PIPE, env=ENVIRONMENT,
                              preexec_fn=limit if file_size else None)
    for line in server.stderr:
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
        errors = server.communicate()[1]
    assert server.returncode == 0, errors.decode()


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=60)


def finish(link):
    with link:
        link.shutdown(socket.SHUT_WR)
        return b"".join(iter(lambda: link.recv(65536), b""))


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
        return b"".join(iter(lambda: link.recv(65536), b""))
