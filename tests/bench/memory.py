"""impdump's memory and time on the inputs of speed.py, and on ten times as much."""
import subprocess

import inputs
from speed import IMP_FIELDS
from timing import IMPDUMP, run

WORK = {
    "-T summary, MULE": (["-T", "summary"], "m.pcap", inputs.mule_capture, inputs.MAILS),
    "-T fields, IMP capture": (IMP_FIELDS, "b.pcap", inputs.bags, inputs.BAGS // 2),
    "-T json, bags": (["-T", "json"], "b.imp", inputs.bags, inputs.BAGS),
}


def main(folder):
    print("Resident MiB:              file   pipe   10 x file   10 x pipe   growth of time")
    for title, (options, name, make, count) in WORK.items():
        runs = []
        for factor in (1, 10):
            path = make(folder / name, factor * count)
            runs.append(run([*IMPDUMP, *options, path]))
            with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
                runs.append(run([*IMPDUMP, *options], stdin=cat.stdout))
            path.unlink()
        print(f"  {title:22}" + "".join(f"{r.mebibytes:{width}.0f}" for r, width in zip(runs, (7, 7, 12, 12)))
              + f"{runs[2].seconds / runs[0].seconds:17.1f}", flush=True)
