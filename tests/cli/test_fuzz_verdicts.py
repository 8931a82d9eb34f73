"""impfuzz run passes only what it has tested."""
import re
import subprocess

import pytest

from bags import deliver, lst
from fuzzing import PYTHON, causes, facts, impfuzz, junit
from programs import CASE_FILES, contents

# It knows the seed by its size, and refuses or fails on the rest.
DECODER = """import sys
class Malformed(Exception): pass
def read_count(data):
    return data[len(data)]
data = open(sys.argv[1], "rb").read()
if len(data) > %d:
    read_count(data)
elif len(data) < %d:
    try:
        read_count(data)
    except IndexError:
        raise Malformed("too short")
""" % (len(lst(deliver())), len(lst(deliver())))


@pytest.fixture
def run(tmp_path):
    def with_one_seed(*arguments, status):
        done = impfuzz("run", "--timeout", 60, "-o", tmp_path / "out", "--junit", tmp_path / "xml",
                       tmp_path / "seed", *arguments, status=status)
        done.causes = causes(tmp_path / "out")
        done.tests = junit(tmp_path / "xml")
        return done

    (tmp_path / "seed").write_bytes(lst(deliver()))
    (tmp_path / "decoder.py").write_text(DECODER)
    return with_one_seed


@pytest.mark.parametrize("source, shown", [(None, "can't open file"), ("import mistyped", "No module named"),
                                           ("def (", "SyntaxError")])
@pytest.mark.parametrize("options", [[], ["--compare"]], ids=["alone", "compared"])
def test_a_command_that_never_ran_does_not_pass(source, shown, options, run, tmp_path):
    if source:
        (tmp_path / "mistyped_too.py").write_text(source)
    done = run(*options, "--", *PYTHON, tmp_path / "mistyped_too.py", "@@", status=2)
    assert shown in done.errors and "failures: 0" not in done.errors
    assert done.tests == {"run": "error"} and not done.causes


def test_force_goes_on_and_tallies(run):
    done = run("--force", "--runs", 4, "--", "sh", "-c", "exit 3", status=0)
    assert "status 3: 4\n" in done.errors and "accepted 0 of 4 mutants" in done.errors
    assert done.tests == {"run": "passed"}


def test_faulty_seeds_alone_prove_nothing(run, tmp_path):
    (tmp_path / "seed").write_bytes(lst(deliver(), more=1))
    assert "no seed is valid" in run("--runs", 3, "--", "false", status=2).errors


def test_a_command_that_refuses_nothing_is_pointed_out(run):
    assert "refused nothing" in run("--runs", 3, "--", "cat", status=0).errors
    assert "refused nothing" not in run("--runs", 0, "--", "cat", status=0).errors


@pytest.mark.parametrize("command", [["echo", "usage: decoder FILE"], ["sh", "-c", "wc -c", "@@"],
                                     ["sh", "-c", "./mistyped @@ | cat"]], ids=["usage", "stdin", "pipe"])
def test_a_command_that_reads_no_input_does_not_pass(command, run):
    done = run("--runs", 1, "--", *command, status=2)
    assert "without reading its input" in done.errors and done.tests == {"run": "error"}
    assert "not seen to read" in run("--force", "--runs", 1, "--", *command, status=0).errors


@pytest.mark.parametrize("script, is_seen", [("cksum", True), ("cksum @@", True), ("cksum /dev/stdin", True),
                                             ("echo opened <@@", True), ("test -s @@", False)])
def test_the_ways_to_read_an_input(script, is_seen, run):
    assert ("not seen to read" not in run("--runs", 1, "--", "sh", "-c", script, status=0).errors) == is_seen


def test_a_seed_that_fails_is_a_finding_of_its_own(run, tmp_path):
    (tmp_path / "longer").write_bytes(lst(deliver(1), deliver(2)))
    done = run(tmp_path / "longer", "--runs", 0, "--", *PYTHON, tmp_path / "decoder.py", "@@", status=1)
    [finding] = done.causes.values()
    assert "on the unmutated seed longer" in done.text
    assert (facts(finding)["unmutated"], facts(finding)["lineage"]) == (True, "longer")


def test_an_input_that_shrank_to_nothing_is_tried_as_a_seed(run, tmp_path):
    (tmp_path / "small").write_bytes(b"")
    done = run(tmp_path / "small", "--runs", 0, "--", "sh", "-c", "grep -q . || kill -ABRT $$", status=1)
    assert "on the unmutated seed small" in done.text
    done = run(tmp_path / "small", "--", "sh", "-c", "! grep -q .", status=2)
    assert "accepts no valid seed" in done.errors


def test_a_seed_of_another_kind_is_not_dropped_in_silence(run, tmp_path):
    (tmp_path / "mail").write_bytes(b"<a@b>\r\n<c@d>\r\n\r\n")
    done = run(tmp_path / "mail", "--kind", "imp", "--runs", 0, "--", "cat", status=0)
    assert "mail: --kind leaves out 1 of 1 files" in done.errors


