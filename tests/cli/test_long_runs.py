"""What is over goes to the archive. A small state limit stands in for days of traffic."""
from bags import deliver, lst, reply
from mails import NODES, ack, mail, transfer
from packets import SYN, Connection, conversation, pcap, radio
from programs import CAPTURES, contents, fields, json_lines, raised

SMALL = ["--max-state", "1M"]


def acknowledged(number, content=None):
    return transfer(content or mail(number, 100), number) + [ack(node, number) for node in NODES]


TRAFFIC = [pdu for number in range(1, 60) for pdu in acknowledged(number)]


def test_a_late_repeat_is_known(tmp_path):
    capture = radio(TRAFFIC + acknowledged(1) + acknowledged(2)[2:3])
    assert raised(capture, *SMALL, "--extract", tmp_path) == set() and len(contents(tmp_path)) == 59
    repeats = [row for row in fields(capture, "mule.pdu.repeat_of", options=SMALL) if row[0]]
    assert repeats == [["2"], ["3"], [str(len(acknowledged(1)) + 3)]]


def test_a_late_reuse_of_an_id_is_another_mail(tmp_path):
    *mails, _ = json_lines("--report", *SMALL, "--extract", tmp_path,
                           data=radio(TRAFFIC + acknowledged(1, mail("new"))))
    assert contents(tmp_path)[-1] == mail("new") and len(mails) == 60
    assert {item["state"] for found in mails for item in found["destinations"]} == {"acknowledged"}


def test_a_transfer_waits_for_a_silent_receiver():
    capture = radio(acknowledged(0)[:-1] + TRAFFIC + [ack(NODES[-1], 0)])
    assert raised(capture, *SMALL) == set()
    assert raised(radio(acknowledged(0)[:-1] + TRAFFIC), *SMALL) != set()


def test_the_oldest_is_forgotten(tmp_path):
    many = [pdu for number in range(1, 2000) for pdu in acknowledged(number)]
    raised(radio(many + acknowledged(1999) + acknowledged(1)), *SMALL, "--extract", tmp_path)
    assert len(contents(tmp_path)) == 2000 and contents(tmp_path).count(mail(1, 100)) == 2


def test_the_largest_state_limit_is_not_taken_at_once():
    feed = CAPTURES / "inn-feed.pcap"
    assert json_lines("--report", "--max-state", 2 ** 63 - 1, feed) == json_lines("--report", feed)


def test_an_answered_transaction_is_known_on_a_later_hop():
    others = b"".join(lst(deliver(number), reply(to=number)) for number in range(1, 100))
    rows = fields(conversation(others, lst(deliver(1))), "imp.transaction", "imp.first_seen_in",
                  options=SMALL)
    assert rows[-1] == ["1", "4"]


def test_a_connection_that_has_sent_little_takes_little_state():
    bag = lst(deliver())
    ends = [Connection(client_port=2000 + number) for number in range(2000)]
    capture = pcap([frame for end in ends
                    for frame in (end.segment(-1, flags=SYN), end.segment(0, bag[:100]))]
                   + [end.segment(100, bag[100:]) for end in ends])
    assert fields(capture, "imp.operation", options=["--max-state", "10M"]) == [["DELIVER"]] * 2000
