"""impgen relay and impdump -T smtp: responsibility, DELIVERBY, and servers that lack an extension."""
import email
import email.policy
import email.utils
import subprocess
import zlib

import pytest

from mails import payload
from programs import BUILD, CASE_FILES, ENVIRONMENT, contents, fields, impdump, impgen, raised, tool

CASES = CASE_FILES / "mule"
PLAIN, EIGHT_BIT, BINARY = (b"Subject: t\r\n\r\n" + body + b"\r\n" for body in (b"hi", b"\xa3", b"\0"))


def relay(folder, data, *options):
    """The envelope's lines and the mail for each hop, and what was said."""
    done = tool("impgen", "relay", "--domain", "r.example", "--users", "u", "--route", "x.example=x",
                "--route", "y.example=y", "-o", folder, *options, data=data, status=0)
    made = {}
    for path in folder.iterdir():
        assert path.suffix == ".smtp" or raised(path.read_bytes()) == set()
        made[path.name.split("-")[0]] = path.read_bytes() if path.suffix == ".smtp" else inflate(path)
    return made, done.errors


def inflate(path):
    data = path.read_bytes()
    return zlib.decompressobj().decompress(data[data.index(b"\x78\x9c"):])


def envelope(made):
    return made.split(b"\r\n\r\n")[0].decode().split("\r\n")


def report(made):
    return email.message_from_bytes(made["x"].split(b"\r\n\r\n", 1)[1], policy=email.policy.default)


def told(made):
    blocks = report(made).get_payload(1).get_payload()[1:] if "x" in made else []
    return [f"{block['Final-Recipient'][8]} {block['Action']} {block['Status']}" for block in blocks]


def test_routes_as_people_type_them(tmp_path):
    data = payload(PLAIN, "<a@x.example>", ["<q@z.example>", "<p@w.example>"])
    made, said = relay(tmp_path, data, "--route", " Z.example = z ", "--route=p@w.example =z", "--smtp", "z")
    assert made["z"].count(b"RCPT TO") == 2 and said == ""


@pytest.mark.parametrize("destination", ["@z.example", "*.example", "w.example,z.example", "<q@z.example>"])
def test_a_route_that_fits_nobody_is_named(destination, tmp_path):
    data = payload(PLAIN, "<a@x.example>", ["<q@z.example>"])
    made, said = relay(tmp_path, data, "--route", destination + "=z")
    assert made == {} and f"'{destination}' is not an address, a domain or *" in said


def test_mail_for_others_is_discarded(tmp_path):
    made, said = relay(tmp_path, (CASES / "not-responsible.cdt").read_bytes())
    assert made == {} and "discarded" in said
    made, said = relay(tmp_path, payload(b"Received: by x\r\n" * 100 + PLAIN, "<a@x.example>", ["<q@z>"]))
    assert made == {} and "discarded" in said


def test_quotes_are_no_part_of_a_name(tmp_path):
    assert list(relay(tmp_path / "1", (CASES / "quoted-local.cdt").read_bytes())[0]) == ["local"]
    made = relay(tmp_path / "2", payload(PLAIN, "<a@x.example>", [
        '<"\\u"@R.example>', '<"boss"@r.example>', '<"u@y.example"@r.example>']), "--route",
        "boss@r.example=hq")[0]
    assert sorted(made) == ["hq", "local", "x"] and told(made) == ['" failed 5.1.1']


RECIPIENTS = ["<a@y.example>", "<b@y.example> NOTIFY=NEVER", "<c@y.example> NOTIFY=SUCCESS",
              "<d@y.example> NOTIFY=delay,FAILURE", "<u@r.example>"]


@pytest.mark.parametrize("by, held, passed_on, notified", [
    ("120;R", 22, "98;R", []),
    ("+120;rt", 0, "120;RT", ["a relayed 2.0.0", "c relayed 2.0.0", "d relayed 2.0.0"]),
    ("120;R", 120, None, ["a failed 5.4.7", "d failed 5.4.7", "u failed 5.4.7"]),
    ("120;N", 125, "-5;N", ["a delayed 4.4.7", "d delayed 4.4.7", "u delayed 4.4.7"]),
    ("-999999999;N", 9, "-999999999;N", ["a delayed 4.4.7", "d delayed 4.4.7", "u delayed 4.4.7"]),
    ("0;R", 0, None, ["a failed 5.5.4", "d failed 5.5.4", "u failed 5.5.4"])])
