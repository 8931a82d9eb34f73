"""impfuzz, and libelem under it."""
import os
import signal
import subprocess
import sys
import time

import pytest

from bags import deliver, lst
from fuzzing import causes, impfuzz
from mails import cdt, payload
from programs import (BUILD, ENVIRONMENT, ROOT, contents, impdump, impgen, json_lines,
                      tool)

MUTATORS = [line.split()[0] for line in tool("impfuzz", "mutate", "--list").stdout.decode().splitlines()]
FRAMING = {"imp.elem.bad_count", "imp.elem.bad_item_count", "imp.elem.truncated", "imp.elem.overrun",
           "mule.cdt.malformed", "mule.cdt.bad_zlib", "mule.pdu.bad_checksum", "imp.share.wrong_bits"}
PLANTED = BUILD / "fuzz/planted"


def test_a_seed_gives_the_same_files(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        impfuzz("mutate", "--seed", seed, "--count", 50, "-o", tmp_path / name)
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c")
    assert len(set(contents(tmp_path / "a"))) == 50


@pytest.mark.parametrize("mutator", MUTATORS)
def test_each_mutator_can_be_chosen_and_traced(mutator, tmp_path):
    impfuzz("mutate", "-m", mutator, "--count", 3, "-o", tmp_path)
    assert [f"+{mutator}@" in path.name for path in tmp_path.iterdir()] == [True] * 3


@pytest.mark.parametrize("mutators, seed", [
    (["elem-string", "elem-nest", "elem-delete", "share-link", "msg-*"], lst(deliver(1), deliver(2))),
    (["envelope-*", "text-field", "ber-form"], cdt(payload())),
], ids=["bags", "mail"])
def test_what_is_around_a_change_is_mended(mutators, seed, tmp_path):
    (tmp_path / "seed").write_bytes(seed)
    impfuzz("mutate", *(f"--mutator={name}" for name in mutators), "--count", 200, "-o", tmp_path / "out",
            tmp_path / "seed")
    found = {item["name"] for line in json_lines("--check", *(tmp_path / "out").iterdir())
             for item in line["diagnostics"]}
    assert len(found) >= 5 and not found & FRAMING


def test_libelem_survives(tmp_path):
    done = impfuzz("run", "--seed", 759, "--runs", 6000, "--depth", 3, "--timeout", 30, "-o", tmp_path)
    assert "6000 runs" in done.errors and list(tmp_path.iterdir()) == []


def test_every_form_of_output_survives_and_text_stays_text(tmp_path):
    impfuzz("mutate", "--count", 400, "--depth", 2, "-o", tmp_path / "in")
    for name in ("hostile-text", "envelope-hostile-text"):
        impgen("case", name, "-o", tmp_path / "in" / name)
    inputs = sorted((tmp_path / "in").iterdir())
    for form in ("-V", "-T summary", "-T json", "-T notation", "-T dot", "--check", "--report",
                 "--report -T json", "-e imp.mailbox.user -e imp.elem.text -e imf.subject -e imf.message_id "
                 "-e mule.envid", f"--extract {tmp_path}/a/b/out"):
        done = impdump(*form.split(), *inputs)
        shown = set(done.text + done.errors) - set("\n\t")
        assert not [c for c in shown if c < " " or "\x7f" <= c <= "\x9f" or c == "\u202e"], form
        assert "%n" in done.text or form == "--check", form
    assert json_lines(*inputs)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "in"]
    assert {path.parent for path in (tmp_path / "a").rglob("*.*")} == {tmp_path / "a/b/out"}


@pytest.mark.parametrize("build", ["sanitized", pytest.param("with the plugin", marks=pytest.mark.plain)])
def test_the_fuzz_targets_pass_their_seeds(build, tmp_path):
    subprocess.run([sys.executable, ROOT / "tests/fuzz/seeds.py", tmp_path], check=True)
    targets = (BUILD / "fuzz/targets").read_text().split()
    assert set(targets) | {"plugin"} == {folder.name for folder in tmp_path.iterdir()}
    for target in targets:
        seeds = list((tmp_path / target).iterdir())
        assert len(seeds) > 10, target
        subprocess.run([BUILD / f"fuzz/fuzz_{target}", *seeds], env=ENVIRONMENT, check=True)


@pytest.mark.plain
@pytest.mark.parametrize("case, options, diagnostic", [
    ("nesting-million", [], "imp.limit"), ("zlib-bomb", [], "mule.limit"),
    ("share-doubling", ["--expand"], "imp.limit"), ("count-without-data", [], "imp.elem.overrun"),
    ("share-65535-references", ["--expand"], "imp.limit"), ("envelope-endless-line", [], "mule.bad_path"),
])
def test_each_bomb_is_refused_within_a_gibibyte(case, options, diagnostic):
    assert diagnostic in impdump(*options, data=impgen("case", case), memory=2**30, status=1).text


