"""Release 0.1.0 itself, built from git: its programs run on this library, and what it writes opens."""
import json
import os
import subprocess

import pytest

import old_release
from bags import DESTINATION, integer, lst, ref, tag, text
from mpm import FAR, ask, cancel, connect, dead_hop, next_hop, queued, serving, to
from programs import BUILD, CAPTURES, ENVIRONMENT, contents, impdump, impgen, tool
from servers import wait_until

pytestmark = pytest.mark.skipif(not old_release.has_history(), reason="git's history is absent")


@pytest.fixture(scope="module")
def old():
    return old_release.build("impdump", "impgen", "impfuzz", "decode", "encode", quick=True)


def run(*command, data=b"", **settings):
    return subprocess.run(list(map(str, command)), input=data, capture_output=True, timeout=300,
                          env={**ENVIRONMENT, **settings})


def output_of(*command, **options):
    done = run(*command, **options)
    assert done.returncode in (0, 1) and done.stdout, done.stderr.decode()
    return done.stdout


def check_examples(old, folder, **settings):
    """The programs in the folder do what they did with their own library."""
    bags = [path.read_bytes() for path in sorted(CAPTURES.glob("*.imp"))]
    bags += [output_of(old / "bin/impgen", "random", "--count", 100), bags[1][:-9]]
    statuses = set()
    for name, data in [("encode", b""), *(("decode", bag) for bag in bags)]:
        then, now = run(old / "examples" / name, data=data), run(folder / name, data=data, **settings)
        assert (now.returncode, now.stdout) == (then.returncode, then.stdout), now.stderr.decode()
        statuses.add(now.returncode)
    assert statuses == {0, 1}


def test_its_examples_run_on_this_shared_library(old):
    settings = {"LD_LIBRARY_PATH": str(BUILD / "libelem"), "LD_BIND_NOW": "1"}
    for name in ("decode", "encode"):
        assert os.fsencode(BUILD / "libelem/libelem.so.0") in output_of("ldd", old / "examples" / name,
                                                                        **settings)
    check_examples(old, old / "examples", **settings)


def test_its_examples_link_with_this_archive(old, tmp_path):
    libraries = output_of("pkg-config", "--libs", "glib-2.0", "zlib", "libdeflate").decode().split()
    for name in ("decode", "encode"):
        compiled, = old.glob(f"examples/**/{name}.c.o")
        subprocess.run(["cc", compiled, BUILD / "libelem/libelem.a", *libraries, "-o", tmp_path / name],
                       check=True)
    check_examples(old, tmp_path)


@pytest.fixture(scope="module")
def written(old, tmp_path_factory):
    """Its catalogue, less the large cases, with its samples and random bags."""
    folder = tmp_path_factory.mktemp("written")
    assert run(old / "bin/impgen", "case", "--all", folder).returncode == 0
    (folder / "random.imp").write_bytes(output_of(old / "bin/impgen", "random", "--count", 20))
    paths = [*folder.iterdir(), *old_release.SOURCE.glob("captures/*.*")]
    return sorted(path for path in paths
                  if path.suffix not in (".json", ".md") and path.stat().st_size < 100_000)


@pytest.mark.parametrize("form", ["notation", "json"])
def test_what_it_dumps_builds_the_same_octets(old, written, form):
    """All that it could build again itself."""
    different, count = [], 0
    for path in written:
        dump = run(old / "bin/impdump", "-T", form, path).stdout
        then = run(old / "bin/impgen", "build", data=dump)
        if then.returncode == 0 and then.stdout:
            count += 1
            different += [path.name] * (tool("impgen", "build", data=dump).stdout != then.stdout)
    assert different == [] and count > 50


def deliveries(truth):
    found = json.loads(truth)
    return ([item.get("delivered_to") for item in found["transactions"]],
            sorted(item["to"] for item in found["deliveries"]),
            [sorted(item["hosts"]) for item in found["articles"]])


def test_its_scenarios_end_as_they_did(old, tmp_path):
    scenarios = sorted(old_release.SOURCE.glob("scenarios/*.ini"))
    assert len(scenarios) == 7
    for path in scenarios:
        then = output_of(old / "bin/impgen", "simulate", path, "-w", tmp_path / "then")
        assert deliveries(impgen("simulate", path, "-w", tmp_path / "now")) == deliveries(then), path.name
        assert impdump("-T", "summary", tmp_path / "then", status=0).text


def test_its_findings_are_kept_and_shrunk(old, tmp_path):
    findings = tmp_path / "findings"
    command = ["--", "sh", "-c", '! grep -q TRACE "$0" || kill -ABRT $$', "@@"]
    arguments = ["run", "--runs", 10, "-o", findings, CAPTURES / "example2-a.imp", *command]
    assert run(old / "bin/impfuzz", *arguments).returncode == 1
    finding, = findings.iterdir()
    before = contents(finding)
    tool("impfuzz", *arguments, status=1)
    assert list(findings.iterdir()) == [finding] and contents(finding) == before
    tool("impfuzz", "minimize", "-o", tmp_path / "small", finding / "input", *command, status=0)
    assert (tmp_path / "small").read_bytes() == b"TRACE"


def test_its_spool_is_taken_over(old, tmp_path):
    """What waited is sent, what was cancelled is not, and nothing is delivered twice."""
    shared = lst(tag(7) + integer(1), ref(7), bits=3)
    local = lst(to(1), to(2, doc=shared, bits=3), to(3, "Linda", doc=text("Kept")), bits=3)
    with dead_hop() as at, serving(tmp_path, DESTINATION, "--route", f"*={at}", build=old) as server:
        assert [row[2] for row in ask(server, local)] == ["0"] * 3
        with connect(server) as link:
            link.sendall(lst(*(to(number, address=FAR) for number in (4, 5, 6))))
            wait_until(lambda: queued(tmp_path))
            assert ask(server, lst(cancel(7, 6))) == [["CANCELED", "6", "0"]]
    taken_by_cohen = list((tmp_path / "Cohen").iterdir())
    assert len(taken_by_cohen) == 2 and queued(tmp_path)
    for path in taken_by_cohen:
        path.unlink()
    with next_hop() as (taken, at), serving(tmp_path, DESTINATION, "--route", f"*={at}") as server:
        assert [row[2] for row in ask(server, local)] == ["0"] * 3
        wait_until(lambda: len(taken) >= 2 and not queued(tmp_path))
    assert sorted(taken) == [4, 5]
    assert contents(tmp_path / "Cohen") == [] and contents(tmp_path / "Linda") == [b"Kept"]
