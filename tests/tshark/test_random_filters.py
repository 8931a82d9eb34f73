"""A display filter picks the same messages in impdump and in tshark."""
import random

import pytest

from bags import deliver, lst, reply, with_trace
from filters import Filters, values_in
from mails import NODES, ack, mail, notification, transfer
from packets import conversation, timed
from programs import fields, tshark_fields

BATCHES, EACH = 20, 25
SUBJECTS = ["Flash: ice", "weather", "Re: Weather", "=?utf-8?q?Gr=C3=BC=C3=9Fe?=", 'a "quoted" word', "1+1"]


def radio_day():
    """Mails at several priorities, of which some are confirmed by one receiver, by none, or bounce."""
    choose, bursts = random.Random(1), []
    for number in range(1, 25):
        content = mail(number, choose.randrange(300))
        content = content.replace(b"Mail ", choose.choice(SUBJECTS).encode() + b" ")
        content = notification(number - 3) if number % 11 == 0 else content
        bursts.append((100 * number, transfer(content, number, priority=choose.randrange(4))))
        bursts += [(100 * number + 5 * place + choose.random(), [ack(node, number)])
                   for place, node in enumerate(NODES) if choose.random() < 0.7]
    return timed(*bursts)


def exchanges():
    requests = [lst(deliver(number, command={"TYPE-OF-SERVICE": service}))
                for number, service in enumerate(["REGULAR", "FORWARD", "PRIORITY"] * 4)]
    replies = [lst(reply(to=number, number=100 + number)) for number in range(0, 12, 2)]
    return conversation(*requests, with_trace((1, "ORIGIN"), (2, "RELAY"), (3, "RELAY")), *replies)


@pytest.mark.parametrize("seed", range(BATCHES))
def test_random_filters(seed, saved):
    path = saved(exchanges() if seed % 3 == 0 else radio_day())
    every = [frame for frame, in fields(path, "frame.number")]
    assert len(every) == len(set(every)) > 15
    made, telling = Filters(values_in(path), seed), 0
    for _ in range(EACH):
        text = made.expression()
        theirs = [frame for frame, in tshark_fields(path, "frame.number", options=["-2", "-Y", text])]
        ours = [frame for frame, in fields(path, "frame.number", options=["-Y", text])]
        assert ours == [frame for frame in theirs if frame in every], text
        telling += 0 < len(ours) < len(every)
    assert telling >= EACH // 5
