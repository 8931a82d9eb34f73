"""For each diagnostic, an input that raises it and a near miss that raises nothing like it."""
import struct
import zlib

import military
import mixer_cases
import news_cases
from bags import (DESTINATION, ENDLIST, NOP, ORIGIN, counted, deliver, ident, index, integer, lst,
                  mailbox, mpm, name, nested, props, ref, reply, stamp, tag, text, with_command,
                  with_doc, with_trace)
from mails import (NODES, ack, address, cdt, damaged, data_pdus, discard, mail, notification, payload, pdu,
                   transfer, wrap)
from packets import START, Connection, conversation, datagrams, pcap, radio, timed

BAG, X = lst(deliver()), name("x")
TWO = lst(X, X)
COMMAND = props({"MAILBOX": mailbox(), "OPERATION": "PROBE", "TRACE": lst(stamp())})
SENT = transfer(mail(1))
OTHER = [ack(NODES[0], 99)]


def smtp(commands):
    return pcap(Connection(port=25).whole(commands))


PAYLOAD = payload()


def two_messages(first, second):
    return lst(deliver(1, first, bits=1), deliver(2, second, bits=2), bits=3)


def shared(doc):
    return with_doc(doc, bits=3)


def sender(parameters, content=mail(0, 20)):
    return payload(content, "<a@alpha.example> " + parameters)


def recipient(line):
    return payload(recipients=[line])


def prioritised(priority):
    return radio(data_pdus(cdt(sender("MT-PRIORITY=4")), priority=priority))


def many_copies(count):
    return lst(deliver(0, tag(1) + text("x" * 2**22), bits=1),
               *(deliver(n + 1, ref(1), bits=2) for n in range(count)), bits=3)


