"""
Runs each command that the manual shows after "$ " on a terminal of 80 columns, and compares the output.
"..." stands for anything.
"""
import os
import re
import shutil

import pytest

from programs import BUILD, ENVIRONMENT, ROOT, on_terminal

PAGES = [ROOT / "README.md", ROOT / "SECURITY.md", *sorted(ROOT.glob("docs/*.md"))]
SESSION = re.compile(r"^    \$ ((?:.*\\\n)*.*)\n((?:\n*    (?!\$ ).*\n)*)", re.MULTILINE)


def furnish(folder):
    """Makes it look like a checkout in which elem is installed. Returns the environment."""
    for name in ("captures", "examples", "scenarios"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "build").mkdir()
    (folder / "build/release").symlink_to(BUILD)
    tshark = folder / "build/tshark"
    tshark.write_text(
        f'#!/bin/sh\nexec "{ROOT}/scripts/with-plugin" "{BUILD}" {shutil.which("tshark")} "$@"\n')
    tshark.chmod(0o755)
    return dict(ENVIRONMENT, PATH=f"{folder}/build:{BUILD}/bin:{os.environ['PATH']}", HOME=str(folder))


def output_of(command, folder, environment):
    text = on_terminal(["bash", "-c", command], cwd=folder, env=dict(environment, NO_COLOR="1"))
    # GNU parallel, and the lscpu that it runs, complain where they cannot count the cores.
    return "".join(line.expandtabs().rstrip() + "\n" for line in text.splitlines()
                   if not line.startswith(("parallel: Warning:", "lscpu:")))


@pytest.mark.parametrize("page", [page for page in PAGES if SESSION.search(page.read_text())],
                         ids=lambda page: page.name)
def test_the_commands_print_what_is_shown(page, tmp_path):
    environment = furnish(tmp_path)
    for command, shown in SESSION.findall(page.read_text()):
        found = output_of(command, tmp_path, environment)
        parts = re.split(r"^\.\.\.\n|\.\.\.", re.sub(r"^    ", "", shown, flags=re.MULTILINE),
                         flags=re.MULTILINE)
        assert re.fullmatch(".*".join(map(re.escape, parts)), found, re.DOTALL), f"$ {command}\n{found}"


def test_the_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            assert not anchor or anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-"))
                                            for title in re.findall(r"^#+ (.*)", path.read_text(),
                                                                    re.MULTILINE)]
