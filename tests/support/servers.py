"""Real servers from Debian's packages, which ./dev test unpacks. They run on loopback."""
import os
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from programs import ROOT

UNPACKED = ROOT / "build/servers/root"
# innd insists on this user. Anyone but root can be it only in a user namespace.
AS_NEWS = ("setpriv --reuid=news --regid=news --clear-groups" if os.geteuid() == 0 else
           "unshare --map-user=news --map-group=news").split()


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, port, **options):
    with subprocess.Popen(command, **options) as server:
        try:
            wait_until(lambda: server.poll() is not None or listens(port))
            assert server.poll() is None, "the server did not start"
            yield server
        finally:
            server.kill()


@contextmanager
def home(files, *parts):
    """A folder that the user news can write to, with these files and these parts of the packages."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["cp", "-r", *(UNPACKED / part for part in parts), folder], check=True)
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text.replace("HOME", name))
        if os.geteuid() == 0:
            subprocess.run(["chown", "-R", "news:news", folder], check=True)
        yield folder


class Inn:
    def __init__(self, folder):
        self.folder = folder
        self.options = dict(cwd=folder, env={"INNCONF": f"{folder}/inn.conf", "PATH": os.defpath,
                                             "LD_LIBRARY_PATH": f"{folder}/news"})

    def run(self, program, *arguments, data=b""):
        return subprocess.run([*AS_NEWS, self.folder / "news/bin" / program, *arguments], input=data,
                              check=True, stdout=subprocess.PIPE, timeout=60, **self.options).stdout


@contextmanager
def inn(groups, port):
    places = "etc run db spool articles overview incoming outgoing archive log tmp filter control http"
    settings = "".join(f"path{place}: HOME\n" for place in places.split()) + f"""
        pathnews: HOME/news
        pathbin: HOME/news/bin
        domain: example
        pathhost: bravo.example
        server: 127.0.0.1
        bindaddress: 127.0.0.1
        port: {port}
        mta: "/bin/true %s"
        hismethod: hisv6
        ovmethod: tradindexed
        artcutoff: 0
        """
    files = {
        "inn.conf": settings, "history": "", "newsgroups": "", "moderators": "", "distrib.pats": "",
        "active": "".join(f"{group} 0000000000 0000000001 y\n"
                          for group in ["control", "control.cancel", "junk", *groups]),
        "newsfeeds": "ME:::\n",
        "incoming.conf": 'peer here {\n hostname: "127.0.0.1"\n}\n',
        "readers.conf": 'auth "a" {\n hosts: "*"\n default: "<a>"\n}\n'
                        'access "a" {\n users: "<a>"\n newsgroups: "*"\n access: RPA\n}\n',
        "storage.conf": "method timehash {\n newsgroups: *\n class: 0\n}\n",
    }
    with home(files, "usr/lib/news") as folder:
        server = Inn(folder)
        server.run("makedbz", "-i", "-o", "-s", "10000")
        with running([*AS_NEWS, folder / "news/bin/innd", "-f", "-d"], port, **server.options):
            yield server


EXIM = """
primary_hostname = bravo.example
spool_directory = HOME/spool
log_file_path = HOME/%slog
exim_user = news
exim_group = news
keep_environment =
tls_advertise_hosts =
dsn_advertise_hosts = *
acl_smtp_rcpt = accept
queue_only = true
spool_wireformat = true
smtp_enforce_sync = false
"""


@contextmanager
def exim(port):
    """It only queues mail, and so sends none. Yields the folder that holds it."""
    with home({"exim.conf": EXIM}, "usr/sbin/exim4") as folder:
        command = [*AS_NEWS, folder / "exim4", "-C", folder / "exim.conf", "-bdf", "-oX", f"127.0.0.1.{port}"]
        with running(command, port):
            yield folder / "spool/input"