@pytest.mark.plain
@pytest.mark.parametrize("start, options, message", [
    ("<a", "--as mule", "mule.limit"), ("Subject: ", "", "mule.limit"), ("", "--as hex", "--max-size"),
    ("", "", "cannot tell"), ("\\011\\0\\0\\0\\0\\0", "", "imp.elem.unknown_code"),
])
def test_a_line_longer_than_the_limit_is_refused_within_a_gibibyte(start, options, message):
    script = f"ulimit -v 1048576; (printf '{start}'; tr '\\0' a </dev/zero | head -c 300M) | $0 {options}"
    done = subprocess.run(["bash", "-c", script, BUILD / "bin/impdump"], capture_output=True, text=True)
    assert done.returncode in (1, 2) and message in done.stdout + done.stderr


@pytest.mark.plain
def test_it_finds_and_shrinks_planted_bugs(tmp_path):
    impfuzz("run", "--runs", 5000, "-j", 2, "--timeout", 20, "-o", tmp_path, "--", PLANTED, status=1)
    found = causes(tmp_path)
    [count] = [cause for cause in found if cause.startswith("SIGSEGV in planted+")
               and not (found[cause] / "input").read_bytes().startswith(b"\x30")]
    assert any((folder / "input").read_bytes().startswith(b"\x30") for folder in found.values())
    for cause in ("SIGSEGV stack overflow", count):
        assert subprocess.run(["sh", found[cause] / "reproduce.sh"]).returncode == -signal.SIGSEGV
        small = impfuzz("minimize", found[cause] / "input", "--", PLANTED).stdout
        assert len(small) < 64 and subprocess.run([PLANTED], input=small).returncode == -signal.SIGSEGV


REPORT = ("==1==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x$$\\n"
          "    #0 0x$$ in __interceptor_memcpy x.c:1\\n    #1 0x$$ in read_text d.c:9\\n")


@pytest.mark.parametrize("script, options, expected", [
    ("exit 3", ["--force"], []),
    ("kill -ABRT $$", [], ["SIGABRT"]),
    ("exec yes", ["--timeout", "0.1"], ["timeout"]),
    ("tail /dev/zero", ["--memory", "50M", "--timeout", "60"], ["memory limit"]),
    (f'printf "{REPORT}"; exit 1', [], ["AddressSanitizer: heap-buffer-overflow in read_text"]),
    ("test -s @@ || kill -ABRT $$", [], []),
    ("exit 0", ["--compare", "-m", "elem-count", "--kind", "imp"], None),
])
def test_what_counts_as_a_failure(script, options, expected, tmp_path):
    impfuzz("run", "--runs", 3, *options, "-o", tmp_path, "--", "sh", "-c", script,
            status=int(expected != []))
    if expected is None:
        assert all(cause.startswith("accepts what libelem refuses: imp.") for cause in causes(tmp_path))
    else:
        assert list(causes(tmp_path)) == expected


def test_impdump_agrees_with_libelem(tmp_path):
    done = impfuzz("run", "--runs", 60, "--kind", "pcap", "--timeout", 60, "--compare", "-o", tmp_path, "--",
                   BUILD / "bin/impdump", "--check", "@@")
    assert "60 runs" in done.errors


def test_an_interrupt_keeps_the_findings_and_leaves_no_child(tmp_path):
    script = "test -e first || { touch first; kill -ABRT $$; }; setsid sleep 999 & echo $! >pid; wait"
    with subprocess.Popen([BUILD / "bin/impfuzz", "run", "--timeout", "999", "-o", "out", "--", "sh", "-c",
                           script], cwd=tmp_path, env=ENVIRONMENT) as run:
        while run.poll() is None and not ((tmp_path / "pid").exists() and (tmp_path / "pid").read_text()):
            time.sleep(0.01)
        run.send_signal(signal.SIGINT)
    assert run.returncode == 1 and list(causes(tmp_path / "out")) == ["SIGABRT"]
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_an_interrupted_minimize_does_not_clear_the_command(tmp_path):
    (tmp_path / "input").write_bytes(lst())
    done = impfuzz("minimize", "--timeout", 999, tmp_path / "input", "--", "sh", "-c",
                   "kill -INT $PPID; sleep 999", status=2)
    assert done.errors == "impfuzz minimize: interrupted\n"
