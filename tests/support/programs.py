"""Running the programs under test."""
import calendar
import contextlib
import fcntl
import functools
import json
import os
import pty
import re
import resource
import select
import struct
import subprocess
import termios
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CAPTURES = ROOT / "captures"
CASE_FILES = ROOT / "tests/cases"
BUILD = Path(os.environ.get("ELEM_BUILD", ROOT / "build/release"))
# Nothing else comes from the caller's environment, or from a home folder with plugins and settings.
INHERITED = ("PATH", "TMPDIR", "LD_LIBRARY_PATH", "PKG_CONFIG_PATH")
ENVIRONMENT = dict({name: os.environ[name] for name in INHERITED if name in os.environ},
                   HOME=str(BUILD / "no-such-home"), TERM="xterm", TZ="UTC", LC_ALL="C.UTF-8",
                   G_SLICE="always-malloc", WIRESHARK_CONFIG_DIR=str(BUILD / "no-such-profile"),
                   ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99", TSAN_OPTIONS="exitcode=99",
                   GCOV_ERROR_FILE=os.devnull)  # a server that a test kills may leave its counts damaged
# Stock tshark needs these to read what P_MUL carries.
STOCK_CDT = ["-2", "-d", "udp.port==2753,p_mul", "-o", "p_mul.decode:cdt"]
# The mails of each recording, by their names in captures/expected.
SAMPLE_MAILS = {"three-mails": ["weather", "chart", "survey"], "loss-and-repair": ["notice"],
                "ip-fragments-sll2": ["tides", "roster"], "silent-receiver": ["weather"]}


def sample_mails(capture):
    return [(CAPTURES / f"expected/{name}.eml").read_bytes() for name in SAMPLE_MAILS[capture]]


def tool(name, *arguments, data=b"", status=None, memory=None):
    """Runs a tool. `memory` caps its address space."""
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))

    done = subprocess.run([BUILD / "bin" / name, *map(str, arguments)], input=data, timeout=300,
                          capture_output=True, env=ENVIRONMENT,
                          preexec_fn=cap if memory else None)
    done.errors = done.stderr.decode()
    assert done.returncode in ((0, 1, 2) if status is None else (status,)), done.errors
    return done


def on_terminal(command, width=80, **options):
    """What a command leaves on a terminal, without the lines of progress."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    options.setdefault("env", dict(ENVIRONMENT, NO_COLOR="1"))
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=theirs, stderr=theirs, **options):
        os.close(theirs)
        shown = b""
        with open(ours, "rb", buffering=0) as screen, contextlib.suppress(OSError):
            while piece := screen.read(1 << 16):
                shown += piece
    return re.sub(r"\r[^\r\n]*?\033\[K", "", shown.decode()).replace("\r\n", "\n")


def read_line(stream):
    assert select.select([stream], [], [], 60)[0], "no output"
    return stream.readline().decode()


def impdump(*arguments, **options):
    done = tool("impdump", *arguments, **options)
    done.text = done.stdout.decode()
    return done


def impgen(*arguments, **options):
    return tool("impgen", *arguments, status=0, **options).stdout


def columns(names):
    return ["-T", "fields"] + [word for name in names for word in ("-e", name)]


def fields(data, *names, options=()):
    """The lines of impdump -T fields, each as a list. `data` is octets or a path."""
    source = {"data": data} if isinstance(data, bytes) else {}
    done = impdump(*options, *columns(names), *([] if source else [data]), **source)
    assert done.returncode != 2, done.errors
    return [line.split("\t") for line in done.text.split("\n")[:-1]]


def parsed_lines(text):
    def unique(pairs):
        assert len(dict(pairs)) == len(pairs), pairs
        return dict(pairs)

    return [json.loads(line, object_pairs_hook=unique) for line in text.split("\n")[:-1]]


def json_lines(*arguments, **options):
    return parsed_lines(impdump("-T", "json", *arguments, **options).text)


def diagnostics(data, *options):
    """An input that impdump refuses to read is a failure, and not one without diagnostics."""
    done = impdump("-T", "json", "--check", *options, data=data)
    assert done.returncode != 2, done.errors
    return [item for line in parsed_lines(done.text) for item in line["diagnostics"]]


def raised(data, *options):
    """The names of the diagnostics that an input raises."""
    return {item["name"] for item in diagnostics(data, *options)}


def vocabulary():
    """Each field's name, with its type and its traits."""
    rows = [line.split("\t") for line in impdump("--list-fields").text.splitlines()]
    return {row[0]: (row[1], row[2].split(",")) for row in rows}


def has(found, **expected):
    assert {key: found.get(key) for key in expected} == expected


def contents(folder):
    return [path.read_bytes() for path in sorted(Path(folder).glob("*"))]


def wireshark(program, *arguments, plugin=True):
    prefix = [ROOT / "scripts/with-plugin", BUILD] if plugin else []
    done = subprocess.run([*prefix, program, *map(str, arguments)], capture_output=True,
                          env=ENVIRONMENT, timeout=300)
    assert done.returncode == 0 and b"Dissector bug" not in done.stderr, done.stderr.decode()
    return done.stdout.decode()


def tshark(*arguments, **options):
    text = wireshark("tshark", "-n", *arguments, **options)
    assert "Dissector bug" not in text
    return text


def count_in(statistics, title):
    """The count on the first line of tshark's -z statistics that has this title."""
    return next(int(line.strip()[len(title):].split()[0]) for line in statistics.splitlines()
                if line.strip().startswith(title))


@functools.cache
def tshark_types():
    rows = (line.split("\t") for line in wireshark("tshark", "-G", "fields").splitlines())
    return {row[2]: row[3] for row in rows if row[0] == "F"}


def as_in_4_0(name, cell):
    """Later versions of tshark spell booleans and times in other ways than 4.0 and impdump."""
    def old_time(found):
        return f"{calendar.month_abbr[int(found[2])]} {int(found[3]):2}, {found[1]} {found[4]} UTC"

    if re.search("True|False", cell) and tshark_types().get(name) == "FT_BOOLEAN":
        return cell.replace("True", "1").replace("False", "0")
    if re.search(r"\dT\d", cell) and tshark_types().get(name) == "FT_ABSOLUTE_TIME":
        return re.sub(r"(\d{4})-(\d\d)-(\d\d)T([\d:.]+)(Z|\+0000)", old_time, cell)
    return cell


def tshark_fields(path, *names, options=(), plugin=True):
    text = tshark("-r", path, *options, *columns(names), plugin=plugin)
    return [list(map(as_in_4_0, names, line.split("\t"))) for line in text.split("\n")[:-1]]