@pytest.mark.parametrize("allowed, expected", [
    ([], {"IndexError in read_count (decoder.py:4)", "Malformed in <module> (decoder.py:12)"}),
    (["Malformed"], {"IndexError in read_count (decoder.py:4)"}),
    (["Malformed", "IndexError"], set()),
    (["Malformed", "Error"], {"IndexError in read_count (decoder.py:4)"}),
])
def test_a_traceback_does_not_pass(allowed, expected, run, tmp_path):
    command = [*PYTHON, tmp_path / "decoder.py"]
    done = run("--runs", 16, *(f"--allow-exception={name}" for name in allowed), "--", *command, "@@",
               status=int(bool(expected)))
    assert set(done.causes) == expected
    assert done.tests == (dict.fromkeys(expected, "failure") or {"run": "passed"})
    if not allowed:
        impfuzz("mutate", "--count", 16, "-o", tmp_path / "mutants", tmp_path / "seed")
        failing = sum(len(data) != len(lst(deliver())) for data in contents(tmp_path / "mutants"))
        assert f"failures: {failing}," in done.errors and f"status 1: {failing}" in done.errors
        assert f"accepted {16 - failing} of 16 mutants" in done.errors
    for finding in done.causes.values():
        assert b"Traceback" in subprocess.run(["sh", finding / "reproduce.sh"], capture_output=True).stderr


@pytest.mark.parametrize("report, kind, cause", [
    ("go-index", "runtime error", "runtime error in main.(*reader).take (d.go:10)"),
    ("go-library", "panic", "panic in main.main (d.go:17)"),
    ("java-library", "BufferUnderflowException",
     "java.nio.BufferUnderflowException in Decoder.readCount (Decoder.java:3)"),
    ("java-cause", "Malformed", "Decoder$Malformed in Decoder.main (Decoder.java:6)"),
    ("node-library", "RangeError", "RangeError in readCount (decoder.js:1)"),
    ("node-string", "throw", "throw without a stack"),
    ("rust", "panic", "panic in decoder.rs:1"),
])
def test_the_reports_of_other_runtimes(report, kind, cause, run):
    command = ["--runs", 0, "--", "sh", "-c", 'cat "$0" >&2; cksum', CASE_FILES / f"exceptions/{report}.txt"]
    assert not run("--allow-exception", kind, *command, status=0).causes
    assert list(run(*command, status=1).causes) == [cause]


@pytest.mark.parametrize("options, script, expected", [
    (["--fail-on-exit", "2,70-78"], "exit 75", ["exit status 75"]),
    (["--fail-on-exit", "2,70-78"], "exit 79", []),
    (["--fail-on-output", "^BUG:"], r"printf 'a\r\n\033[31mBUG\033[0m: <&\377\n'",
     ["the output matches ^BUG:"]),
    (["--fail-on-output", "^BUG:"], "echo no BUG: here", []),
    ([], "sh -c 'kill -SEGV $$'; exit $?", ["exit status 139, as a shell gives after SIGSEGV"]),
    ([], "sh -c 'kill -SEGV $$' | cat", ["a shell reports SIGSEGV"]),
    ([], """bash -c 'sh -c "kill -BUS \\$\\$" || exit 1'""", ["a shell reports SIGBUS"]),
    ([], "echo Subject: Segmentation fault", []),
])
def test_other_failures(options, script, expected, run):
    done = run("--force", "--runs", 1, *options, "--", "sh", "-c", script, status=len(expected))
    assert list(done.causes) == expected


def test_a_report_at_the_end_of_a_large_pipe_is_seen(run):
    script = ("import fcntl, os; fcntl.fcntl(1, fcntl.F_SETPIPE_SZ, 1 << 20); "
              "os.write(1, b'.' * 1000000 + b'BUG'); os._exit(0)")
    done = run("--force", "--runs", 5, "--fail-on-output", "BUG", "--", *PYTHON, "-c", script, status=1)
    assert "failures: 6," in done.errors


@pytest.mark.parametrize("wrong", [["--fail-on-exit", "7-3"], ["--fail-on-exit", "256"],
                                   ["--fail-on-exit", ""], ["--fail-on-output", "("], ["--time", "soon"],
                                   ["--layer", "element"]], ids=" ".join)
def test_misuse_leaves_no_older_pass(wrong, run):
    run("--runs", 0, "--", "true", status=0)
    done = run(*wrong, "--", "true", status=2)
    assert wrong[0] in done.errors and list(done.tests.values()) == ["error"]


def test_time_ends_a_run_that_has_no_count(run):
    done = run("--time", 1, "--", "sleep", 0.05, status=None)
    assert re.search(r"[1-9]\d* runs, |no mutant was run", done.errors)
    assert "no mutant was run" in run("--time", 0.01, "--", "sleep", 0.05, status=2).errors
