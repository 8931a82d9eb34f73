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
# The servers refuse to run as root.
USER_ID, GROUP_ID = (65534, 65534) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
UNPRIVILEGED = f"setpriv --reuid={USER_ID} --regid={GROUP_ID} --clear-groups".split() * (os.geteuid() == 0)
# They also insist on users of their own. nss_wrapper shows them these, so that the machine gets none.
ACCOUNTS = {"passwd": "".join(f"{name}:x:{USER_ID}:{GROUP_ID}::HOME:/bin/sh\n"
                              for name in ("news", "Debian-exim")),
            "group": f"news:x:{GROUP_ID}:\nDebian-exim:x:{GROUP_ID}:\n"}
CLAIMS = []


def free_port(kind=socket.SOCK_STREAM):
    """A port that neither another test nor the kernel will give out while this process lives."""
    ephemeral = int(Path("/proc/sys/net/ipv4/ip_local_port_range").read_text().split()[0])
    for port in range(ephemeral - 1, 1024, -1):
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0elem-test-port-{port}")
            with socket.socket(type=kind) as probe:
                probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
            continue
        CLAIMS.append(claim)
        return port
    raise AssertionError("no port is free")


def wait_until(condition):
    """Returns the condition's first true result."""
    deadline = time.monotonic() + 60
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return result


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
    """A folder that the servers can write to, with these files and these parts of the packages."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["cp", "-r", *(UNPACKED / part for part in parts), folder], check=True)
        for path, text in (ACCOUNTS | files).items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text.replace("HOME", name))
        if os.geteuid() == 0:
            subprocess.run(["chown", "-R", f"{USER_ID}:{GROUP_ID}", folder], check=True)
        yield folder


def environment(folder, **more):
    return dict(PATH=os.defpath, LD_PRELOAD="libnss_wrapper.so", NSS_WRAPPER_PASSWD=f"{folder}/passwd",
                NSS_WRAPPER_GROUP=f"{folder}/group", **more)


class Inn:
    def __init__(self, folder):
        self.folder = folder
        self.options = dict(cwd=folder, env=environment(folder, INNCONF=f"{folder}/inn.conf",
                                                        LD_LIBRARY_PATH=f"{folder}/news"))

    def run(self, program, *arguments, data=b""):
        return subprocess.run([*UNPRIVILEGED, self.folder / "news/bin" / program, *arguments], input=data,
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
        "incoming.conf": 'peer here {\n hostname: "127.0.0.1"\n xbatch: true\n}\n',
        "readers.conf": 'auth "a" {\n hosts: "*"\n default: "<a>"\n}\n'
                        'access "a" {\n users: "<a>"\n newsgroups: "*"\n access: RPA\n}\n',
        "storage.conf": "method timehash {\n newsgroups: *\n class: 0\n}\n",
    }
    with home(files, "usr/lib/news") as folder:
        server = Inn(folder)
        server.run("makedbz", "-i", "-o", "-s", "10000")
        with running([*UNPRIVILEGED, folder / "news/bin/innd", "-f", "-d"], port, **server.options):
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
        command = [*UNPRIVILEGED, folder / "exim4", "-C", folder / "exim.conf", "-bdf",
                   "-oX", f"127.0.0.1.{port}"]
        with running(command, port, cwd=folder, env=environment(folder)):
            yield folder / "spool/input"