def test_deliver_by(by, held, passed_on, notified, tmp_path):
    made = relay(tmp_path, payload(PLAIN, f"<s@x.example> BY={by}", RECIPIENTS), "--held", held)[0]
    assert told(made) == notified and ("local" in made) == ("y" in made) == bool(passed_on)
    assert not passed_on or envelope(made["y"]) == [f"<s@x.example> BY={passed_on}", *RECIPIENTS[:4]]
    if notified:
        block = report(made).get_payload(1).get_payload(0)
        arrival, deadline = (email.utils.parsedate_to_datetime(block[key])
                             for key in ("Arrival-Date", "Deliver-By-Date"))
        assert (deadline - arrival).total_seconds() == int(by.split(";")[0])


def test_a_trace_is_no_bounce(tmp_path):
    assert told(relay(tmp_path, (CASES / "by-trace.cdt").read_bytes())[0]) == ["b relayed 2.0.0"]


@pytest.mark.parametrize("data, body, encoding", [
    ((CASES / "dsn-8bit.cdt").read_bytes(), " BODY=8BITMIME", "8bit"),
    (payload(BINARY, "<a@x.example> RET=FULL BODY=BINARYMIME", ["<no@r.example>"]), " BODY=BINARY", "binary"),
    (payload(b"X: \xc2\xa3\r\n" + PLAIN, "<a@x.example> BODY=8BITMIME", ["<no@r.example>"]), " BODY=8BITMIME",
     "8bit"),
    (payload(BINARY, "<a@x.example> BODY=BINARY", ["<no@r.example>"]), "", None),
], ids=["8-bit", "binary", "8-bit headers", "plain headers"])
def test_returned_content_is_labelled(data, body, encoding, tmp_path):
    made = relay(tmp_path, data)[0]
    assert envelope(made["x"])[0] == "<>" + body
    assert [part["Content-Transfer-Encoding"]
            for part in (report(made), report(made).get_payload(2))] == [encoding] * 2


def test_binary_is_spelt_as_each_protocol_spells_it(tmp_path):
    message = impgen("mule", CASES / "binarymime.smtp")
    assert fields(message, "mule.body") == [["BINARY"]]
    assert impdump("-T", "smtp", data=message).text.startswith("MAIL FROM:<a@x.example> BODY=BINARYMIME\r\n")
    made = relay(tmp_path, payload(BINARY, "<a@x.example> BODY=binarymime", ["<b@y.example>"]))[0]
    assert envelope(made["y"])[0] == "<a@x.example> BODY=BINARY"


SINCE = "RRVS=2014-04-03T23:01:00Z"
# What the server lacks; the mail, and the sender's and recipient's parameters; then those in SMTP, with the
# verb for the content; and the notification.
LACKS = [
    ("SIZE,mt-priority,X", PLAIN, "MT-PRIORITY=4 X AUTH=<>", "X=1", ("AUTH=<>", "", "DATA"), None),
    ("BODY", PLAIN, "BODY=8BITMIME", "", ("", "", "DATA"), None),
    ("BODY", PLAIN, "BODY=BINARY", "", ("", "", "DATA"), None),
    ("BODY", EIGHT_BIT, "BODY=8BITMIME", "", None, "failed 5.6.3"),
    ("8BITMIME", EIGHT_BIT, "", "", None, "failed 5.6.3"),
    ("BODY", BINARY, "BODY=BINARY", "", None, "failed 5.6.3"),
    ("CHUNKING", PLAIN + b"a\nb\r\n", "BODY=BINARY", "", None, "failed 5.6.3"),
    ("BINARYMIME", PLAIN + b"x" * 999 + b"\r\n", "", "", None, "failed 5.6.3"),
    ("BINARYMIME", EIGHT_BIT, "BODY=BINARY", "", ("BODY=8BITMIME", "", "DATA"), None),
    ("8BITMIME", BINARY, "BODY=BINARY", "", ("BODY=BINARYMIME", "", "BDAT"), None),
    ("BY", PLAIN, "BY=120;R", "", None, "failed 5.3.3"),
    ("DELIVERBY", PLAIN, "BY=120;N", "", ("", "NOTIFY=FAILURE,DELAY", "DATA"), "relayed 2.0.0"),
    ("BY", PLAIN, "BY=120;N", "NOTIFY=SUCCESS", ("", "NOTIFY=SUCCESS,DELAY", "DATA"), "relayed 2.0.0"),
    ("BY", PLAIN, "BY=120;N", "NOTIFY=NEVER", ("", "NOTIFY=NEVER", "DATA"), None),
    ("BY,DSN", PLAIN, "BY=120;N", "", ("", "", "DATA"), "relayed 2.0.0"),
    ("DSN", PLAIN, "RET=FULL ENVID=a", "NOTIFY=SUCCESS ORCPT=rfc822;a@b", ("", "", "DATA"), "relayed 2.0.0"),
    ("NOTIFY", PLAIN, "", "NOTIFY=FAILURE", ("", "", "DATA"), None),
    ("SMTPUTF8", PLAIN, "SMTPUTF8", "", ("", "", "DATA"), None),
    ("SMTPUTF8", b"X: \xc2\xa3\r\n" + PLAIN, "SMTPUTF8 BODY=8BITMIME", "", None, "failed 5.6.7"),
    ("REQUIRETLS", PLAIN, "REQUIRETLS", "", None, "failed 5.7.30"),
    ("RRVS", PLAIN, "", SINCE, None, "failed 5.7.19"),
    ("RRVS", PLAIN, "", SINCE + ";C", ("", "", "DATA"), None),
]


