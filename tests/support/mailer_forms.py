"""Subjects, addresses, dates and mboxes in the forms that real mailers write.

Each function gives the name of a form, its text, and what its writer meant.
"""
import base64
from datetime import datetime, timedelta, timezone

# A label, the codec that writes under it, and words.
CHARSETS = [
    ("utf-8", "utf-8", "Grüße Köln 会議 안내 😀 berth"), ("UTF-8*en", "utf-8", "naïve café tide"),
    ("us-ascii", "ascii", "berth 1234 tide_table why? a=b"), ("ISO-8859-1", "latin-1", "Böen señor été"),
    ("iso-8859-2", "iso8859-2", "Łódź přístav"), ("iso-8859-15", "iso8859-15", "5€ cœur"),
    ("windows-1252", "cp1252", "“calm” 5€ –"), ("windows-1251", "cp1251", "Прилив ветер"),
    ("koi8-r", "koi8-r", "Прилив ветер"), ("iso-8859-7", "iso8859-7", "λιμάνι άνεμος"),
    ("iso-8859-8-i", "iso8859-8", "נמל רוח"), ("windows-1255", "cp1255", "נמל רוח"),
    ("ks_c_5601-1987", "cp949", "회의 안내 똠방"), ("euc-kr", "euc-kr", "회의 안내"),
    ("gb2312", "gb2312", "会议 通知"), ("GB2312", "gbk", "會議 镕基"), ("big5", "big5", "會議 通知"),
    ("Shift_JIS", "shift_jis", "会議 案内 ｶﾅ 〜"), ("shift_jis", "cp932", "①会議 ㈱案内"),
    ("iso-2022-jp", "iso2022_jp", "会議 案内 tide"), ("ISO-2022-JP", "iso2022_jp_ext", "ｶﾅ会議"),
    ("euc-jp", "euc_jp", "会議 案内"), ("unicode-1-1-utf-7", "utf-7", "配信 Köln"),
    ("iso-8859-1", "cp1252", "“calm” it’s"), ("ISO8859_1", "latin-1", "Böen señor été"),
    ("KOI8_R", "koi8-r", "Прилив ветер"),
]
NAMES = ["Bob Hill", '"Hill, Bob"', '"Bob \\"B\\" (the) <Hill>"', "=?utf-8?Q?B=C3=B6b?=", "Bob J. Hill",
         '"ann@example.org"', "=?iso-8859-1?B?Qvdi?= Hill"]
LOCALS = ["bob", "bob.hill", "o'neil+tag", '"bob hill"', "a=b%c", "x_1-2"]
ZONES = {"GMT": 0, "UT": 0, "EST": -5, "EDT": -4, "CST": -6, "MDT": -6, "PST": -8}
OTHER_ZONES = {"BST": 1, "MET": 1, "MET DST": 2, "CEST": 2, "JST": 9, "EET": 2, "NZDT": 13}


def word(label, octets, way):
    if way == "Q":
        text = "".join(chr(c) if chr(c).isalnum() and c < 128 else "_" if c == 32 else f"={c:02X}"
                       for c in octets)
        return f"=?{label}?Q?{text}?="
    text = base64.b64encode(octets).decode()
    return f"=?{label}?B?{text.rstrip('=') if way == 'unpadded' else text}?="


def subject(dice):
    label, codec, words = dice.choice(CHARSETS)
    text = " ".join(dice.choices(words.split(), k=dice.randint(1, 6)))
    way, cutting = dice.choice(["Q", "B", "unpadded"]), dice.choice(["whole", "characters", "octets"])
    if cutting == "octets" and codec != "utf-7":
        octets = text.encode(codec)
        cut = dice.randrange(len(octets))
        pieces = [octets[:cut], octets[cut:]]
    else:
        cut = dice.randrange(len(text)) * (cutting != "whole")
        pieces = [text[:cut].encode(codec), text[cut:].encode(codec)]
    before, after = dice.choice(["", "Re: ", "[list] "]), dice.choice(["", " (fwd)"])
    encoded = dice.choice([" ", "\n ", "\n\t"]).join(word(label, piece, way) for piece in pieces if piece)
    return f"{codec} as {label}", before + encoded + after, before + text + after


