"""Mail from gateways that several tests share."""
import x400
from articles import crlf

GB = "/ADMD=GOLD 400/C=GB/"


def mail(*headers, body="Calm.\n"):
    return crlf("\n".join(["From: a@alpha.example", *headers, "", body]).encode())


def dsn(*recipients, fields=f"Reporting-MTA: x400; /PRMD=DGC{GB}"):
    status = "\n\n".join([fields, *recipients])
    return mail("Content-Type: multipart/report; report-type=delivery-status;", "    boundary=b",
                body=f"--b\n\nNot delivered.\n--b\ncontent-type: message/delivery-status\n\n{status}\n"
                "--b--\n")


def failed(status, reason, diagnostic=None):
    codes = f"Reason {reason} (A-Name)" + ("" if diagnostic is None else f";\n  Diagnostic {diagnostic} (B)")
    return (f"Final-Recipient: x400; /S=Ops{GB}\nAction: failure\nStatus: {status}\n"
            f"Diagnostic-Code: x400; {codes}")


def nested(depth):
    return x400.message(fields=x400.envelope(b"\xa1\x80" * depth + b"\0\0" * depth))


def labelled(*critical):
    return x400.message(fields=x400.envelope(extensions=[x400.extension(20, x400.set_of(), critical)]))


def with_attribute(kind):
    attribute = x400.seq(x400.number(0x80, kind), x400.group(0x81, x400.printable("Ops")))
    return x400.with_ipm(people=x400.group(0x80, x400.name("Watch", x400.set_of(attribute))))


DIAGNOSTICS = {
    "mixer.p1.lost_attribute": (with_attribute(24), with_attribute(1)),
    "mixer.limit": (nested(127), nested(126)),
    "mixer.bad_header": (mail("Conversion: Perhaps"), mail("conversion: (x) prohibited")),
    "mixer.dsn.status_mismatch": (dsn(failed("5.0.0", 1, 0)), dsn(failed("5.1.1 (x)", 1, 0))),
    "mixer.p1.malformed": (x400.message()[:-1], x400.message()),
    "mixer.p1.critical_extension": (labelled(1), labelled(0)),
    "mixer.p1.other_content": (x400.message(fields=x400.envelope(kind=x400.number(0x46, 35))),
                               x400.message(fields=x400.envelope(kind=x400.oid("1.3.26.0.4406.0.4.1")))),
}

# Each row of "Status Code Mappings": reason, diagnostic, status.
STATUS_ROWS = [
    *((reason, None, status) for reason, status in enumerate(
        "4.4.0 5.0.0 5.6.3 5.6.0 5.1.0 5.7.1 5.4.3 5.3.3".split())),
    *((int(row[0]), diagnostic, row[2:]) for diagnostic, row in enumerate(
        "1/5.1.1 1/5.1.4 1/4.3.1 1/5.4.6 1/4.2.1 1/4.4.7 1/5.6.1 1/5.2.3 2/5.6.3 2/5.6.3 1/5.6.3 1/5.5.2 "
        "1/5.5.2 1/5.5.2 1/5.5.0 1/5.6.1 1/5.5.3 1/5.4.4 1/5.3.3 2/5.6.2 2/5.6.0 2/5.6.0 2/5.6.2 2/5.6.2 "
        "2/5.6.2 2/5.6.2 1/5.4.0 1/5.4.6 1/5.7.2 1/5.7.1 1/4.2.4 4/5.6.0".split())),
    *((4, diagnostic, "5.1.0") for diagnostic in range(32, 46)),
    (1, 43, "5.1.6"), (1, 46, "5.7.0"), (2, 47, "5.3.3"), (0, 48, "5.3.4"), (0, 49, "4.4.7"),
    # A diagnostic that the table has only for another reason.
    (0, 0, "4.4.0"), (1, 8, "5.0.0"), (1, 44, "5.0.0"), (4, 46, "5.1.0"),
]
