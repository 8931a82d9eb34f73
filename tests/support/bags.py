"""RFC 759 octets, written from the RFC without any of elem's code."""
import struct

NOP = b"\0"
ENDLIST = b"\x0b"
DATE = "1979-03-29-11:47.5-08:00"
ORIGIN, RELAY, DESTINATION = "10,1,0,52,0,45", "10,2,0,52,0,45", "10,3,0,52,0,45"


def counted(code, data, count=None):
    return bytes([code]) + (len(data) if count is None else count).to_bytes(3, "big") + data


def name(value):
    return bytes([7, len(value)]) + value.encode("latin-1")


def text(value):
    return counted(8, value.encode("latin-1"))


def pad(size):
    return counted(1, b"\xaa" * size)


def integer(value):
    return struct.pack(">Bi", 4, value)


def index(value):
    return struct.pack(">BH", 3, value)


def tag(number):
    return struct.pack(">BH", 12, number)


def ref(number):
    return struct.pack(">BH", 13, number)


def lst(*members, bits=0, items=None, more=0, opened=False, end=ENDLIST, code=9):
    """`bits` are the two high bits, and `more` is added to the octet count."""
    width = 2 if code == 9 else 1
    items = 0 if opened else len(members) if items is None else items
    body = items.to_bytes(width, "big") + b"".join(members)
    return counted(code | bits << 6, body, 0 if opened else len(body) + more) + end


def props(pairs, **options):
    """A PROPLIST from a dict. A str is a NAME, and None leaves the pair out."""
    return lst(*(name(key) + (name(value) if isinstance(value, str) else value)
                 for key, value in pairs.items() if value is not None), code=10, **options)


def mpm(address):
    return props({"IA": address})


def ident(number, address=ORIGIN):
    return props({"MPM": mpm(address), "TRANSACTION": integer(number)})


def stamp(address=ORIGIN, action="ORIGIN", date=DATE):
    return props({"MPM": mpm(address), "DATE": date, "ACTION": action})


def mailbox(user="Cohen"):
    return props({"NET": "ARPA", "HOST": "ISIB", "USER": user})


def message(operation, number, command, parts, bits=0, origin=ORIGIN):
    command = {"MAILBOX": mailbox(), "OPERATION": operation, "TRACE": lst(stamp(origin)), **command}
    return props({"ID": ident(number, origin), "CMD": props(command), **parts}, bits=bits)


def deliver(number=37, doc=text("Hello"), command=None, parts=None, bits=0):
    return message("DELIVER", number, {"TYPE-OF-SERVICE": "REGULAR", **(command or {})},
                   {"DOC": doc, **(parts or {})}, bits)


def reply(operation="ACKNOWLEDGE", to=37, command=None, number=1993):
    arguments = {"REFERENCE": ident(to), "ADDRESS": mailbox(), "ERROR-CLASS": index(0),
                 "TYPE-OF-SERVICE": "REGULAR" if operation == "ACKNOWLEDGE" else None,
                 "ERROR-STRING": "Ok", "TRAIL": lst(stamp(), stamp(DESTINATION, "DESTINATION"))}
    return message(operation, number, {**arguments, **(command or {})}, {}, origin=DESTINATION)


def with_doc(doc, bits=0):
    """A bag of one DELIVER."""
    return lst(deliver(doc=doc, bits=bits), bits=bits)


def with_command(pairs):
    return lst(deliver(command=pairs))


def with_trace(*steps):
    """Each step is a host's number and an action."""
    return with_command({"TRACE": lst(*(stamp(f"10,0,0,{n}", action) for n, action in steps))})


def nested(depth, inner=b""):
    return b"\x09\0\0\0\0\0" * depth + inner + ENDLIST * depth


def doubling(times):
    steps = [tag(n + 1) + lst(ref(n), ref(n), bits=2) for n in range(times)]
    return with_doc(lst(tag(0) + text("seed"), *steps, bits=3), bits=3)
