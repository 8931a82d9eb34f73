"""X.400 in BER, written from X.411 and X.420 without any of elem's code."""
from mails import tlv


def group(tag, *members):
    return tlv(tag | 0x20, b"".join(members))


def seq(*members):
    return group(0x10, *members)


def set_of(*members):
    return group(0x11, *members)


def text(tag, value):
    return tlv(tag, value if isinstance(value, bytes) else value.encode())


def printable(value):
    return text(0x13, value)


def number(tag, value):
    return tlv(tag, value.to_bytes(value.bit_length() // 8 + 1, "big"))


def bits(tag, *positions):
    return tlv(tag, bytes([0, sum(0x80 >> bit for bit in positions)]))


def oid(dotted, tag=6):
    first, second, *rest = map(int, dotted.split("."))
    return tlv(tag, bytes(arc >> shift & 0x7F | (0x80 if shift else 0) for arc in [40 * first + second, *rest]
                          for shift in (14, 7, 0) if arc >> shift or not shift))


COUNTRY = group(0x41, printable("GB")) + group(0x42, printable("GOLD 400"))


def domain(prmd):
    return group(0x43, COUNTRY, printable(prmd))


def name(surname, *extras, given=None, units=(), rfc822=None, tag=0x40):
    person = group(0x85, text(0x80, surname), text(0x81, given) if given else b"")
    standard = seq(COUNTRY, group(0x82, printable("HMG")), text(0x83, "Navy"), person,
                   group(0x86, *map(printable, units)) if units else b"")
    return group(tag, standard, seq(seq(printable("RFC-822"), printable(rfc822))) if rfc822 else b"", *extras)


def mapped(surname, gateway="gateway.invalid"):
    return f'"/S={surname}/O=Navy/PRMD=HMG/ADMD=GOLD 400/C=GB/"@{gateway}'


def mts_id(local):
    return group(0x44, domain("HMG"), text(0x16, local))


def hop(prmd, minute, *more, mta=None, action=0):
    return seq(domain(prmd), text(0x16, mta) if mta else b"",
               set_of(text(0x80, f"91053018{minute}27+0100"), number(0x82, action), *more))


def types(*positions):
    return group(0x45, bits(0x80, *positions))


def extension(kind, value=b"", critical=()):
    return seq(number(0x80, kind) if isinstance(kind, int) else oid(kind, 0x83),
               bits(0x81, *critical) if critical else b"", group(0x82, value) if value else b"")


def recipient(who, *indicators, extensions=()):
    return set_of(who, number(0x80, 1), bits(0x81, *indicators),
                  group(0x83, *extensions) if extensions else b"")


def envelope(*more, recipients=(recipient(name("Ops"), 0, 2, 4),), trace=(hop("HMG", 20),), extensions=(),
             kind=number(0x46, 22)):
    return b"".join([mts_id("PC1000-57D8"), name("Watch"), kind, *more, group(0x49, *trace),
                     group(0x83, *extensions) if extensions else b"", group(0x82, *recipients)])


def ipm_id(local, user=b"", tag=0x4B):
    return group(tag, user, printable(local))


def to(tag, *names):
    return group(tag, *(set_of(group(0x80, who)) for who in names))


def ia5(value):
    return group(0x80, set_of(), text(0x16, value))


def ipm(*more, subject="Email Problems", body=(ia5("Calm.\r\n"),),
        people=group(0x80, name("Watch")) + to(0x82, name("Ops"))):
    """The members of an IPM."""
    return set_of(ipm_id("57D8"), people, group(0x88, text(0x14, subject)), *more) + seq(*body)


def message(content=group(0x80, ipm()), fields=envelope()):
    return group(0x80, set_of(fields), tlv(4, content))


def with_ipm(*more, **changes):
    return message(group(0x80, ipm(*more, **changes)))


def ipn(choice, *more):
    return message(group(0x81, ipm_id("1229(a)cs.example"), group(0x81, name("Watch")), *more,
                         group(0x80, choice)))


def failure(reason, diagnostic=None):
    return group(0x81, number(0x80, reason), b"" if diagnostic is None else number(0x81, diagnostic))


DELIVERED = group(0x80, text(0x80, "910530183000Z"), number(0x81, 3))


def reported(surname, outcome, *more):
    return set_of(name(surname, tag=0x80), number(0x81, 1), bits(0x82, 0, 2, 4),
                  group(0x83, text(0x80, "910530182900Z"), types(2), group(0x81, outcome)), *more)


def report(*recipients, more=b"", extensions=()):
    return group(0x81, set_of(mts_id("DR1"), name("Watch"), group(0x49, hop("DGC", 30), hop("HMG", 31)),
                              group(0x81, *extensions) if extensions else b""),
                 set_of(mts_id("PC1000-57D8"), group(0x49, hop("HMG", 20)), types(2), number(0x46, 22),
                        text(0x4A, "Greetings."), more, group(0x80, *recipients)))


def split(data):
    """The tag, the content and the whole of each value, all with definite lengths."""
    while data:
        start = 2 + (data[1] - 0x80 if data[1] > 0x80 else 0)
        end = start + (int.from_bytes(data[2:start], "big") if start > 2 else data[1])
        yield data[0], data[start:end], data[:end]
        data = data[end:]


def indefinite(data):
    """The same values with every constructed length indefinite."""
    return b"".join(tlv(tag, indefinite(content), True) if tag & 0x20 else whole
                    for tag, content, whole in split(data))


def shortest(data):
    """The same values with the shortest lengths, also in the content of a message."""
    out = b""
    for tag, content, _ in split(data):
        inner = shortest(content) if tag & 0x20 or tag == 4 else content
        size = len(inner).to_bytes(max((len(inner).bit_length() + 7) // 8, 1), "big")
        out += bytes([tag]) + bytes([0x80 + len(size)]) * (len(inner) > 127) + size + inner
    return out


FULL_ENVELOPE = envelope(
    types(2, 3), text(0x4A, "Email Problems"), number(0x47, 2), bits(0x48, 0, 1), text(0x80, "9105301700Z"),
    recipients=[recipient(name("Ops"), 0, 1, 3, extensions=[
        extension(25, seq(seq(seq(name("Old"), text(0x17, "9105301721Z")), number(0x0A, 0)))),
        extension(6, seq(number(2, 1)))]),
        recipient(name("Elsewhere"), 2), recipient(name("Gw", rfc822="j(u)s(a)cs.example"), 0, 2)],
    trace=[hop("HMG", 20), hop("UK.AC", 23),
           hop("Far", 22, domain("Foo"), types(0, 3), bits(0x83, 0, 1), action=1)],
    extensions=[extension(38, seq(hop("HMG", 20, mta="first"),
                                  hop("HMG", 21, text(0x16, "down"), mta="mhs.relay"),
                                  hop("UK.AC", 24, text(0x81, "9105301724Z"), mta="third"))),
                extension(4, number(0x0A, 1), [2]), extension(5, text(0x17, "9106010000Z"), [2]),
                extension(13, name("Post", tag=0x10)), extension(21, number(0x0A, 1), [0]),
                extension("1.2.3.4"),
                extension(26, seq(seq(name("List1"), text(0x17, "9105301721Z")),
                                  seq(name("List2"), text(0x17, "9105301722Z"))))])
FULL_IPM = ipm(
    group(0x81, set_of(name("Captain"), text(0x80, b"Z\xc8oe, RN"), text(0x81, "+44 71 (0)"))),
    to(0x83, name("Kille", given="Steve", units=["cs", "ucl"])), group(0x84),
    ipm_id("1(a)cs.example", tag=0x85),
    group(0x86, ipm_id("old 1", name("Watch"))), group(0x87, ipm_id("a"), ipm_id("b")),
    text(0x89, "9106010000Z"),
    text(0x8A, "2606010000-0500"), group(0x8B, set_of(name("Replies"))), number(0x8C, 2), number(0x8D, 3),
    tlv(0x8E, b"\xff"),
    group(0x8F, seq(oid("2.6.1.5.0")), seq(oid("2.6.1.5.1"), set_of(printable("en"), printable("fr"))),
          seq(oid("2.6.1.5.2"), number(0x0A, 2)), seq(oid("1.2.999"), tlv(5, b"")),
          seq(oid("1.3.6.1.7.1.3.2"), seq(text(0x16, "Phone: +44\r\nBcc: x@y"), text(0x16, "Subject: Other"),
                                          text(0x16, "Received: by a; 30 May 91 17:00 GMT")))),
    body=[ia5("RFC-822-Headers:\r\nKeywords: sea,\r\n wind\r\nContent-Type: text/html\r\n"),
          ia5("--=_part_1_\r\n" + "x" * 1200 + " \r\n"), tlv(0x8E, bytes(range(256))),
          group(0x89, set_of(text(0x80, "9105301600Z")),
                seq(ipm(subject="Inner", body=[ia5("a"), ia5("b")]))),
          group(0x85, set_of(), seq(text(0x14, "Teletex")))])

INPUTS = {
    "plain": message(),
    "full": message(group(0x80, FULL_IPM), FULL_ENVELOPE),
    "indefinite": indefinite(group(0x80, set_of(FULL_ENVELOPE), group(4, *(
        tlv(4, part) for whole in [indefinite(group(0x80, FULL_IPM))]
        for part in (whole[:99], whole[99:]))))),
    "bare": with_ipm(people=b"", body=[]),
    "subject": with_ipm(subject="Wind\r\nBcc: x@y\r\n\r\nand rain"),
    "teletex": with_ipm(subject=b"B\xc8oen \r\nBcc: x@y" + b" aus West" * 9),
    "receipt": ipn(group(0x81, text(0x80, "910621084525+0100"), number(0x81, 1), text(0x82, "Read it")),
                   group(0x82, name("Ops"))),
    "forwarded": ipn(group(0x80, number(0x80, 1), text(0x82, "Sent on")), types(3)),
    "discarded": ipn(group(0x80, number(0x80, 0), number(0x81, 2), group(0x83, ipm()))),
    "failure": report(reported("Ops", failure(1, 0), name("Old", tag=0x84), text(0x85, "Unknown user")),
                      more=tlv(0x81, group(0x80, ipm()))
                      + group(0x83, extension(23, text(0x16, "SMTP/NOTARY ENVID: q+1"))),
                      extensions=[extension(20, set_of(number(2, 1)), [1, 2]), extension(31, name("List")),
                                  extension(38, seq(hop("DGC", 30, mta="bells")))]),
    "success": report(reported("Ops", DELIVERED), more=tlv(0x81, group(0x80, ipm()))),
    "mixed": report(reported("Ops", DELIVERED), reported("Mate", failure(0))),
    "probe": group(0x82, envelope(number(0x80, 4096))),
}


def random_internet_address(dice):
    """Its domain is spelled as in tests/cases/mixer/tables, if it is there."""
    def word(extra=""):
        return "".join(dice.choices("abcXYZ019" * 2 + extra, k=dice.choice([1, 1, 2, 3, 6, 20])))

    local = ".".join(word(dice.choice(["", "", "'+-", "_%!#~{}*/=?"])) for _ in range(dice.randint(1, 4)))
    if dice.random() < .1:
        local = '"' + local + dice.choice([" ", "  x", " x", "@", "(", '\\"', ",", ":"]) + '"'
    labels = [word() for _ in range(dice.choice([0, 0, 1, 1, 2, 6]))]
    return local + "@" + ".".join([*labels, dice.choice(["AC.UK", "GMD.DE", "Widget.COM", "alter.net",
                                                         "example.org", "ptpostel.it"])])


def random_or_address(dice):
    """In the order and spelling that RFC 2156 writes."""
    def word(most=8):
        inner = "".join(dice.choices(["a", "B", "7"] * 4 + [".", "-", "$/", "$=", "(", "'", "x y"],
                                     k=dice.randint(0, most // 3)))
        return (dice.choice("abc") + inner
                + "z")[:most].rstrip("$ ") if most > 3 else dice.choice(["J", "Jr", "3"])

    def either():
        return dice.choice([word()] * 6 + [word() + "*{200}a", "*a{165}"])

    def some(chance, *attributes):
        return list(attributes) if dice.random() < chance else []

    name = [*some(.5, "G=" + word()), *some(.3, "I=" + word(3)), "S=" + word(), *some(.1, "GQ=" + word(3))]
    top = dice.choice(["PRMD=UK.AC/ADMD=GOLD 400/C=GB", "ADMD=PtPostel/C=it", "PRMD=GMD/ADMD=DBP/C=DE",
                       "PRMD=42/ADMD= /C=234"])
    return "/" + "/".join([
        *some(.1, "DD.b=" + word(), "DD.a=" + word()), *some(.03, "T-TY=ia5(7)"),
        *some(.03, dice.choice(["NET-SUB=1/NET-NUM=44 1", "NET-PSAP='01'H$/$/'0203'H$/NS+4900"])),
        *some(.05, "PD-STREET=" + either(), "PD-ADDRESS=a|b c", "PD-CODE=123", "PD-C=GB", "PD-SERVICE=s"),
        *some(.1, "CN=" + either()), *some(.05, "X121=12", "T-ID=t", "UA-ID=3"),
        *dice.choice([name] * 5 + [["G=*J{200}o", "S=Smith"], ["S=" + either()]]),
        *["OU=" + word() for _ in range(dice.choice([0, 0, 1, 2, 4]))], *some(.7, "O=" + either()),
        top]) + "/"
