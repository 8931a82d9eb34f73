"""impdump's memory and time on the inputs of speed.py, and on ten times as much."""
import json
import os
import subprocess

import inputs
from programs import has
from speed import IMP_FIELDS
from timing import IMPDUMP, count_lines, run, show

WORK = {
    "-T summary, MULE": (["-T", "summary"], "m.pcap", inputs.mule_capture, inputs.MAILS),
    "-T fields, IMP capture": (IMP_FIELDS, "b.pcap", inputs.bags, inputs.BAGS // 2),
    "-T json, bags": (["-T", "json"], "b.imp", inputs.bags, inputs.BAGS),
    "-T notation, bags": (["-T", "notation"], "b.imp", inputs.bags, inputs.BAGS),
    "-T summary, no Acks": (["-T", "summary"], "u.pcap", inputs.unanswered_capture, inputs.MAILS),
}


def from_file(options, path, out=os.devnull):
    return run([*IMPDUMP, *options, path], out)


def from_pipe(options, path, out=os.devnull):
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
        return run([*IMPDUMP, *options], out, stdin=cat.stdout)


def silent_report(folder):
    """The mails of the last ten minutes still wait, and all others have failed."""
    for mails in (inputs.MAILS, 10 * inputs.MAILS):
        path = inputs.unanswered_capture(folder / "u.pcap", mails)
        for way, reader in (("file", from_file), ("pipe", from_pipe)):
            used = reader(["--report", "-T", "json"], path, folder / "out")
            totals = json.loads(subprocess.check_output(["tail", "-n", "1", folder / "out"]))
            has(totals, mails=mails, mails_unconfirmed=mails, mails_waiting=600, mails_failed=mails - 600)
            assert count_lines(folder / "out", b'"delivery":"unconfirmed"') == mails + 1
            show(f"--report on {mails:,} mails without Acks, {way}, MiB", [used.mebibytes], -128, 0)


def main(folder):
    print("Resident MiB:              file   pipe   10 x file   10 x pipe   growth of time")
    for title, (options, name, make, count) in WORK.items():
        runs = []
        for factor in (1, 10):
            path = make(folder / name, factor * count)
            piped = from_pipe(options, path)  # first, so that the timed run finds the file in the cache
            runs += [from_file(options, path), piped]
            path.unlink()
        print(f"  {title:22}" + "".join(f"{r.mebibytes:{width}.0f}" for r, width in zip(runs, (7, 7, 12, 12)))
              + f"{runs[2].seconds / runs[0].seconds:17.1f}", flush=True)
    silent_report(folder)
