"""
Runs the manual's commands, page by page, in a folder that looks like a checkout.

An indented command after "$ " runs on a terminal of 80 columns, and must print what is shown, where "..."
stands for anything. One without a prompt must succeed. One that ends in "&" is a server, which runs until
the page ends. A command that is only named in a sentence must exist, with its flags.
"""
import contextlib
import functools
import json
import os
import re
import shlex
import shutil
import subprocess

import pytest

from programs import BUILD, ENVIRONMENT, ROOT, impgen, on_terminal, read_line, tool
from servers import free_port

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
NOTATION, COOKBOOK = ROOT / "docs/notation.md", ROOT / "docs/cookbook.md"
BLOCK = re.compile(r"(?<=\n\n)    .*\n(?:\n*    .*\n)*")
SESSION = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
COMMAND = re.compile(r"^(?:.*\\\n)*.+", re.MULTILINE)
RECIPE = re.compile(r"^\| (.*\?) \| (.*) \| `(impdump .*)` \|$", re.MULTILINE)
NOT_RUN = (
    "./dev ",             # It builds, and runs this test. "./dev fresh" runs the README's two.
    "sudo apt install ",  # It changes the machine.
    "cc examples/",       # It needs an installed library: see test_install.py.
    "afl-fuzz ",          # It needs AFL++ and the reader's own decoder, and never ends.
)


def blocks(page):
    text = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)
    return [re.sub(r"^    ", "", block, flags=re.MULTILINE) for block in BLOCK.findall(text)]


def steps(page):
    """Each command, with what it prints or None. Ports on loopback are replaced by free ones."""
    port_for = functools.cache(lambda _: free_port())
    for block in blocks(page):
        block = re.sub(r"(?<=127\.0\.0\.1:)\d+", lambda port: str(port_for(port[0])), block)
        if block.startswith("$ "):
            yield from SESSION.findall(block)
        else:
            yield from ((command, None) for command in COMMAND.findall(block)
                        if not command.startswith(NOT_RUN))


class Checkout:
    """A folder that looks like a checkout in which elem is installed."""

    def __init__(self, folder):
        for name in ("captures", "examples", "plugin", "scenarios"):
            (folder / name).symlink_to(ROOT / name)
        (folder / "build").mkdir()
        (folder / "build/release").symlink_to(BUILD)
        tshark = folder / "build/tshark"
        tshark.write_text(
            f'#!/bin/sh\nexec "{ROOT}/scripts/with-plugin" "{BUILD}" {shutil.which("tshark")} "$@"\n')
        tshark.chmod(0o755)
        self.folder = folder
        self.options = dict(cwd=folder, env=dict(ENVIRONMENT, HOME=str(folder), NO_COLOR="1",
                                                 PATH=f"{folder}/build:{BUILD}/bin:{os.environ['PATH']}"))

    def run(self, command, statuses=(0,)):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, timeout=300, **self.options)
        assert done.returncode in statuses, f"{command}\n{done.stderr}"
        return done.stdout

    def screen(self, command):
        text = on_terminal(["bash", "-c", command], **self.options)
        # GNU parallel, and the lscpu that it runs, complain where they cannot count the cores.
        return "".join(line.expandtabs().rstrip() + "\n" for line in text.splitlines()
                       if not line.startswith(("parallel: Warning:", "lscpu:")))

    @contextlib.contextmanager
    def server(self, command):
        """Gives its first line, which says that it listens."""
        with subprocess.Popen(shlex.split(command), stderr=subprocess.PIPE, **self.options) as process:
            try:
                yield read_line(process.stderr)
            finally:
                process.terminate()

    def follow(self, page):
        with contextlib.ExitStack() as servers:
            for command, shown in steps(page):
                if shown is None:
                    assert not command.endswith("&"), "a server needs a prompt, and its first line"
                    self.run(command)
                    continue
                found = (servers.enter_context(self.server(command[:-1])) if command.endswith("&")
                         else self.screen(command))
                parts = re.split(r"^\.\.\.\n|\.\.\.", shown, flags=re.MULTILINE)
                assert re.fullmatch(".*".join(map(re.escape, parts)), found, re.DOTALL), \
                    f"$ {command}\n{found}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page) and page != NOTATION],
                         ids=lambda page: page.name)
def test_the_commands_do_what_is_shown(page, tmp_path):
    Checkout(tmp_path).follow(page)


@pytest.mark.parametrize("text", blocks(NOTATION), ids=lambda text: text.split()[0])
def test_the_notation_builds(text):
    assert impgen("build", data=text.encode())


@pytest.fixture(scope="module")
def kitchen(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("cookbook"))
    checkout.follow(COOKBOOK)
    return checkout


def test_no_recipe_is_overlooked():
    text = COOKBOOK.read_text()
    assert len(RECIPE.findall(text)) == len(re.findall(r"^\| (?!Question|---)", text, re.MULTILINE)) > 0


@pytest.mark.parametrize("wireshark, command", [pytest.param(*cells, id=question) for question, *cells
                                                in RECIPE.findall(COOKBOOK.read_text())])
def test_a_recipe_gives_an_answer_both_ways(kitchen, wireshark, command):
    printed = kitchen.run(command, statuses=(0, 1))
    written = re.search(r"(?:>|-w) (\w+\.\w+)", command)
    assert (kitchen.folder / written[1]).stat().st_size if written else printed.strip()

    capture = re.search(r"\S+\.pcap\b", command)[0]
    asked = re.search(r"`(.*?)`", wireshark)[1]
    if asked.startswith("-"):
        printed = kitchen.run(f"tshark -2 -q -r {capture} {asked}")
        exported = re.match(r"--export-objects \w+,(\w+)", asked)
        assert list((kitchen.folder / exported[1]).iterdir()) if exported else re.search("[1-9]", printed)
        return
    chosen = f"-r {capture} -Y {shlex.quote(asked)}"
    theirs = set(map(int, kitchen.run(f"tshark -2 {chosen} -T fields -e frame.number").split()))
    records = kitchen.run(f"impdump {chosen} -T json", statuses=(0, 1)).splitlines()
    ours = {json.loads(record)["frame"]["number"] for record in records}
    assert ours and ours == theirs
    assert " -Y " not in command or asked in shlex.split(command)


@functools.cache
def help_of(*words):
    return tool(*words, "--help", status=0).stdout.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_in_sentences_exist(page):
    text = page.read_text()
    for name, verb, rest in re.findall(r"`(impgen|impfuzz) ([a-z]\w*)([^`|]*)", text):
        assert set(re.findall(r"(?<= )--?\w[\w-]*", rest)) <= set(re.split(r"[\s,=]", help_of(name, verb)))
    for rest in re.findall(r"`impdump( [^`|]*)", text):
        assert set(re.findall(r"(?<= )--?\w[\w-]*", rest)) <= set(re.split(r"[\s,=]", help_of("impdump")))
    for verb in re.findall(r"\./dev ([\w-]+)", text):
        assert re.search(rf"^  {verb}\b", (ROOT / "dev").read_text(), re.MULTILINE), verb


def test_the_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            assert not anchor or anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-"))
                                            for title in re.findall(r"^#+ (.*)", path.read_text(),
                                                                    re.MULTILINE)], (page.name, anchor)
