"""Military mail: RFC 6477's headers, STANAG 4406's extensions and CMS, without any of elem's code."""
from mails import tlv
from mixer_cases import mail
from x400 import envelope, group, ipm, message, name, number, oid, printable, seq, set_of, text

P772, CONTENT_INFO = "1.3.26.0.4406.0.4.1", "1.2.840.113549.1.9.16.1.6"
SIGNED_DATA, ENVELOPED_DATA = "1.2.840.113549.1.7.2", "1.2.840.113549.1.7.3"


def extension(kind, value=b""):
    return seq(oid(f"1.3.26.0.4406.0.2.{kind}"), value)


def content(*extensions, **changes):
    return group(0x80, ipm(group(0x8F, *extensions), **changes))


def p1(data, kind=P772):
    return message(data, envelope(kind=oid(kind)))


def p772(*extensions, **changes):
    return p1(content(*extensions, **changes))


def signed_data(data, kind=P772, piece=None):
    """With `piece`, the octets are a constructed string. Without `data`, the signature is detached."""
    string = group(4, *(tlv(4, data[i:i + piece]) for i in range(0, len(data), piece))) if piece else (
        tlv(4, data or b""))
    digest = seq(oid("2.16.840.1.101.3.4.2.1"))
    signer = seq(number(2, 3), tlv(0x80, b"key"), digest, seq(oid("1.2.840.10045.4.3.2")), tlv(4, b"none"))
    return seq(number(2, 3), set_of(digest), seq(oid(kind), b"" if data is None else group(0x80, string)),
               set_of(signer))


def content_info(data, kind=SIGNED_DATA):
    return seq(oid(kind), group(0x80, data))


def signed(data, layers=1, **options):
    for layer in range(layers):
        data = content_info(signed_data(data, CONTENT_INFO if layer else P772, **options))
    return p1(data, CONTENT_INFO)


def other(kind, designator):
    return set_of(number(0x80, kind), text(0x81, designator))


FLASH = extension(0, number(2, 4))
EXTENSIONS = [
    FLASH, extension(1, number(2, 1)), extension(2, set_of(number(0x80, 3), text(0x81, "SEA (2)"))),
    extension(4, seq(set_of(name("Gw", rfc822="cook(a)ship.example")),
                     set_of(name("Gw", rfc822="mate(a)ship.example"), text(0x80, "The Mate")))),
    extension(5, text(0x17, "260809152740+0100")),
    extension(6, set_of(group(0x80, printable("ABA"), printable("K2Z")))),
    extension(7, seq(printable("ZOV A"), printable("ZXY (B"))), extension(8, seq(printable("NO COPIES"))),
    extension(9, number(2, 230)), extension(10, printable("OPS-12/26")),
    extension(11, seq(other(0, "PORT A"), other(1, "PORT B"), other(0, "PORT C"))),
    extension(13, printable("RXXA 0012 2211427")), extension(14, printable("HMS EXAMPLE"))]
HEADERS = [
    "MMHS-Primary-Precedence: fLash", "MMHS-Copy-Precedence: 1(not 2)",
    'MMHS-Message-Type: drill (a; b) ; Identifier = "SEA (2)"',
    "MMHS-Exempted-Address: cook@ship.example,\n The Mate <mate@ship.example>",
    "MMHS-Extended-Authorisation-Info:\n Sun, 09 Aug 2026 15:27:40 +0100",
    "MMHS-Subject-Indicator-Codes: ABA ;\n\tK2Z", "MMHS-Handling-Instructions: ZOV\n   A; ZXY (B",
    "mmhs-message-instructions: NO COPIES", "MMHS-Codress-Message-Indicator: 230",
    "MMHS-Originator-Reference: OPS-12/26 ", "MMHS-Other-Recipients-Indicator-To: PORT A;PORT C",
    "MMHS-Other-Recipients-Indicator-CC: PORT B", "MMHS-Acp127-Message-Identifier: RXXA 0012 2211427",
    "MMHS-Originator-PLAD: HMS EXAMPLE"]
# What both of those say.
VALUES = {"mmhs." + key: value for key, value in dict(
    precedence="4", copy_precedence="1", message_type="3", message_type_identifier="SEA (2)",
    exempted_address="cook@ship.example,mate@ship.example",
    authorisation_time="Aug  9, 2026 14:27:40.000000000 UTC", sic="ABA,K2Z",
    handling_instruction="ZOV A,ZXY (B", message_instruction="NO COPIES", codress="230",
    originator_reference="OPS-12/26", other_to="PORT A,PORT C", other_cc="PORT B",
    acp127_identifier="RXXA 0012 2211427", originator_plad="HMS EXAMPLE").items()}

INPUTS = {
    "headers": mail(*HEADERS),
    "extensions": p772(*EXTENSIONS),
    "signed": signed(content(*EXTENSIONS)),
    "signed twice, in pieces": signed(content(*EXTENSIONS), 2, piece=100),
}

DIAGNOSTICS = {
    "mmhs.bad_header": (mail("MMHS-Primary-Precedence: soon"), mail("MMHS-Primary-Precedence: 31 (soon)")),
    "mmhs.bad_extension": (p772(extension(0, printable("4"))), p772(FLASH)),
    "mixer.p1.unverified": (signed(content(FLASH)), p772(FLASH)),
}
