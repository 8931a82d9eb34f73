"""The branches of libelem that some runs take, by gcov."""
import json
import os
import subprocess

from programs import ROOT

BUILD = ROOT / "build/coverage"


def reset():
    for path in BUILD.rglob("*.gcda"):
        path.unlink()


def branches():
    """How many were taken since the reset, and how many there are. One in a header counts once."""
    taken = {}
    # By the sources, since the build folder may have notes on files that are gone.
    notes = [BUILD / f"libelem/CMakeFiles/elem_objects.dir/src/{path.parent.name}/{path.name}.gcno"
             for path in ROOT.glob("libelem/src/*/*.c")]
    output = subprocess.run(["gcov", "-b", "-j", "-t", *notes], capture_output=True, check=True).stdout
    for unit in output.splitlines():
        for source in json.loads(unit)["files"]:
            for line in source["lines"] if "/libelem/" in source["file"] else []:
                for number, branch in enumerate(line["branches"]):
                    key = source["file"], line["line_number"], number
                    taken[key] = taken.get(key, False) or branch["count"] > 0
    return sum(taken.values()), len(taken)


def main(_):
    reset()
    subprocess.run(["ctest", "--test-dir", BUILD], check=True, capture_output=True)
    for target in (BUILD / "fuzz").glob("fuzz_*"):
        corpus = list((ROOT / "build/corpus" / target.name.removeprefix("fuzz_")).glob("*"))
        subprocess.run([target, *corpus], check=True, env=dict(os.environ, G_SLICE="always-malloc"))
    taken, total = branches()
    print(f"The tests and the fuzz corpora take {taken} of libelem's {total} branches: {taken / total:.1%}")
