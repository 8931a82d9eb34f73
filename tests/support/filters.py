"""Random display filters, made from the values that a capture has."""
import random
import re

from agreement import FIELDS, GROUPS, JOINED, VALUED
from programs import fields

ORDERED = [("==", "eq"), ("!=", "ne"), ("===", "all_eq"), ("!==", "any_ne"), ("<", "lt"), ("<=", "le"),
           (">", "gt"), (">=", "ge")]
LOWER = {"frame.number": "uint", "frame.time": "time", "frame.time_epoch": "duration", "ip.src": "ipv4",
         "ip.dst": "ipv4", "ip.addr": "ipv4", "tcp.port": "uint", "tcp.dstport": "uint", "udp.port": "uint",
         "udp.srcport": "uint"}


def values_in(path):
    """Each field's type and different values. A field that the capture lacks has none."""
    names = VALUED + GROUPS + list(LOWER)
    columns = zip(*fields(path, *names, options=JOINED))
    return {name: (LOWER.get(name) or FIELDS[name][0],
                   sorted({value for cell in cells for value in cell.split("\x1f")} - {""}))
            for name, cells in zip(names, columns, strict=True)}


def quoted(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Filters:
    def __init__(self, values, seed):
        self.values, self.random = values, random.Random(seed)
        self.present = [name for name, (_, found) in values.items() if found]

    def part_of(self, text):
        start = self.random.randrange(len(text))
        return text[start:start + self.random.randint(1, 6)]

    def constant(self, kind, value):
        choose = self.random.choice
        if kind in ("uint", "frame"):
            return choose(["{}", "{}", "{:#x}", "0{:o}"]).format(max(int(value, 0) - choose([0, 0, 1]), 0))
        if kind == "ipv4":
            return value + choose(["", "", "/24", "/31", "/8"])
        if kind == "string":
            return quoted(choose([value, value, value, value[:-1], value.upper()]))
        if kind == "bytes":
            return ":".join(re.findall("..", value))
        return quoted(value) if kind == "time" else value

    def member(self, kind, found):
        ends = [self.random.choice(found) for _ in range(2)]
        if kind not in ("uint", "frame", "int") or self.random.random() < 0.5:
            return self.constant(kind, ends[0])
        return "{}..{}".format(*sorted(int(end, 0) for end in ends))

    def search(self, name, value):
        part = self.part_of(value)
        pattern = re.sub(r"(\W)", r"\\\1", part.swapcase(), flags=re.ASCII) if part.isascii() else r"\xc3"
        return self.random.choice([f"{name} contains {quoted(part)}", f"{name} matches {quoted(pattern)}",
                                   f"{name} ~ {quoted('^' + pattern + '|[3-7].?$')}"])

    def test(self):
        roll = self.random.random()
        name = self.random.choice(self.present if roll > 0.05 else list(self.values))
        kind, found = self.values[name]
        if roll < 0.2 or kind == "diagnostic" or name in GROUPS:
            return name
        value = self.random.choice(found)
        if kind == "string" and roll < 0.6:
            return self.search(name, value)
        if kind == "boolean":
            return f"{name} {self.random.choice(['==', '!='])} {self.random.randrange(2)}"
        if roll > 0.8:
            members = (self.member(kind, found) for _ in range(self.random.randint(1, 3)))
            return f"{name} in {{{', '.join(members)}}}"
        return f"{name} {self.random.choice(self.random.choice(ORDERED))} {self.constant(kind, value)}"

    def expression(self, depth=3):
        roll = self.random.random()
        if depth == 0 or roll < 0.3:
            return self.test()
        if roll < 0.45:
            return self.random.choice(["not ", "!"]) + self.operand(depth)
        return f"{self.operand(depth)} {self.random.choice(['and', '&&', 'or', '||'])} {self.operand(depth)}"

    def operand(self, depth):
        return self.random.choice(["{}", "({})"]).format(self.expression(depth - 1))
