"""Random sharing graphs, and a reader of their meaning. Both follow RFC 759 3.7, not elem's code.

A meaning is the element written without sharing, so two meanings compare as octets.
"""
from bags import NOP, counted, deliver, index, lst, name, ref, tag, text

FIXED = {0: 0, 2: 1, 3: 2, 4: 4, 11: 0, 12: 2, 13: 2}
LARGEST = 600  # octets of a meaning that may be referenced, so that expansions stay small


def read(data):
    """The elements of `data` as trees, in which a reference has become its data.

    A list is its code and its members, and anything else is its octets. A reference that is not to
    finished data in `data` raises KeyError.
    """
    tags, waiting, lists, at = {}, [], [(None, [], [])], 0
    while at < len(data):
        code = data[at] & 0x3f
        count = int.from_bytes(data[at + 1:at + (2 if code == 7 else 3 if code in FIXED else 4)], "big")
        size = (1 + FIXED[code] if code in FIXED else 2 + count if code == 7 else 15 - code
                if code in (9, 10) else 4 + ((count + 7) // 8 if code == 6 else count))
        value, at = data[at:at + size], at + size
        if code == 12:
            tags[count] = []
            waiting.append(tags[count])
        elif code in (9, 10):
            lists.append((code, [], waiting))
            waiting = []
        elif code > 1:
            if code == 11:
                kind, members, waiting = lists.pop()
                value = kind, members
            elif code == 13:
                if not tags[count]:
                    raise KeyError(count)
                value = tags[count][0]
            for slot in waiting:
                slot.append(value)
            waiting = []
            lists[-1][1].append(value)
    [(_, top, _)] = lists
    return top


def meaning(tree):
    if isinstance(tree, bytes):
        return tree
    code, members = tree
    return lst(*map(meaning, members), code=code, items=len(members) // (code - 8))


def pair(tree, key):
    code, members = tree
    return dict(zip(members[::2], members[1::2])).get(name(key)) if code == 10 else None


def documents_in(bags):
    """The meaning of each document, by its transaction. Each bag is read by itself."""
    return {int.from_bytes(pair(pair(message, "ID"), "TRANSACTION")[1:], "big"): meaning(pair(message, "DOC"))
            for bag in bags for message in read(bag)[0][1]}


def texts(tree):
    if isinstance(tree, bytes):
        return [tree[4:].decode()] if tree[0] == 8 else []
    return [found for member in tree[1] for found in texts(member)]


def subject(tree):
    found = None if isinstance(tree, bytes) else pair(tree, "SUBJECT")
    return found[4:].decode() if found else ""


class Graph:
    """A bag of DELIVERs, many of whose documents are equal, each shared in its own way.

    Unless it is `wild`, it has only what an MPM supports: whole documents, and sharing inside one.
    """

    def __init__(self, rng, wild, first=1, command=lambda: None):
        self.rng, self.wild = rng, wild
        self.tags = {}  # from a number to its tree, or None while that is open, and its document
        self.parts, self.trees = [], {}
        messages, bits = [], 0
        for self.number in range(first, first + rng.randrange(2, 9)):
            earlier = list(self.trees.values())
            tree = rng.choice(earlier) if earlier and rng.random() < 0.5 else self.invent(3)
            written, held = self.spell(tree, whole=True)
            self.trees[self.number] = tree
            messages.append(deliver(self.number, written, command(), bits=held))
            bits |= held
        self.bag = lst(*messages, bits=bits)
        self.meanings = {number: meaning(tree) for number, tree in self.trees.items()}

    def invent(self, depth):
        rng = self.rng
        if self.parts and rng.random() < 0.45:
            return rng.choice(self.parts)
        kind = rng.randrange(7 if depth else 3)
        if kind < 2:
            tree = text(f"text {rng.randrange(10**6)}")
        elif kind == 2:
            tree = rng.choice([index(rng.randrange(3)), name("word"), counted(6, b"\xa0", 3)])
        elif kind < 5:
            tree = 9, [self.invent(depth - 1) for _ in range(rng.randrange(5))]
        else:
            words = text(f"subject {rng.randrange(3)}")
            tree = 10, [name("KEYWORDS"), words, name("SUBJECT"), words, name("BODY"), self.invent(depth - 1)]
        if len(meaning(tree)) < LARGEST:
            self.parts.append(tree)
        return tree

    def spell(self, tree, whole=False):
        """The octets, and the high bits that they call for."""
        rng = self.rng
        owner = "whole" if whole else self.number
        usable = [number for number, (data, of) in self.tags.items()
                  if data == tree and (self.wild or of == owner)]
        before, number = b"", None
        if usable and rng.random() < 0.6:
            written, bits = ref(rng.choice(usable)), 2
            if not self.wild or rng.random() < 0.8:
                return written, bits
            number = max(self.tags) + 1
            self.tags[number] = tree, owner
            return tag(number) + written, 3
        if rng.random() < 0.5:
            number = rng.randrange(8) if self.wild and rng.random() < 0.3 else max(self.tags, default=0) + 1
            self.tags[number] = entry = [None, owner]
            before = tag(number) + (NOP if whole and rng.random() < 0.2 else b"")
        written, bits = tree, 0
        if not isinstance(tree, bytes):
            code, members = tree
            spelled = [self.spell(member) for member in members]
            for _, held in spelled:
                bits |= held
            written = lst(*(octets for octets, _ in spelled), code=code, bits=bits,
                          items=len(members) // (code - 8))
        if number is not None:
            entry[0] = tree
        return before + written, bits | (number is not None)
