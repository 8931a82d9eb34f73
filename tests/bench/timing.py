"""Timing commands beside each other. The rounds alternate, so that noise hits all of them alike."""
import os
import re
import statistics
import subprocess
import time
from typing import NamedTuple

from programs import BUILD, ENVIRONMENT, ROOT

IMPDUMP = [BUILD / "bin/impdump"]
STOCK_TSHARK = ["tshark", "-n"]
TSHARK = [ROOT / "scripts/with-plugin", BUILD, *STOCK_TSHARK]
# The tests' setting for GLib's allocator is not what users have.
SETTINGS = {name: value for name, value in ENVIRONMENT.items() if name != "G_SLICE"}


class Run(NamedTuple):
    seconds: float
    mebibytes: float


def run(command, out=os.devnull, statuses=(0,), **options):
    """GNU time weighs it, since a child of Python would count Python's own memory."""
    with open(out, "wb") as results:
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], stdout=results, stderr=subprocess.PIPE,
                              env=SETTINGS, **options)
        seconds = time.perf_counter() - start
    assert done.returncode in statuses, done.stderr[-2000:]
    return Run(seconds, int(done.stderr.split()[-1]) / 1024)


def rounds(count, *commands, **options):
    """A row for each round, with a Run for each command. Outputs are checked before, and here dropped."""
    return [[run(command, **options) for command in commands] for _ in range(count)]


def instructions(command, prefix=()):
    """What a command printed, and its instructions by valgrind. They hardly vary from run to run."""
    valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={os.devnull}"]
    done = subprocess.run([*prefix, *valgrind, *command], capture_output=True, env=SETTINGS)
    return done.stdout, int(re.search(rb"I +refs: +([\d,]+)", done.stderr)[1].replace(b",", b""))


def spread(values, digits=2):
    values = sorted(values)
    return f"{statistics.median(values):,.{digits}f} ({values[0]:,.{digits}f} to {values[-1]:,.{digits}f})"


def show(title, values, target=None, digits=2):
    """`target` is a number that the median should reach, or as a negative one not pass."""
    values = list(values)
    verdict = ""
    if target is not None:
        met = statistics.median(values) >= target if target > 0 else statistics.median(values) <= -target
        verdict = f"  {'meets' if met else 'MISSES'} {'>=' if target > 0 else '<='} {abs(target)}"
    print(f"  {title:52}{spread(values, digits)}{verdict}", flush=True)


def count_lines(path, holding):
    with open(path, "rb") as lines:
        return sum(holding in line for line in lines)
