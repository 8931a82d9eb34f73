"""Fails if a layer of libelem includes a header of a later layer."""
import re
import sys
from pathlib import Path

LAYERS = ["base", "codec", "report", "track", "element", "mail", "mixer", "x400", "news", "content", "imp",
          "pmul", "mule", "node", "api"]
SOURCE = Path(__file__).resolve().parents[1] / "libelem/src"


def faults() -> list[str]:
    return [f"{path}: includes {used}/, which comes after {path.parent.name}/"
            for path in sorted(SOURCE.glob("*/*.[ch]"))
            for used in re.findall(r'#include "(\w+)/', path.read_text())
            if LAYERS.index(used) > LAYERS.index(path.parent.name)]


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
