"""
Usage: test_totals.py BUILD-FOLDER... Prints one line of totals, and fails unless all went well.

Each folder has results/ctest.xml. A CTest test that ran pytest counts as the cases in results/NAME.xml.
"""
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    # CTest also calls it skipped when it could not start a test.
    if case.get("status") == "notrun" or any(child.tag in ("failure", "error") for child in case):
        return "failed"
    return "passed" if case.find("skipped") is None else "skipped"


def count(results: Path) -> Counter[str]:
    if not (results / "ctest.xml").exists():
        print(f"{results.parent}: its tests never ran", file=sys.stderr)
        return Counter(failed=1)
    totals: Counter[str] = Counter()
    for test in ElementTree.parse(results / "ctest.xml").iter("testcase"):
        details = results / f"{test.get('name')}.xml"
        cases = Counter(map(outcome, ElementTree.parse(details).iter("testcase") if details.exists()
                            else [test]))
        # pytest itself can fail, without a case that does.
        cases["failed"] = max(cases["failed"], outcome(test) == "failed")
        totals += cases
    return totals


if __name__ == "__main__":
    total = sum((count(Path(folder) / "results") for folder in sys.argv[1:]), Counter[str]())
    print(f"{total['passed']} passed, {total['failed']:d} failed, {total['skipped']} skipped")
    sys.exit(total["failed"] > 0 or total["passed"] == 0)