@pytest.mark.parametrize("lacking, mail, sender, recipient, sent, notified", LACKS, ids=range(len(LACKS)))
def test_a_server_that_lacks_an_extension(lacking, mail, sender, recipient, sent, notified, tmp_path):
    data = payload(mail, f"<a@x.example> {sender}".strip(), [f"<b@y.example> {recipient}".strip()])
    done = tool("impdump", "-T", "smtp", *(f"--omit-param={key}" for key in lacking.split(",")), data=data)
    made = relay(tmp_path, data, "--smtp", f"y={lacking}")[0]
    assert told(made) == [f"b {notified}"] * bool(notified)
    assert ("owed a notification" in done.errors) == bool(notified)
    if sent is None:
        assert (done.stdout, done.returncode, made.get("y")) == (b"", 1, None)
        return
    for commands in (done.stdout, made["y"]):
        lines = commands.decode("latin-1").split("\r\n")
        assert (lines[0][24:], lines[1][22:], lines[2][:4]) == sent


def test_a_recipient_that_fails_at_the_gateway_fails_alone(tmp_path):
    data = payload(PLAIN, "<s@x.example>", [f"<a@y.example> {SINCE}", "<b@y.example>", "<c@y.example> X=\a"])
    made = relay(tmp_path, data, "--smtp", "y=RRVS")[0]
    assert told(made) == ["a failed 5.7.19", "c failed 5.1.3"]
    for commands in (made["y"], impdump("-T", "smtp", "--omit-param", "RRVS", data=data, status=1).stdout):
        assert commands.startswith(b"MAIL FROM:<s@x.example>\r\nRCPT TO:<b@y.example>\r\nDATA\r\n")


def test_the_senders_line_is_not_read_again_for_each_recipient(tmp_path):
    """If it were, this would outlast the patience of `tool`."""
    sender = "<s@x.example> " + "X " * 300_000 + "BODY=7BIT " * 10_000 + "BY=9;N"
    data = payload(PLAIN, sender, ["<a@y.example>"] * 10_000)
    tool("impgen", "relay", "--domain", "r", "--route", "*=y", "--smtp", "y=BY", "-o", tmp_path, data=data,
         status=0)
    assert [commands.count(b"RCPT TO") for commands in contents(tmp_path)] == [10_000, 1]
    done = impdump("--as", "mule", "-T", "smtp", "--omit-param", "BY", data=data)
    assert done.stdout.count(b"RCPT TO") == 10_000


@pytest.mark.plain
def test_a_free_name_is_not_sought_from_the_start_for_each_mail(tmp_path):
    mbox = b"From a Mon Jan  1 00:00:00 2026\nFrom: a@x\nTo: b@y\n\nhi\n\n" * 50
    watch = {"LD_PRELOAD": BUILD / "tests/libinject.so", "FAULT_SPOOL": tmp_path / "out",
             "FAULT_TRACE": tmp_path / "trace"}
    subprocess.run([BUILD / "bin/impgen", "relay", "--domain", "r", "--route", "*=y", "-o", tmp_path / "out"],
                   input=mbox, stdout=subprocess.DEVNULL, env=ENVIRONMENT | watch, check=True)
    assert len(contents(tmp_path / "out")) == 50 <= (tmp_path / "trace").read_text().count("open") <= 150


def test_smtp_takes_only_a_hop(tmp_path):
    assert "not 'z'" in tool("impgen", "relay", "--domain", "r", "--route", "y=y", "--smtp", "z=BY", "-o",
                             tmp_path, status=2).errors
    assert contents(tmp_path) == []
