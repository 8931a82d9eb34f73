"""The installed tree, and programs that are built against it."""
import os
import re
import subprocess

import pytest

from interface import choices, defined_in
from programs import BUILD, CAPTURES, ENVIRONMENT, ROOT, fields, raised


def run(*command, data=b"", status=0, **settings):
    done = subprocess.run(command, input=data, capture_output=True, env={**ENVIRONMENT, **settings})
    assert done.returncode == status, done.stderr.decode()
    return done


def install(stage, prefix):
    run("cmake", "--install", BUILD, "--prefix", prefix, DESTDIR=str(stage))
    return stage / prefix[1:]


def only(folder, name):
    path, = folder.rglob(name)
    return path


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    return install(tmp_path_factory.mktemp("stage"), "/opt/elem")


def test_nothing_leaves_the_prefix(prefix):
    assert [path.name for path in prefix.parents[1].iterdir()] == ["opt"]
    assert b"Weather" in run(prefix / "bin/impdump", prefix / "share/elem/captures/three-mails.pcap").stdout


def test_the_usual_prefix_gets_links_in_wiresharks_folders(tmp_path):
    plugin = only(install(tmp_path, "/usr/local"), "elem.so")
    folder = run("pkg-config", "--variable=plugindir", "wireshark").stdout.decode().strip()
    assert os.readlink(f"{tmp_path}{folder}/epan/elem.so") == f"/{plugin.relative_to(tmp_path)}"
    assert os.readlink(tmp_path / "usr/share/wireshark/profiles/elem") == \
        "/usr/local/share/wireshark/profiles/elem"


def test_only_public_functions_are_exported(prefix):
    headers = "".join(path.read_text() for path in prefix.glob("include/elem/*.h"))
    public = set(re.findall(r"^ELEM_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    archived = {name for name in defined_in(only(prefix, "libelem.a"))
                if not name.startswith("elem_private_")}
    assert defined_in(only(prefix, "libelem.so.0"), "--dynamic") == public == archived


def check_examples(folder, **settings):
    bag = run(folder / "encode", **settings).stdout
    assert raised(bag) == set() and fields(bag, "imp.operation", "imp.mailbox.user") == [["PROBE", "Cohen"]]
    assert run(folder / "decode", data=(CAPTURES / "example2-a.imp").read_bytes(),
               **settings).stdout == b"DELIVER 37 to Cohen@ISIB\n"
    assert b"imp.elem.truncated" in run(folder / "decode", data=bag[:-9], status=1, **settings).stdout
    assert run(folder / "mule", "<>", "<b@y>", data=b"A: b\n", **settings).stdout.count(b"# PDU") == 2


def test_the_examples_build_with_pkg_config(prefix, tmp_path):
    description = only(prefix, "elem.pc")
    flags = run("pkg-config", "--cflags", "--libs", "elem",
                PKG_CONFIG_PATH=str(description.parent)).stdout.split()
    for name in ("decode", "encode", "mule"):
        run("cc", "-std=c99", "-Wall", "-Werror", ROOT / f"examples/{name}.c", *flags, "-o", tmp_path / name)
    check_examples(tmp_path, LD_LIBRARY_PATH=str(description.parents[1]))


@pytest.mark.parametrize("library", ["elem::elem", "elem::static"])
def test_the_examples_build_with_cmake(prefix, library, tmp_path):
    run("cmake", "-G", "Ninja", "-S", ROOT / "examples", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}",
        f"-DELEM_LIBRARY={library}")
    run("cmake", "--build", tmp_path)
    check_examples(tmp_path)
    assert (b"libelem.so.0" in run("readelf", "-d", tmp_path / "decode").stdout) == (library == "elem::elem")


def test_the_build_needs_no_wireshark(tmp_path):
    hiding = tmp_path / "pkg-config"
    hiding.write_text('#!/bin/sh\ncase "$*" in *wireshark*) exit 1 ;; esac\nexec pkg-config "$@"\n')
    hiding.chmod(0o755)
    done = run("cmake", "-G", "Ninja", "-S", ROOT, "-B", tmp_path / "build", PKG_CONFIG=str(hiding))
    commands = run("ninja", "-C", tmp_path / "build", "-t", "commands").stdout
    assert b"plugin is not built" in done.stderr
    assert b"bin/impdump" in commands and b"wireshark" not in commands


@pytest.mark.parametrize("name, flag",
                         [("impdump", b"--report"), ("impgen", b"--spool"), ("impfuzz", b"--runs")])
def test_a_man_page(prefix, name, flag):
    done = run("groff", "-ww", "-man", "-Tascii", "-P-cbou", prefix / f"share/man/man1/{name}.1")
    assert done.stderr == b"" and flag in done.stdout


COMPLETIONS = [("impdump -e mule.mt_", "mule.mt_priority"), ("impdump --expl", "--explain"),
               ("impdump -T su", "summary"), ("impgen sim", "simulate"), ("impgen serve --sp", "--spool"),
               ("impgen case share-loop-to", "share-loop-to-bag"), ("impfuzz run -m batch-", "batch-count"),
               ("impfuzz conf", "conform"), ("impfuzz run --allow", "--allow-exception"),
               ("impgen x", "x400"), ("impgen x400 --1", "--1984")]


def completions(prefix, *words):
    """What bash completes, and what zsh is offered to pick among."""
    path = f"{prefix}/bin:{os.environ['PATH']}"
    bash = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _elem "$1"; echo "${COMPREPLY[@]}"'
    zsh = ('_describe() { print -l -- ${${(P)2}%%:*} }; words=("$@"); CURRENT=$#; PREFIX=$words[-1]; '
           'service=$1\n'
           f"complete() {{ . {prefix}/share/zsh/site-functions/_elem }}; complete")
    return [run(*shell, *words, PATH=path).stdout.decode().split() for shell in (
        ["bash", "-c", bash, prefix / "share/bash-completion/completions/impdump"],
        ["zsh", "-fc", zsh, "zsh"])]


@pytest.mark.parametrize("line, word", COMPLETIONS)
def test_completion(prefix, line, word):
    bash, zsh = completions(prefix, *line.split())
    assert bash == [word] and word in zsh


def test_completion_offers_each_choice(prefix):
    for name, flag, words in choices():
        assert [set(offered) for offered in completions(prefix, name, flag, "")] == [set(words)] * 2


def test_install_plugin_says_whether_it_loads(tmp_path):
    script = ROOT / "scripts/install-plugin"
    as_user = [ROOT / "scripts/with-plugin", BUILD, "env", "-u", "WIRESHARK_PLUGIN_DIR"]
    assert f" loads {tmp_path}/" in run(*as_user, script, BUILD, HOME=str(tmp_path)).stdout.decode()
    assert b"none is built for" in run(*as_user, script, tmp_path, HOME=str(tmp_path), status=1).stderr
    broken = tmp_path / "broken" / only(BUILD / "plugins", "elem.so").relative_to(BUILD)
    broken.parent.mkdir(parents=True)
    broken.write_bytes(b"no library")
    assert b"refused" in run(*as_user, script, tmp_path / "broken", HOME=str(tmp_path), status=1).stderr
