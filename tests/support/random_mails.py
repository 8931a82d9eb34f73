"""Random mails within X.400's bounds, and what of a mail must survive two gateways."""
import datetime
import email
import email.policy
import email.utils
from email.headerregistry import Address
from email.message import EmailMessage

from x400 import random_internet_address

WIRE = email.policy.SMTP.clone(max_line_length=900)
WORDS = ["wind", "Tide", "at", "No.", "4", "fog;", "a@b", "50%", "[ops]", "x_y", '"so"', "ETA:"]
FOREIGN = ["Böen", "café", "Ålesund", "Ω", "море", "€5"]
ADDRESS_HEADERS = ["From", "Sender", "Reply-To", "To", "Cc", "Bcc"]
ID_HEADERS = ["Message-ID", "In-Reply-To", "References", "Supersedes"]
DATE_HEADERS = ["Date", "Expires", "Reply-By", "Deferred-Delivery", "Latest-Delivery-Time"]
OTHER_HEADERS = {
    "Importance": ["high", "low"], "Priority": ["urgent", "non-urgent"], "Sensitivity": ["Private"],
    "Conversion": ["Prohibited"], "Conversion-With-Loss": ["Prohibited"], "Autoforwarded": ["TRUE"],
    "Content-Language": ["de", "en, fr", "en-GB"], "Keywords": ["a, b"], "X-Empty": [""],
    "Comments": ["long " * 40 + "end", "Böen"], "List-Id": ["Ops <ops.example>"],
    "MMHS-Message-Instructions": ["PASS ON; KEEP"], "MMHS-Originator-PLAD": ["HMS EXAMPLE"]}


def words(dice, most):
    return " ".join(dice.choices(WORDS + FOREIGN * (dice.random() < .2), k=dice.randint(1, most)))


def address(dice):
    """Python's parser would decode a local part that looks like an encoded word."""
    while "=?" in (found := random_internet_address(dice)):
        pass
    return found


def moment(dice):
    zone = datetime.timezone(datetime.timedelta(minutes=dice.choice([0, 60, -300, 330, 765])))
    return datetime.datetime.fromtimestamp(dice.randrange(4 * 10 ** 8, 3 * 10 ** 9), zone)


def message_id(dice):
    return f"<{dice.randrange(10 ** 6)}{dice.choice(['', '.a', '_b', '$c', '*d'])}@Host.example>"


def fill(dice, part, depth):
    kind = dice.choice(["text"] * 3 + ["html", "binary", "file"] + ["multipart", "mail"] * (depth < 3))
    if kind == "multipart":
        part["Content-Type"] = "multipart/" + dice.choice(["mixed", "mixed", "alternative", "related"])
        for _ in range(dice.randint(1, 3)):
            part.attach(fill(dice, EmailMessage(), depth + 1))
    elif kind == "mail":
        part.set_content(random_mail(dice, depth + 1))
    elif kind in ("binary", "file"):
        part.set_content(dice.randbytes(dice.choice([0, 1, 57, 700])),
                         *dice.choice([("application", "octet-stream"), ("image", "png")]),
                         filename=dice.choice(["a.bin", "my chart.png", "Böen"]) if kind == "file" else None)
    else:
        text = "".join(dice.choice([words(dice, 12), ".", "", "From here", "x" * 1200, "--"]) + "\n"
                       for _ in range(dice.randint(1, 5)))
        charset = dice.choice(["utf-8", "iso-8859-1", "iso-8859-5", "windows-1252", "us-ascii"])
        part.set_content(text.encode(charset, "ignore").decode(charset), charset=charset,
                         subtype="html" if kind == "html" else "plain",
                         cte=dice.choice(["quoted-printable", "base64", None]))
    return part


def random_mail(dice, depth=0):
    mail = fill(dice, EmailMessage(WIRE), depth)
    for name in ADDRESS_HEADERS:
        if name in ("From", "To") or dice.random() < .3:
            mail[name] = [Address(words(dice, 2) * (dice.random() < .6), addr_spec=address(dice))
                          for _ in range(1 if name in ("From", "Sender") else dice.randint(1, 3))]
    for name in ID_HEADERS:
        if name == "Message-ID" or dice.random() < .3:
            mail[name] = " ".join(message_id(dice) for _ in range(3 if name == "References" else 1))
    for name in DATE_HEADERS:
        if name == "Date" or dice.random() < .2:
            mail[name] = email.utils.format_datetime(moment(dice))
    for name, values in OTHER_HEADERS.items():
        if dice.random() < .15:
            mail[name] = dice.choice(values)
    mail["Subject"] = words(dice, 5)
    return mail


def parse(data):
    return email.message_from_bytes(data, policy=email.policy.default)


def header_meaning(mail, name):
    values = mail.get_all(name, [])
    if name in ADDRESS_HEADERS:
        return [(who.display_name, who.username, who.domain) for value in values for who in value.addresses]
    if name in DATE_HEADERS:
        return [email.utils.parsedate_to_datetime(value).isoformat() for value in values]
    return [" ".join(value.split()) for value in values]


def essence(part, is_mail=True):
    """As Python's email package reads it."""
    names = [*ADDRESS_HEADERS, *ID_HEADERS, *DATE_HEADERS, *OTHER_HEADERS, "Subject"] * is_mail
    found = {name: header_meaning(part, name) for name in names}
    if part.is_multipart():
        body = [essence(inner, part.get_content_maintype() == "message") for inner in part.get_payload()]
    elif part.get_content_maintype() == "text":
        body = part.get_content().replace("\r\n", "\n")
    else:
        body = part.get_content()
    file_name = part.get_filename() if part.get_filename() != "body-part.bin" else None
    return dict(found, type=part.get_content_type(), file_name=file_name, body=body)
