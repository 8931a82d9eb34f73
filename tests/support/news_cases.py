"""News inputs that several tests share."""
import gzip

from articles import article, batch, block, entry, nntp, nntp_frames
from packets import pcap

ONE, TWO = article(1), article(2)
DOTTED = article(7, ".\n..\n.x\n220 1 <0@x>\nPOST\n")


def cancel(sender, **more):
    return article(9, From=sender, Control="cancel <1@alpha.example>", **more)


def takethis(text):
    return False, b"TAKETHIS <1@alpha.example>\r\n" + block(text)


FEED = nntp_frames(takethis(ONE), size=90)
BOMB = gzip.compress(bytes(1 << 20), mtime=0)

DIAGNOSTICS = {
    "netnews.limit": (b"#! gunbatch\n" + BOMB * 257, b"#! gunbatch\n" + gzip.compress(ONE)),
    "netnews.bad_header_line": (ONE.replace(b"\n\n", b"\n"), ONE),
    "netnews.missing_header": (article(Date=None), article(Organization=None)),
    "netnews.repeated_header": (article(SUBJECT="x"), article(X_Note="x", X_NOTE="y")),
    "netnews.bad_address": (article(From="watch"), article(From="Watch <watch@alpha>")),
    "netnews.bad_date": (article(Date="30 Feb 82 16:14 GMT"), article(Date="29 Feb 84 16:14 GMT")),
    "netnews.loose_date": (article(Date="Fri Nov 19 16:14:55 1982"), ONE),
    "netnews.nonstandard_date": (article(Date="1982/11/19"), article(Date="Friday, 19-Nov-82 16:14 EST")),
    "netnews.long_message_id": (article(Message_ID=f"<{'1' * 247}@a>"),
                                article(Message_ID=f"<{'1' * 246}@a>")),
    "netnews.no_body": (article(body="")[:-1], article(body="\n")),
    "netnews.nul": (article(body="a\0\n\0\n"), article(body="a\1\n")),
    "mule.emlx.cut": (b"%d\n" % (len(ONE) + 1) + ONE, b"%d\n" % len(ONE) + ONE),
    "netnews.bad_newsgroup": (article(Newsgroups="a.b c.d"), article(Newsgroups="a.b ,\n c.d")),
    "netnews.wildcard": (article(Newsgroups="comp.all"), article(Newsgroups="rec.sport.football")),
    "netnews.bad_message_id": (article(Message_ID="<1>"), article(Message_ID="<1/$@[10.0.0.1]>")),
    "netnews.path.loop": (article(Path="a!b!A"), article(Path="watch!a!A!watch")),
    "netnews.no_references": (article(Subject="re: x"), article(Subject="Re: x", References="<0@a>")),
    "netnews.bad_reference": (article(References="<0@a> 1@a"), article(References="<0@a><1@a> (x)")),
    "netnews.wrong_lines": (article(Lines=2), article(Lines=1)),
    "netnews.bad_xref": (article(Xref="a sea.weather"), article(Xref="a sea.weather:1")),
    "netnews.control.unknown": (article(Control="senduuname"), article(Control="VERSION")),
    "netnews.control.bad_arguments": (article(Control="cancel"), article(Control="cancel <0@a>")),
    "netnews.control.unapproved": (article(Control="rmgroup a.b"),
                                   article(Control="rmgroup a.b", Approved="a@b")),
    "netnews.control.cancel_mismatch": (batch(ONE, cancel("Watch@alpha.example")),
                                        batch(ONE, cancel("W <watch@ALPHA.example>"))),
    "netnews.batch.bad_count": (entry(ONE, 1) + entry(TWO), batch(ONE, TWO)),
    "netnews.batch.unknown_scheme": (b"#! c7unbatch\nxyz", b"#!rnews  %d \n" % len(ONE) + ONE),
    "netnews.batch.bad_compression": (b"#! cunbatch\n" + gzip.compress(batch(ONE))[:-1],
                                      b"#! cunbatch\n" + gzip.compress(batch(ONE))),
    "netnews.gap": (pcap(FEED[:4] + FEED[5:]), pcap(FEED[:4] + FEED[3:])),
    "netnews.nntp.unfinished": (pcap(FEED[:-1]), pcap(FEED)),
    "netnews.nntp.unannounced": (pcap(nntp_frames((True, block(ONE)))[3:]), pcap(FEED[3:])),
    "netnews.nntp.unread": (pcap(FEED[4:]), pcap(nntp_frames((True, b"7\tWind\r\n8\tIce\r\n.\r\n"))[3:])),
    "netnews.nntp.opaque": (nntp((False, b"STARTTLS\r\n"), (True, b"382 Go on\r\n")),
                            nntp((False, b"STARTTLS\r\n"), (True, b"580 No\r\n"), takethis(ONE))),
}

# Every way to an article, among the responses and refusals that could be taken for one.
DIALOGUE = [
    (True, b"200 ready\r\n"),
    (False, b"LISTGROUP sea.weather\r\n"), (True, b"211 2 220 382 sea.weather\r\n220\r\n382\r\n.\r\n"),
    (False, b"GROUP sea.weather\r\n"), (True, b"211 2 220 382 sea.weather\r\n"),
    (False, b"HEAD 220\r\n"), (True, b"221 220 <1@alpha.example>\r\n" + block(ONE.split(b"\n\n")[0] + b"\n")),
    (False, b"article 220\r\n"), (True, b"220 220 <1@alpha.example> follows\r\n" + block(ONE)),
    (False, b"BODY\r\n"), (True, b"222 220 <1@alpha.example>\r\n220 1 <0@x>\r\nPath: x\r\n.\r\n"),
    (False, b"XHDR Subject\r\n"), (True, b"221 Subjects follow\r\n220 Wind 1\r\n.\r\n"),
    (False, b"POST\r\n"), (True, b"440 No\r\n"),
    (False, b"post\r\n"), (True, b"340 Send it\r\n"),
    (False, block(article(3, Path=None, Date=None, Message_ID=None))), (True, b"240 Posted\r\n"),
    (False, b"IHAVE <1@alpha.example>\r\n"), (True, b"435 Not wanted\r\n"),
    (False, b"IHAVE <4@alpha.example>\r\n"), (True, b"335 Send it\r\n"),
    (False, block(article(4, Path="x" * 700 + "!y"))), (True, b"235 Thanks\r\n"),
    (False, b"CHECK <5@alpha.example>\r\nTAKETHIS <5@alpha.example>\r\n" + block(article(5))
     + b"TAKETHIS <7@alpha.example>\r\n" + block(DOTTED)),
    (False, b"COMPRESS DEFLATE\r\n"), (True, b"206 Active\r\n220 1 <8@x>\r\n" + block(article(8))),
    (False, b"\x01\x00\xff\n" + takethis(article(8))[1]),
]
DIALOGUE_SIDES = [[data for server, data in DIALOGUE if server == side] for side in (False, True)]
DIALOGUE_ARTICLES = [("NNTP HEAD", "Wind 1"), ("NNTP ARTICLE", "Wind 1"), ("NNTP HEAD and BODY", "Wind 1"),
                     ("NNTP POST", "Wind 3"),
                     ("NNTP IHAVE", "Wind 4"), ("NNTP TAKETHIS", "Wind 5"), ("NNTP TAKETHIS", "Wind 7")]
