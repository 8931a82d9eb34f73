"""Articles, batches and NNTP, written from RFC 1036 and RFC 3977 without any of elem's code."""
from packets import Connection, pcap


def article(number=1, body="Calm.\n", **changes):
    """A header's name has _ for -, and None leaves it out."""
    headers = {"Path": "bravo!alpha!watch", "From": "watch@alpha.example (The Watch)",
               "Newsgroups": "sea.weather", "Subject": f"Wind {number}",
               "Message_ID": f"<{number}@alpha.example>", "Date": "Fri, 19 Nov 82 16:14:55 GMT"}
    lines = [f"{name.replace('_', '-')}: {value}\n" for name, value in (headers | changes).items()
             if value is not None]
    return ("".join(lines) + "\n" + body).encode()


def reply(number, *earlier):
    return article(number, References=" ".join(f"<{n}@alpha.example>" for n in earlier) or None)


def crlf(text):
    return text.replace(b"\n", b"\r\n")


def entry(text, more=0):
    return b"#! rnews %d\n" % (len(text) + more) + text


def batch(*texts):
    return b"".join(map(entry, texts))


def encapsulated(news):
    lines = b"".join(b"N" + line for line in news.splitlines(keepends=True))
    return b"From: news@alpha.example\nSubject: network news\nTo: rnews@bravo.example\n\n" + lines


def block(text):
    return crlf(text.replace(b"\n.", b"\n..")) + b".\r\n"


def nntp_frames(*turns, size=1400, port=119):
    """Each turn is whether the server speaks, and what it says."""
    link, sent = Connection(port=port), [0, 0]
    frames = link.opening()
    for server, data in turns:
        for start in range(0, len(data), size):
            frames.append(link.segment(sent[server] + start, data[start:start + size], back=server,
                                       acknowledged=sent[not server]))
        sent[server] += len(data)
    return frames


def nntp(*turns, **options):
    return pcap(nntp_frames(*turns, **options))
