"""How the time for one open-ended bag in 10-octet segments grows with its size."""
import statistics
import subprocess
import time

from programs import BUILD, ENVIRONMENT, ROOT, impgen

ROUNDS = 5
FRONT_ENDS = {
    "impdump": lambda path: [BUILD / "bin/impdump", "-T", "summary", path],
    "tshark": lambda path: [ROOT / "scripts/with-plugin", BUILD, "tshark", "-n", "-Y", "imp", "-r", path],
}


def capture(folder, size):
    definitions = impgen("case", "deliver", "--notation").split(b"# case:")[0]
    body = (f'LIST[open]: USE:deliver(1) LIST[open]: REPEAT:{size // 100} TEXT:"x"*96 ENDREPEAT '
            "ENDLIST USE:finish")
    impgen("build", "--segment-size", 10, "-w", folder / str(size), data=definitions + body.encode())
    return folder / str(size)


def seconds(command):
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, env=ENVIRONMENT, check=True)
    assert b"DELIVER 1 to Cohen" in done.stdout
    return time.perf_counter() - start


def main(folder):
    paths = [capture(folder, size) for size in (0, 100_000, 1_000_000)]
    print("A 1 MB bag against a 100 kB one, in 10-octet segments, without the time to start:")
    for name, command in FRONT_ENDS.items():
        times = [[seconds(command(path)) for path in paths] for _ in range(ROUNDS)]
        ratios = sorted((large - idle) / (small - idle) for idle, small, large in times)
        print(f"  {name:8} {statistics.median(ratios):5.1f} times ({ratios[0]:.1f} to {ratios[-1]:.1f})")
