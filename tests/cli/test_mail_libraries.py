"""elem beside GMime and Python's email and mailbox, on seeded forms of real mail."""
import email
import email.policy
import email.utils
import mailbox
import random
from datetime import datetime

import gi

import mailer_forms
from articles import article, batch
from programs import contents, impdump, json_lines

gi.require_version("GMime", "3.0")
from gi.repository import GMime  # noqa: E402

GMime.init()


def cases(make, count):
    dice = random.Random(make.__name__)
    return [make(dice) for _ in range(count)]


def compare(made, ours, gmime, python, rulings):
    """elem gives what was meant. Both others differ from that only in the forms of docs/rulings.md."""
    agreed, overruled = 0, set()
    for (form, text, meant), *answers in zip(made, ours, gmime, python, strict=True):
        assert answers[0] == meant, (form, text)
        if answers[1] == answers[2] and answers[1] is not None:
            agreed += answers[1] == meant
            overruled |= {form} if answers[1] != meant else set()
    assert overruled == rulings
    assert agreed > len(made) // 3


def in_elem(header, made, key):
    data = batch(*(article(n, **{header: text}) for n, (_, text, _) in enumerate(made)))
    return [line.get(key) for line in json_lines(data=data)]


def stream_of(data):
    return GMime.StreamMem.new_with_buffer(data)


def in_gmime(header, text):
    return GMime.Parser.new_with_stream(stream_of(f"{header}: {text}\n\n".encode())).construct_message(None)


def in_python(header, text):
    return email.message_from_string(f"{header}: {text}\n\n", policy=email.policy.default)[header]


def test_subjects():
    made = cases(mailer_forms.subject, 1500)
    compare(made, in_elem("Subject", made, "subject"),
            [in_gmime("Subject", text).get_subject() for _, text, _ in made],
            [str(in_python("Subject", text)) for _, text, _ in made], {"cp1252 as iso-8859-1"})


def mailboxes_in(found):
    for entry in map(found.get_address, range(found.length())):
        is_group = isinstance(entry, GMime.InternetAddressGroup)
        yield from mailboxes_in(entry.get_members()) if is_group else [entry.get_addr()]


def test_addresses():
    made = cases(mailer_forms.addresses, 600)
    messages = [in_gmime("To", text) for _, text, _ in made]
    compare(made, in_elem("From", made, "from"), [list(mailboxes_in(item.get_to())) for item in messages],
            [[item.addr_spec for item in in_python("To", text).addresses] for _, text, _ in made], set())


def test_dates():
    made = cases(mailer_forms.date, 1500)
    ours = [text and datetime.fromisoformat(text).timestamp() for text in in_elem("Date", made, "date")]
    gmime = [GMime.utils_header_decode_date(text) for _, text, _ in made]
    python = [email.utils.parsedate_tz(text) for _, text, _ in made]
    compare(made, ours, [found and found.to_unix() for found in gmime],
            [found and email.utils.mktime_tz(found) for found in python], {"other zone", "GMT and hours"})


def without_empty_end(texts):
    """The libraries differ in whether the empty line before a "From " line is the mail's."""
    return [text.replace(b"\r\n", b"\n").rstrip(b"\n") for text in texts]


def split_by_gmime(data):
    parser = GMime.Parser.new_with_stream(stream_of(data))
    parser.set_format(GMime.Format.MBOX)
    while not parser.eos():
        yield parser.construct_message(None).to_string(None).encode()


def test_mboxes(tmp_path):
    made, ours, python = cases(mailer_forms.mbox, 60), [], []
    for number, (_, data, meant) in enumerate(made):
        (tmp_path / "mbox").write_bytes(data)
        impdump("--extract", tmp_path / str(number), tmp_path / "mbox", status=0)
        assert contents(tmp_path / str(number)) == meant
        ours.append(without_empty_end(contents(tmp_path / str(number))))
        box = mailbox.mbox(tmp_path / "mbox")
        python.append(without_empty_end(map(box.get_bytes, box.keys())))
        box.close()
    compare([(form, data, without_empty_end(meant)) for form, data, meant in made], ours,
            [without_empty_end(split_by_gmime(data)) for _, data, _ in made], python, {"escaped"})
