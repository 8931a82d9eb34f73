"""The scripts that judge the project: they must be able to fail."""
import subprocess
import sys

import pytest

from programs import ROOT


def script(name, *arguments):
    return subprocess.run([sys.executable, ROOT / "scripts" / name, *arguments], capture_output=True,
                          text=True)


@pytest.mark.parametrize("path, header, allowed", [
    ("libelem/src/imp/a.c", "track/tracker.h", True),
    ("libelem/src/imp/a.c", "node/parcel.h", False),
    ("libelem/src/api/a.c", "node/parcel.h", False),
    ("libelem/src/track/a.h", "pmul/pdu.h", False),
    ("libelem/src/node/a.c", "lib/cli/cli.h", False),
    ("libelem/src/imp/a.c", "../node/parcel.h", False),
    ("tools/impgen/serve/a.c", "node/parcel.h", True),
    ("tools/impgen/serve/a.c", "impdump/session.h", False),
    ("tools/lib/capture/a.c", "impdump/session.h", False),
    ("tools/lib/cli/a.c", "lib/capture/ip.h", False),
    ("tools/stray/a.c", "base/text.h", False),
])
def test_the_layer_check(path, header, allowed, tmp_path):
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_text(f'#include "{header}"\n')
    done = script("check_layers.py", tmp_path)
    assert (done.returncode == 0, path in done.stderr) == (allowed, not allowed)


CASES = "<testcase/><testcase/><testcase><skipped/></testcase>"


@pytest.mark.parametrize("files, line", [
    ({"ctest": '<testcase name="a"/><testcase name="b"/>', "b": CASES}, "3 passed, 0 failed, 1 skipped"),
    ({"ctest": '<testcase name="b"><failure/></testcase>', "b": CASES}, "2 passed, 1 failed, 1 skipped"),
    ({"ctest": '<testcase name="b"><failure/></testcase>', "b": "<testcase><error/></testcase>" * 2},
     "0 passed, 2 failed, 0 skipped"),
    ({"ctest": '<testcase name="a" status="notrun"><skipped/></testcase>'}, "0 passed, 1 failed, 0 skipped"),
    ({}, "0 passed, 1 failed, 0 skipped"),
])
def test_the_totals(files, line, tmp_path):
    (tmp_path / "results").mkdir()
    for name, cases in files.items():
        (tmp_path / f"results/{name}.xml").write_text(f"<testsuite>{cases}</testsuite>")
    done = script("test_totals.py", tmp_path)
    assert (done.stdout, done.returncode) == (line + "\n", int(" 0 failed" not in line))
