"""Usage: check_layers.py [ROOT]. Fails if a source file includes a header that its folder may not use."""
import re
import sys
from pathlib import Path
from typing import Iterator

# Each folder may use those before it. Only the programs may use node, so no decoder does.
LIBRARY = ["base", "codec", "report", "track", "element", "mail", "mixer", "mmhs", "x400", "news", "content",
           "imp", "pmul", "s5066", "mule", "delivery", "api", "gateway", "node"]
SHARED = ["lib/cli", "lib/capture", "lib/transmit", "lib/notation", "lib/catalogue"]
PROGRAMS = ["impdump", "impgen", "impfuzz"]


def layer_of(name: str) -> str:
    """The layer of a file that is named as in an #include."""
    parts = name.split("/")
    return "/".join(parts[:2]) if parts[0] == "lib" else parts[0]


def usable_from(layer: str) -> list[str]:
    order = LIBRARY + SHARED
    if layer in PROGRAMS:
        return [*order, layer]
    return order[:order.index(layer) + 1] if layer in order else []


def faults(root: Path) -> Iterator[str]:
    for top in (root / "libelem/src", root / "tools"):
        for path in sorted(top.rglob("*.[ch]")):
            layer, shown = layer_of(path.relative_to(top).as_posix()), path.relative_to(root)
            usable = usable_from(layer)
            if not usable:
                yield f"{shown}: {layer}/ is no known layer"
                continue
            for header in re.findall(r'^\s*#\s*include\s*"(.*/.*)"', path.read_text(), re.MULTILINE):
                if layer_of(header) not in usable:
                    yield f"{shown}: {layer}/ may not include {header}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1])) or None)
