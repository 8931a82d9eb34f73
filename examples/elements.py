#!/usr/bin/env python3
"""Decodes RFC 759 data elements (sections 3.7, 4.3 and 7.8) with none of elem's code.

Usage: elements.py [FILE]. It prints the decoded value that docs/conformance.md describes, or says
what is wrong and exits with 1.
"""
import json
import sys
from typing import Any

CODES = ["NOP", "PAD", "BOOLEAN", "INDEX", "INTEGER", "EPI", "BITSTR", "NAME", "TEXT", "LIST", "PROPLIST",
         "ENDLIST", "S-TAG", "S-REF", "ENCRYPT"]
MAX_DEPTH = 200  # The RFC has no limit, but Python's stack has.
Element = dict[str, Any]


class Malformed(Exception):
    pass


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise Malformed(fault)


class Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0
        self.fillers = 0  # NOP and PAD in the innermost list so far
        self.is_whole: dict[int, bool] = {}  # For each tag of this bag, whether its element has ended.

    def take(self, count: int) -> bytes:
        require(self.position + count <= len(self.data), "the data ends inside an element")
        self.position += count
        return self.data[self.position - count:self.position]

    def number(self, width: int, signed: bool = False) -> int:
        return int.from_bytes(self.take(width), "big", signed=signed)

    def next_code(self) -> int | None:
        """Passes over NOP and PAD, and gives the octet that follows them without taking it."""
        while self.position < len(self.data):
            if self.data[self.position] > CODES.index("PAD"):
                return self.data[self.position]
            self.fillers += 1
            if self.number(1) == CODES.index("PAD"):
                self.take(self.number(3))
        return None

    def element(self, depth: int) -> Element:
        require(depth <= MAX_DEPTH, "the lists are nested too deep")
        self.next_code()
        octet = self.number(1)
        require(octet & 0x3f < len(CODES), f"the code {octet} is unknown")
        code = CODES[octet & 0x3f]
        if code in ("LIST", "PROPLIST"):
            return {code: self.members(code, depth)}
        require(octet < 0x40, "only a list has high bits")
        require(code != "ENDLIST", "an ENDLIST stands where an element should")
        if code != "S-TAG":
            return {code: self.scalar(code)}
        tag = self.number(2)
        self.is_whole[tag] = False
        tagged = self.element(depth + 1)
        self.is_whole[tag] = True
        return {**tagged, "S-TAG": tag}

    def scalar(self, code: str) -> Any:
        if code == "BOOLEAN":
            value = self.number(1)
            require(value <= 1, "a BOOLEAN is neither 0 nor 1")
            return value == 1
        if code == "INDEX":
            return self.number(2)
        if code == "INTEGER":
            return self.number(4, signed=True)
        if code == "EPI":
            return hex(self.number(self.number(3), signed=True))
        if code == "BITSTR":
            count = self.number(3)
            width = (count + 7) // 8
            return f"{self.number(width):0{8 * width}b}"[:count]
        if code == "S-REF":
            tag = self.number(2)
            require(tag in self.is_whole, "a reference has no earlier tag")
            require(self.is_whole[tag], "a reference is inside what it refers to")
            return tag
        if code == "ENCRYPT":
            count = self.number(3)  # By section 7.8, it includes the algorithm and the key.
            require(count >= 3, "an ENCRYPT has no room for its key")
            return {"algorithm": self.number(1), "key": self.number(2), "data": self.take(count - 3).hex()}
        text = self.take(self.number(1 if code == "NAME" else 3))
        require(text.isascii(), "a character has eight bits")
        return text.decode()

    def members(self, code: str, depth: int) -> list[Element] | dict[str, Element]:
        size = self.number(3)
        end = self.position + size
        claimed = self.number(2 if code == "LIST" else 1)
        items = []
        outer, self.fillers = self.fillers, 0
        while self.next_code() != CODES.index("ENDLIST"):
            items.append(self.element(depth + 1))
        fillers, self.fillers = self.fillers, outer
        found: list[Element] | dict[str, Element] = items if code == "LIST" else pairs(items)
        if size != 0 or claimed != 0:  # A list of undetermined length has 0 for both.
            require(self.position == end, "a list's octet count is wrong")
            # The RFC does not say whether NOP and PAD are items, so the count may include them.
            require(len(found) <= claimed <= len(found) + fillers, "a list's item count is wrong")
        self.take(1)
        return found


def pairs(items: list[Element]) -> dict[str, Element]:
    require(len(items) % 2 == 0, "a pair has no value")
    require(all("NAME" in item for item in items[::2]), "a pair's name is no NAME")
    names = [item["NAME"] for item in items[::2]]
    # Section 7.1: letter case does not count.
    require(len({name.upper() for name in names}) == len(names), "two pairs have one name")
    return dict(zip(names, items[1::2]))


def main() -> None:
    with open(sys.argv[1] if sys.argv[1:] else 0, "rb") as source:
        reader = Reader(source.read())
    elements = []
    try:
        while reader.next_code() is not None:
            reader.is_whole.clear()  # A reference points to an earlier place in its own bag.
            elements.append(reader.element(0))
    except Malformed as fault:
        sys.exit(f"offset {reader.position}: {fault}")
    print(json.dumps(elements))


if __name__ == "__main__":
    main()