def addresses(dice):
    forms = {"bare": "{address}", "angles": "<{address}>", "name": "{name} <{address}>",
             "tight": "{name}<{address}>", "comment": "{address} (Bob (B.) Hill, at sea)",
             "folded": "{name}\n <{address}>", "route": "<@hub.example,@gate.example:{address}>",
             "blanks": "{local} (x) @ {domain}", "group": "Crew: {address};",
             "after an empty group": "undisclosed-recipients:;, {address}",
             "no angles": "Bob Hill {address}"}
    form = dice.choice(list(forms))
    entries, meant = [], []
    for number in range(dice.randint(1, 4)):
        local, domain = dice.choice(LOCALS), f"h{number}.example.org"
        meant.append(f"{local}@{domain}")
        entries.append(forms[form if number == 0 else dice.choice(["bare", "name"])].format(
            address=meant[-1], local=local, domain=domain, name=dice.choice(NAMES)))
    return form, dice.choice([",", ", ", ",\n\t", ",, "]).join(entries), meant


def date(dice):
    forms = {"standard": "{:%a, %d %b %Y %H:%M:%S} {offset}", "no weekday": "{:%-d %b %Y %H:%M:%S} {offset}",
             "comment": "{:%a, %e %b %Y %H:%M:%S} {offset} (local)",
             "no seconds": "{:%d %b %Y %H:%M} {offset}",
             "short year": "{:%d %b %y %H:%M:%S} {zone}", "RFC 850": "{:%A, %d-%b-%y %H:%M:%S} {zone}",
             "ctime": "{:%a %b %e %H:%M:%S %Y}", "date(1)": "{:%a %b %e %H:%M:%S} {zone} {:%Y}",
             "no zone": "{:%d %b %Y %H:%M:%S}", "month first": "{:%a, %b %d %Y %H:%M:%S} {offset}",
             "full month": "{:%d %B %Y %H:%M:%S} {offset}", "short clock": "{:%d %b %Y %-H:%-M:%-S} {offset}",
             "no sign": "{:%d %b %Y %H:%M:%S} {hours:02}00",
             "foreign weekday": "Di, {:%d %b %Y %H:%M:%S} {offset}",
             "hours": "{:%d %b %Y %H:%M:%S} {hours:+03}",
             "GMT and hours": "{:%d %b %Y %H:%M:%S} GMT{hours:+}",
             "offset and name": "{:%d %b %Y %H:%M:%S} {offset} EST",
             "other zone": "{:%d %b %Y %H:%M:%S} {zone}",
             "ISO": "{:%Y-%m-%dT%H:%M:%S}{hours:+03}:00", "slashes": "{:%Y/%m/%d}",
             "PM": "{:%d %b %Y %I:%M:%S %p} {offset}"}
    form = dice.choice(list(forms))
    pattern = forms[form].replace("{:", "{0:")
    zone, hours = dice.choice(list((OTHER_ZONES if form == "other zone" else ZONES).items()))
    if "{zone" not in pattern:
        hours = dice.choice([-11, -5, 1, 2, 10]) * ("{offset" in pattern or "{hours" in pattern)
    hours = abs(hours) if form == "no sign" else hours
    when = datetime.fromtimestamp(dice.randrange(10**8, 2 * 10**9), timezone(timedelta(hours=hours)))
    if "S" not in pattern.replace("EST", ""):
        when = when.replace(second=0) if "%H" in pattern else when.replace(hour=0, minute=0, second=0)
    return form, pattern.format(when, offset=f"{when:%z}", zone=zone, hours=hours), int(when.timestamp())


def mbox(dice):
    postmarks = ["ann@example.org Thu Jan  1 10:00:00 2026", "- Thu Jan 01 10:00:00 2026",
                 "-4711081547110815",
                 "MAILER-DAEMON Thu Jan  1 10:00:00 2026", "17@xxx Thu Jan 01 10:00:00 +0000 2026",
                 "???@??? Thu Jan 01 10:00:00 2026", "ann at example.org  Thu Jan  1 10:00:00 2026"]
    form = dice.choice(["usual", "CRLF", "no empty lines", "escaped"])
    lines = ["Calm.", "", "Subject: not a header", "From: not one either", " From afar", "Fromage"]
    lines += ["From here on", ">From a quote"] * 3 * (form == "escaped")
    postmark, data, meant = dice.choice(postmarks), "", []
    for number in range(dice.randint(1, 6)):
        body = dice.choices(lines, k=dice.randrange(6)) + ["From me" if form == "escaped" else "End."]
        head = f"From: ann@example.org\nTo: bob@example.org\nSubject: {number}\n\n"
        meant.append(head + "".join(f"{line}\n" for line in body))
        data += f"From {postmark}\n{head}" + "".join(
            ">" * line.lstrip(">").startswith("From ") + f"{line}\n" for line in body)
        data += "\n" * (form != "no empty lines")
    end = "\r\n" if form == "CRLF" else "\n"
    return form, data.replace("\n", end).encode(), [text.replace("\n", end).encode() for text in meant]
