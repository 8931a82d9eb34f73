"""Running impgen x400, and reading what its result maps back to."""
import re

from programs import CASE_FILES, impdump, tool

TABLES = ["--tables", CASE_FILES / "mixer/tables"]
NOW = ["--conversion-time", "2026-01-01T00:00:00Z"]
ENVELOPE = ["--from", "a@alpha.example", "--to", "b@bravo.example"]


def convert(data, *options, status=0):
    return tool("impgen", "x400", *NOW, *options, data=data, status=status)


def x400_of(data, *options):
    """For a mail, or an input with its own envelope, of which there is nothing to remark."""
    done = convert(data, *ENVELOPE * data.startswith(b"From:"), *options)
    assert done.errors == ""
    return done.stdout


def values(data, header):
    """Of every header or field with this name in the mail that X.400 maps to, unfolded."""
    data = data if isinstance(data, bytes) else data.read_bytes()
    mail = impdump("-T", "smtp", data=data, status=0).text.replace("\r\n ", " ")
    return re.findall(rf"^{header}: ?(.*)\r", mail, re.M)


def transaction(sender, recipients, mail):
    """Each address is in angle brackets, with any parameters."""
    lines = [f"MAIL FROM:{sender}", *(f"RCPT TO:{who}" for who in recipients), "DATA", ""]
    return "\r\n".join(lines).encode() + mail.removesuffix(b"\r\n").replace(b"\n.", b"\n..") + b"\r\n.\r\n"
