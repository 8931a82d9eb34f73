"""impfuzz, zzuf and AFL++'s own mutators: one corpus, as many runs each, and no feedback."""
import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import coverage
from programs import BUILD, impgen, tool

RUNS = 2000
AFL_SETTINGS = dict(os.environ, AFL_NO_UI="1", AFL_SKIP_CPUFREQ="1", AFL_NO_AFFINITY="1",
                    AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES="1")
FRAMING = {"imp.not_a_bag", "imp.gap", "imp.mid_stream", "mule.incomplete", "mule.pdu.bad_checksum",
           "mule.pdu.malformed", "mule.pdu.cut", "mule.cdt.malformed", "mule.cdt.bad_zlib",
           *("imp.elem." + name for name in ("truncated", "overrun", "unknown_code", "bad_count",
                                             "bad_item_count", "missing_endlist", "stray_endlist"))}


def make_corpus(folder):
    """The small valid cases that have a framing, so that every diagnostic is the mutator's doing."""
    impgen("case", "--all", folder)
    cases = json.loads((folder / "manifest.json").read_text())["cases"]
    (folder / "manifest.json").unlink()
    for case in cases:
        path = folder / case["file"]
        if case["diagnostics"] or path.stat().st_size > 4096 or not judge(path)[1]:
            path.unlink()
    return sorted(folder.iterdir())


def by_impfuzz(corpus, out):
    tool("impfuzz", "mutate", "--count", RUNS, "-o", out, corpus[0].parent, status=0)


def by_zzuf(corpus, out):
    for run in range(RUNS):
        with open(corpus[run % len(corpus)], "rb") as seed, open(out / str(run), "wb") as mutant:
            subprocess.run(["zzuf", "-s", str(run)], stdin=seed, stdout=mutant, check=True)


def by_afl(corpus, out):
    """afl-fuzz dwells on one input at a time, so each gets its share of the runs by itself."""
    share = -(-RUNS // len(corpus))
    for number, seed in enumerate(corpus):
        work = out.parent / f"afl-{number}"
        for name in ("in", "seen"):
            (work / name).mkdir(parents=True)
        (work / "in/seed").write_bytes(seed.read_bytes())
        command = ["afl-fuzz", "-n", "-s", "1", "-t", "5000", "-i", work / "in", "-o", work / "out",
                   "--", "/bin/sh", "-c", 'exec cat >"$0/$$"', work / "seen"]
        with subprocess.Popen(command, env=AFL_SETTINGS, stdout=subprocess.DEVNULL) as fuzzer:
            while fuzzer.poll() is None and len(os.listdir(work / "seen")) < share + 20:
                time.sleep(0.02)
            fuzzer.terminate()
        seen = sorted((work / "seen").iterdir(), key=lambda path: path.stat().st_mtime_ns)
        mutants = [path for path in seen[:-1] if path.read_bytes() != seed.read_bytes()]
        for index, path in enumerate(mutants[:share]):
            if index * len(corpus) + number < RUNS:
                path.rename(out / f"{number}-{index}")


def judge(path):
    """Its diagnostics, and whether a message was reached through sound framing."""
    done = subprocess.run([BUILD / "bin/impdump", "-T", "json", path], capture_output=True)
    names = {name.split(b'"')[0].decode() for name in done.stdout.split(b'{"name":"')[1:]
             if b'","severity":"' in name[:60]}
    reached = b'"message":[{' in done.stdout or b'"inflated_size"' in done.stdout
    return names, reached and not names & FRAMING and not done.stderr


def main(folder):
    corpus = make_corpus(folder / "corpus")
    seeds = {path.read_bytes() for path in corpus}
    print(f"{RUNS} mutants of {len(corpus)} valid cases:   branches  diagnostics  past the framing")
    for name, make in (("impfuzz", by_impfuzz), ("zzuf", by_zzuf), ("AFL++", by_afl)):
        (folder / name).mkdir()
        make(corpus, folder / name)
        mutants = sorted((folder / name).iterdir())
        assert len(mutants) == RUNS, (name, len(mutants))
        coverage.reset()
        subprocess.run([coverage.BUILD / "bin/impfuzz", "replay", *mutants], check=True)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            results = list(pool.map(judge, [path for path in mutants if path.read_bytes() not in seeds]))
        print(f"  {name:32}{coverage.branches()[0]:8}{len(set().union(*(r[0] for r in results))):13}"
              f"{sum(r[1] for r in results) / RUNS:18.1%}")
