"""This build writes the very octets that the build in ELEM_REFERENCE writes."""
import os
import subprocess
from pathlib import Path

import pytest

from programs import BUILD, CAPTURES, CASE_FILES, ENVIRONMENT, ROOT

REFERENCE = Path(os.environ["ELEM_REFERENCE"])
MAILS = sorted(CAPTURES.glob("expected/*.eml"))
# Above 32 bits, so that a seed which is cut short shows.
SEED = ["--seed", 759 << 32 | 8494]
ROUGH = [*SEED, "--loss", "20%", "--duplicate", "10%", "--reorder", "10%", "-w", "capture"]


def results(build, folder, name, *arguments):
    """The exit status, both streams, and each file that a command writes."""
    folder.mkdir()
    done = subprocess.run([build / "bin" / name, *map(str, arguments)], cwd=folder, env=ENVIRONMENT,
                          input=b"", capture_output=True, timeout=600)
    files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert done.returncode in (0, 1, 2) and (done.stdout or files), done.stderr.decode()
    return {"status": done.returncode, "standard output": done.stdout, "standard error": done.stderr, **files}


def compare(folder, *command):
    """Returns the exit status. What differs is left in the folder."""
    ours, theirs = results(BUILD, folder / "ours", *command), results(REFERENCE, folder / "theirs", *command)
    different = [name for name in sorted({*ours, *theirs}) if ours.get(name) != theirs.get(name)]
    for side, found in (("ours", ours), ("theirs", theirs)) if different else ():
        (folder / side / "streams").write_bytes(found["standard output"] + found["standard error"])
    assert different == [], folder
    return ours["status"]


WRITERS = {
    "random bags": ["impgen", "random", *SEED, "--count", 300],
    "random capture": ["impgen", "random", "--count", 50, "--segment-size", 100, *ROUGH],
    "mule": ["impgen", "mule", *MAILS, *ROUGH],
    "mule over radio": ["impgen", "mule", *MAILS, "--s5066", "--checksum", "internet", *ROUGH],
    "x400": ["impgen", "x400", MAILS[0], "--conversion-time", "2026-01-01T00:00:00Z"],
    "mutants": ["impfuzz", "mutate", *SEED, "--count", 500, "--depth", 3, "-o", "mutants"],
    **{path.name: ["impgen", "simulate", path, *SEED, "-w", "capture"]
       for path in sorted(ROOT.glob("scenarios/*.ini"))},
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_seed_gives_the_same_octets(name, tmp_path):
    assert compare(tmp_path, *WRITERS[name]) == 0


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The samples, the stored cases, and mutants, whose lengths and counts go to the extremes."""
    folder = tmp_path_factory.mktemp("inputs") / "made"
    results(REFERENCE, folder, "impfuzz", "mutate", "--count", 1000, "-o", ".")
    return sorted(path for top in (CAPTURES, CASE_FILES, folder) for path in top.rglob("*")
                  if path.is_file() and path.stat().st_size < 100_000)


@pytest.mark.parametrize("form", ["-V", "-T json", "-T notation", "--report", "--extract files"])
def test_an_input_is_read_in_the_same_way(form, inputs, tmp_path):
    for name, paths in (("captures", [path for path in inputs if ".pcap" in path.name]),
                        ("others", [path for path in inputs if ".pcap" not in path.name])):
        (tmp_path / name).mkdir()
        compare(tmp_path / name, "impdump", *form.split(), "--max-size", "1M",
                "--conversion-time", 0, *paths)
