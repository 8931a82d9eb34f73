"""Running impfuzz, and reading what it leaves."""
import json
import sys
from xml.etree import ElementTree

from programs import tool

# Without site-packages, Python starts in half the time.
PYTHON = [sys.executable, "-S", "-B"]


def impfuzz(*arguments, status=0):
    done = tool("impfuzz", *arguments, status=status)
    done.text = done.stdout.decode(errors="replace")
    return done


def facts(finding):
    return json.loads((finding / "finding.json").read_text())


def causes(folder):
    return {facts(path.parent)["cause"]: path.parent for path in folder.glob("*/finding.json")}


def junit(path):
    """The name of each test with "failure", "error" or "passed", once the totals are seen to agree."""
    suite = ElementTree.parse(path).getroot()
    results = [(case.get("name"), case[0].tag.replace("system-out", "passed")) for case in suite]
    kinds = [kind for _, kind in results]
    assert [int(suite.get(key)) for key in ("tests", "failures", "errors")] == [
        len(kinds), kinds.count("failure"), kinds.count("error")]
    return dict(results)
