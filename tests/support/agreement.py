"""The values of fields in each frame, from impdump and from tshark."""
from collections import defaultdict

from programs import fields, tshark_fields, vocabulary

FIELDS = vocabulary()
VALUED = [name for name, (kind, _) in FIELDS.items()
          if kind not in ("protocol", "group", "packet")]
GROUPS = [name for name, (kind, _) in FIELDS.items() if kind in ("protocol", "group")]
EARLY = [name for name in VALUED if "later" not in FIELDS[name][1]]
JOINED = ("-E", "aggregator=\x1f")


def by_frame(rows, names):
    """Each field's values in each frame, in order. A group has no value, so it is counted."""
    values = defaultdict(list)
    for frame, *cells in rows:
        for name, cell in zip(names, cells, strict=True):
            if cell:
                found = cell.split("\x1f")
                values[int(frame), name] += [name] * len(found) if name in GROUPS else found
    return values


def from_impdump(path, names):
    return by_frame(fields(path, "frame.number", *names, options=JOINED), names)


def from_tshark(path, names, *options):
    return by_frame(tshark_fields(path, "frame.number", *names, options=JOINED + options), names)