CASES = {
    "imp.limit": (with_doc(nested(127)), with_doc(nested(126))),
    "imp.not_a_bag": (BAG + X + BAG, BAG + NOP + BAG),
    "imp.gap": (pcap(Connection().pieces(BAG + BAG, len(BAG))[:1]
                     + [Connection().segment(len(BAG) + 1, BAG)]),
                pcap(Connection().pieces(BAG + BAG, len(BAG)))),
    "imp.mid_stream": (pcap(Connection().pieces(BAG[30:] + BAG, 999)),
                       pcap(Connection().pieces(BAG, 999))),
    "imp.bare_message": (deliver(), BAG),
    "imp.empty_bag": (lst(), BAG),
    "imp.elem.truncated": (BAG[:-4], BAG),
    "imp.elem.overrun": (with_doc(counted(8, b"abc", 999)), with_doc(counted(8, b"abc"))),
    "imp.elem.unknown_code": (with_doc(b"\x0f"), with_doc(counted(14, b"\1\0\2"))),
    "imp.elem.high_bits": (with_doc(b"\x82\1"), with_doc(b"\2\1")),
    "imp.elem.bad_count": (with_doc(lst(lst(X, X, more=1), X)), with_doc(lst(TWO, X))),
    "imp.elem.bad_item_count": (with_doc(lst(X, X, items=3)), with_doc(TWO)),
    "imp.elem.counted_filler": (with_doc(lst(X, NOP, X)), with_doc(lst(X, NOP + X))),
    "imp.elem.missing_endlist": (with_doc(lst(lst(X, end=b""), X)), with_doc(lst(lst(X), X))),
    "imp.elem.stray_endlist": (with_doc(lst(X + ENDLIST, X)), with_doc(TWO)),
    "imp.elem.bad_boolean": (with_doc(b"\2\2"), with_doc(b"\2\1")),
    "imp.elem.eight_bit": (with_doc(text("long enough: \x80")), with_doc(text("long enough: \x7f"))),
    "imp.elem.bit_padding": (with_doc(counted(6, b"\xf0", 3)), with_doc(counted(6, b"\xf0", 4))),
    "imp.elem.empty_epi": (with_doc(counted(5, b"")), with_doc(counted(5, b"\0"))),
    "imp.elem.bad_pair_name": (with_doc(lst(text("k") + X, code=10)), with_doc(props({"k": X}))),
    "imp.elem.duplicate_name": (with_doc(props({**{f"n{i}": X for i in range(40)}, "N39": X})),
                                with_doc(props({"a": props({"a": X}), "b": props({"a": X})}))),
    "imp.elem.missing_value": (with_doc(lst(X + X, name("k"), code=10)),
                               with_doc(lst(X + NOP + X, code=10))),
    "imp.share.undefined": (shared(lst(ref(1), tag(1) + X, bits=3)),
                            shared(lst(tag(1) + X, ref(1), bits=3))),
    "imp.share.loop": (shared(lst(tag(1) + lst(ref(1), bits=2), bits=3)),
                       shared(lst(tag(1) + lst(), lst(ref(1), bits=2), bits=3))),
    "imp.share.tag_reused": (with_doc(lst(tag(1) + X, tag(1) + X, bits=1), bits=1),
                             with_doc(lst(tag(1) + X, tag(2) + X, bits=1), bits=1)),
    "imp.share.tag_on_nothing": (with_doc(lst(X + tag(1), bits=1), bits=1),
                                 with_doc(lst(tag(1) + NOP + X, bits=1), bits=1)),
    "imp.share.tag_on_tag": (with_doc(tag(1) + tag(2) + X, bits=1), with_doc(tag(1) + X, bits=1)),
    "imp.share.tag_on_ref": (shared(lst(tag(1) + X, tag(2) + ref(1), bits=3)),
                             shared(lst(tag(1) + X, tag(2) + lst(ref(1), bits=2), bits=3))),
    "imp.share.wrong_bits": (with_doc(lst(tag(1) + X, ref(1), bits=1)),
                             with_doc(lst(tag(1) + X, ref(1), bits=3))),
    "imp.share.unsupported": (lst(deliver(1, lst(tag(1) + X, bits=1), bits=1),
                                  deliver(2, ref(1), bits=2), bits=3),
                              two_messages(tag(1) + TWO, ref(1))),
    "imp.share.leaves_document": (two_messages(tag(1) + X, lst(ref(1), bits=2)),
                                  two_messages(tag(1) + X, ref(1))),
    "imp.share.not_copied": (many_copies(64), many_copies(63)),
    "imp.not_a_message": (lst(deliver(), integer(1)), BAG),
    "imp.missing_pair": (lst(reply(command={"ADDRESS": None})),
                         lst(reply("CANCELED", command={"ADDRESS": None}))),
    "imp.unexpected_pair": (with_command({"ERROR-CLASS": index(0)}), with_command({"COST": X})),
    "imp.wrong_type": (with_command({"MAILBOX": "Cohen"}), with_command({"MAILBOX": mailbox()})),
    "imp.loose_type": (with_command({"OPERATION": text("DELIVER")}),
                       with_command({"OPERATION": "deliver"})),
    "imp.cmd_before_id": (lst(props({"CMD": COMMAND, "ID": ident(1)})),
                          lst(props({"ID": ident(1), "NOTE": X, "CMD": COMMAND}))),
    "imp.doc_not_last": (lst(deliver(parts={"NOTE": X})), lst(deliver(doc=X + NOP))),
    "imp.unknown_operation": (with_command({"OPERATION": "SEND"}), BAG),
    "imp.id_as_list": (lst(deliver(parts={"ID": lst(mpm(ORIGIN), integer(1))})),
                       lst(deliver(parts={"ID": ident(1)}))),
    "imp.ia_as_integer": (with_command({"TRACE": lst(stamp(integer(167837748)))}),
                          with_command({"TRACE": lst(stamp("10,1,0,52"))})),
    "imp.bad_mpm": (with_command({"TRACE": lst(stamp("10,1,0,256"))}),
                    with_command({"TRACE": lst(stamp("10,1,0,255"))})),
    "imp.partial_address": (with_command({"MAILBOX": props({"USER": X, "HOST": X})}),
                            with_command({"MAILBOX": props({"USER": X, "MPM": mpm(ORIGIN)})})),
    "imp.bare_stamp": (with_command({"TRACE": stamp()}), BAG),
    "imp.empty_trace": (with_command({"TRACE": lst()}), BAG),
    "imp.bad_date": (with_command({"TRACE": lst(stamp(date="1979-02-29-11:47-08:00"))}),
                     with_command({"TRACE": lst(stamp(date="1980-02-29-11:47:01,5-08:00"))})),
    "imp.bad_action": (with_trace((1, "START")), with_trace((1, "origin"))),
    "imp.bad_service": (lst(reply(command={"TYPE-OF-SERVICE": "FORWARD"})),
                        with_command({"TYPE-OF-SERVICE": lst(name("FORWARD"), name("gendel"))})),
    "imp.bad_error_class": (lst(reply(command={"ERROR-CLASS": index(7)})),
                            lst(reply(command={"ERROR-CLASS": index(6)}))),
    "imp.routing_loop": (with_trace((1, "ORIGIN"), (2, "RELAY"), (3, "RELAY"), (2, "RELAY")),
                         with_trace((1, "ORIGIN"), (2, "RELAY"), (3, "FORWARD"), (2, "RELAY"))),
    "imp.trail_mismatch": (BAG + lst(reply(command={"TRAIL": lst(stamp(DESTINATION))})),
                           BAG + lst(reply(command={"TRAIL": lst(stamp("10,1,0,52"))}))),
    "imp.wrong_reply": (BAG + lst(reply("RESPONSE")), BAG + lst(reply())),
    "imp.no_response": (conversation(BAG, lst(reply(to=38))), conversation(BAG, lst(reply()))),

    "mule.limit": (wrap(zlib.compress(bytes(2**28 + 1), 1)), cdt(payload(b"x\r\n" * 99999))),
    "mule.incomplete": (radio(SENT[:-1]), radio(SENT[1:])),
    "mule.unverified": (radio(SENT[:2] + [damaged(SENT[2], 6)] + SENT[3:]),
                        radio(SENT[:2] + [damaged(SENT[2], 6)] + SENT[2:])),
    "mule.cdt.malformed": (cdt(PAYLOAD)[:-1], cdt(PAYLOAD, indefinite=True)),
    "mule.cdt.trailing": (wrap(zlib.compress(PAYLOAD) + b"x"), cdt(PAYLOAD)),
    "mule.cdt.stray_end": (cdt(PAYLOAD, indefinite=True).replace(b"\xa0\x80\2", b"\xa0\3\2", 1),
                           cdt(PAYLOAD, indefinite=True)),
    "mule.cdt.unknown_algorithm": (cdt(PAYLOAD, algorithm=1), cdt(PAYLOAD, kind=1)),
    "mule.cdt.bad_zlib": (wrap(zlib.compress(PAYLOAD)[:-1] + b"?"), cdt(PAYLOAD, level=0)),
    "mule.bare_lf": (PAYLOAD.replace(b"\r\n", b"\n"), sender("BODY=BINARY", b"A: b\r\n\r\n\n\0")),
    "mule.bad_path": (recipient("<>"), payload(sender="<>", recipients=["<Postmaster>"])),
    "mule.no_recipient": (payload(recipients=[]), PAYLOAD),
    "mule.no_empty_line": (PAYLOAD.replace(b"\r\n\r\n", b"\r\n", 1), PAYLOAD),
    "mule.bad_parameter": (sender("MT-PRIORITY=10"), sender("MT-PRIORITY=-9 X-NEW=10")),
    "mule.misplaced_parameter": (sender("NOTIFY=NEVER"), recipient("<b@c> NOTIFY=NEVER")),
    "mule.no_smtputf8": (recipient("<jörg@c>"), payload(sender="<a@b> SMTPUTF8", recipients=["<jörg@c>"])),
    "mule.disallowed_extension": (sender("TRANSID=<1@a>"), sender("TRANSIT=1")),
    "mule.priority_mismatch": (prioritised(4), prioritised(2)),
    "mule.size_mismatch": (sender("SIZE=5", b"A: b\r\n"), sender("SIZE=6", b"A: b\r\n")),
    "mule.size_overstated": (sender("SIZE=7", b"A: b\r\n"), sender("SIZE=6", b"A: b\r\n")),
    "mule.body_mismatch": (sender("BODY=7BIT", b"A: \xe9\r\n"),
                           sender("BODY=8BITMIME", b"A: \xe9\r\n")),
    "mule.pdu.malformed": (radio([SENT[0][:-1]]), radio([SENT[0] + b"\0"])),
    "mule.pdu.cut": (pcap(datagrams(SENT), snap=243), pcap(datagrams(SENT), snap=244)),
    "mule.pdu.unknown_type": (radio([pdu(9, 0, bytes(12))]), radio([pdu(7, 0, bytes(12))])),
    "mule.pdu.bad_checksum": (radio([damaged(SENT[1])]), radio(SENT)),
    "mule.pdu.fec": (radio([address(1, kind=0x18, fec=struct.pack(">BB", 0, 1))]),
                     radio([address(1, kind=0x12)])),
    "mule.pdu.id_reused": (radio(SENT + transfer(mail(2))), radio(SENT + SENT)),
    "mule.pdu.expired": (radio([address(9, expiry=START - 1)] + SENT[1:]),
                         radio([address(9, expiry=START)] + SENT[1:])),
    "mule.pdu.discarded": (radio(SENT + [discard()]), radio(SENT)),
    "mule.unacknowledged": (radio(SENT + [ack(NODES[0])]),
                            radio(SENT + [ack(node) for node in NODES])),
    "mule.unconfirmed": (timed((0, SENT), (600, OTHER)), timed((0, SENT), (599, OTHER))),
    "mule.late_confirmation": (timed((0, SENT), (600, [ack(NODES[0])])),
                               timed((0, SENT), (599, [ack(NODES[0])]))),
    "mule.late_completion": (timed((0, SENT[:-1]), (600, SENT[-1:])),
                             timed((0, SENT[:-1]), (599, SENT[-1:]))),
    "mule.bounced": (radio(SENT + transfer(notification(1), 2)),
                     radio(SENT + transfer(notification(1, action="delayed"), 2))),
    "mule.smtp.cut": (smtp(b"DATA\r\nA: b\r\n"), smtp(b"DATA\r\nA: b\r\n.\r\n")),
    "mule.smtp.opaque": (smtp(b"STARTTLS\r\n\x16\3\1"), smtp(b"STARTTLS\r\nQUIT\r\n")),
    **military.DIAGNOSTICS,
    **mixer_cases.DIAGNOSTICS,
    **news_cases.DIAGNOSTICS,
}
