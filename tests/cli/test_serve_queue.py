"""When a bag leaves impgen serve's queue, and what the log and the sender are told."""
import os
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from bags import DESTINATION, ORIGIN, RELAY, integer, lst, props, ref, reply, tag, text
from mpm import (FAR, REPLY, ask, await_line, box, cancel, connect, dead_hop, finish, mock, next_hop, probe,
                 queued, read_all, reset, serving, take, talk, to)
from programs import CASE_FILES, ROOT, contents, fields, tool
from servers import free_port, wait_until

LARGE = text("x" * 5000)


def relay_to(hop, spool, *options, **limits):
    return serving(spool, RELAY, "--route", f"{DESTINATION}={hop}", *options, **limits)


def hand_in(server, data):
    """For a relay that has a route to the origin, or a short timeout."""
    assert talk(server, data) == b""


def hangs(link):
    return link


def closes_at_once(link):
    link.shutdown(socket.SHUT_WR)
    return link


def reads_all_and_resets(link):
    read_all(link)
    reset(link)
    return link


@pytest.mark.parametrize("behave, size, words", [
    (hangs, 9, "silent for --timeout"), (hangs, 8000000, "silent for --timeout"),
    (closes_at_once, 8000000, "closed before it had the whole bag"), (reads_all_and_resets, 9, "reset")])
def test_only_an_orderly_close_after_the_whole_bag_counts(behave, size, words, tmp_path):
    with mock() as (hop, at), relay_to(at, tmp_path, "--timeout", 1) as relay, connect(relay) as link:
        link.sendall(lst(to(1, doc=text("x" * size))))
        with behave(hop.accept()[0]):
            await_line(relay, "stays in the queue")
        assert words in relay.log and len(queued(tmp_path)) == 1
        assert b"x" * size in take(hop)
        wait_until(lambda: not queued(tmp_path))


def test_a_hop_that_closes_without_reading_has_taken_nothing(tmp_path):
    with mock() as (hop, at), relay_to(at, tmp_path) as relay, connect(relay) as link:
        link.sendall(lst(to(1)))
        for _ in range(3):
            hop.accept()[0].close()
        assert b"Hello" in take(hop)


def test_few_file_descriptors_lose_nothing(tmp_path):
    with serving(tmp_path / "c", files=64) as last, relay_to(last.address, tmp_path / "b", files=64) as relay:
        links = [connect(relay) for _ in range(100)]
        for number, link in enumerate(links):
            link.sendall(lst(to(number, doc=text(str(number)))))
            link.shutdown(socket.SHUT_WR)
        wait_until(lambda: len(contents(tmp_path / "c/Cohen")) == 100)
        for link in links:
            link.close()
    assert sorted(map(int, contents(tmp_path / "c/Cohen"))) == list(range(100))


def test_a_bag_over_the_next_hops_limit_stays_and_holds_up_nothing(tmp_path):
    port = free_port()
    with relay_to(f"127.0.0.1:{port}", tmp_path / "b") as relay, connect(relay) as link:
        with serving(tmp_path / "c", DESTINATION, "--max-size", "2k", port=port) as last:
            link.sendall(lst(to(1, doc=text("Before")), to(2, doc=LARGE), to(3, doc=text("Beside")))
                         + lst(to(4, doc=text("After"))))
            wait_until(lambda: len(contents(tmp_path / "c/Cohen")) == 3 and len(queued(tmp_path / "b")) == 1)
            done = tool("impgen", "send", last.address, data=lst(to(5, doc=LARGE)), status=2)
        assert "larger than --max-size" in last.log and "0 of 1" in done.errors
        with serving(tmp_path / "c", port=port):
            assert sorted(fields(finish(link), *REPLY)) == [["ACKNOWLEDGE", n, "0"] for n in "1234"]
    assert "stays in the queue" in relay.log and len(contents(tmp_path / "c/Cohen")) == 4


def test_a_bag_that_its_stamp_puts_over_the_limit_survives_a_restart(tmp_path):
    bag = lst(to(1, doc=LARGE))
    with dead_hop() as down, relay_to(down, tmp_path, "--max-size", len(bag), "--timeout", 1) as relay:
        hand_in(relay, bag)
    with next_hop() as (taken, at), relay_to(at, tmp_path, "--max-size", len(bag)):
        wait_until(lambda: taken == [1])


@pytest.mark.parametrize("is_up", [False, True])
def test_a_bag_that_is_given_up_is_refused_to_its_origin(is_up, tmp_path):
    with mock() as (origin, at), dead_hop() as down, serving(
            tmp_path / "c", DESTINATION, "--max-size", "2k") as last, relay_to(
            last.address if is_up else down, tmp_path, "--route", f"{ORIGIN}={at}", "--give-up", 1) as relay:
        hand_in(relay, lst(to(1, doc=LARGE)))
        assert fields(take(origin), *REPLY, "imp.trail.action") == [["ACKNOWLEDGE", "1", "4", "ORIGIN,RELAY"]]
        wait_until(lambda: not queued(tmp_path))
    assert f"DELIVER 1 to Cohen@{DESTINATION} from {ORIGIN} is refused: Next MPM has not" in relay.log


def test_a_bag_stays_if_its_origin_cannot_be_told(tmp_path):
    with dead_hop() as down, serving(tmp_path, RELAY, "--route", f"*={down}", "--give-up", 1, "--timeout",
                                     1) as relay:
        hand_in(relay, lst(to(1)))
        await_line(relay, "no reply could reach its origin")
    assert [b"Hello" in path.read_bytes() for path in queued(tmp_path)] == [True]


def test_a_damaged_file_is_neither_sent_nor_removed(tmp_path):
    port = free_port()
    with relay_to(f"127.0.0.1:{port}", tmp_path, "--timeout", 1) as relay:
        hand_in(relay, lst(to(1)))
        os.truncate(*queued(tmp_path), 99)
        with socket.create_server(("127.0.0.1", port)):
            await_line(relay, "it has been damaged")
    with dead_hop() as down, relay_to(down, tmp_path) as relay:
        assert "it has been damaged" in relay.log and len(queued(tmp_path)) == 1


@pytest.mark.parametrize("data, words", [
    (b"GET / HTTP/1.0\r\n\r\n", "has sent no bag"),
    (lst(props({"ID": "none"})), "no message that can be answered"),
    (lst(to(1), to(2))[:-len(to(2)) - 1], "cannot be read to its end"),
    (lst(to(1), to(2))[:-len(to(2)) + 9], "cannot be read to its end"),
    (lst(reply(command={"X": ref(9)}), bits=2), "1 are damaged"),
], ids=["junk", "no identification", "cut between messages", "cut in an identification", "damaged reply"])
def test_what_cannot_be_answered_is_reset_and_logged(data, words, tmp_path):
    with serving(tmp_path) as server, pytest.raises(OSError):
        talk(server, data)
    assert words in server.log and "the connection is reset" in server.log


def test_each_refusal_and_drop_has_its_line(tmp_path):
    with serving(tmp_path) as server:
        talk(server, lst(to(1, "Nobody\033"), to(2), to(3, doc=ref(9), bits=2), props({"ID": "none"}),
                         reply(command=box("*MPM*", FAR)), bits=2) + b"junk")
    lines = [line.split(": ", 2)[2] for line in server.log.splitlines()[1:]]
    assert lines == [
        f"octets that are no bag are dropped, first at offset {lines[0].split()[-1]}",
        "messages that are dropped, since they cannot be answered: 1 name no transaction, 0 are damaged",
        f"DELIVER 1 to Nobody\\x1b@{DESTINATION} from {ORIGIN} is refused: No Such User",
        f"DELIVER 3 to Cohen@{DESTINATION} from {ORIGIN} is refused: Syntax error, in arguments: it has a "
        "reference to nothing",
        f"ACKNOWLEDGE 1993 for 37: Ok from {DESTINATION} goes no further than .replies: it has no route, and "
        "no connection waits for it"]
    assert len(contents(tmp_path / ".replies")) == 1


def test_a_log_that_nobody_reads_holds_up_no_mail(tmp_path):
    with serving(tmp_path) as server:
        talk(server, lst(*(probe(n, "Nobody") for n in range(2000))))
        assert ask(server, lst(to(1))) == [["ACKNOWLEDGE", "1", "0"]]
    assert server.log.count("is refused") == 2000


def test_a_cancel_in_the_bag_of_its_deliver(tmp_path):
    with dead_hop() as down, serving(tmp_path, DESTINATION, "--route", f"*={down}") as server:
        assert ask(server, (CASE_FILES / "imp/cancel-same-bag.imp").read_bytes()) == [
            ["ACKNOWLEDGE", "3", "6"], ["CANCELED", "3", "0"]]
    assert queued(tmp_path) == []


def test_a_cancel_takes_back_every_copy_and_nothing_else(tmp_path):
    shared = lst(to(1, doc=tag(1) + LARGE, bits=1), to(2, doc=ref(1), bits=2), to(3), bits=3)
    with dead_hop() as down, relay_to(down, tmp_path, "--timeout", 1) as relay:
        hand_in(relay, shared + lst(to(1, doc=LARGE)))
        links = [connect(relay), connect(relay)]
        for link, number in zip(links, (1, 3)):
            link.sendall(lst(cancel(number + 10, number)))
        assert [fields(finish(link), *REPLY) for link in links] == [[["CANCELED", n, "0"]] for n in "13"]
    assert [fields(path, "imp.transaction", "imp.document.text") for path in queued(tmp_path)] == [
        [["2", "x" * 5000]]]


def test_a_cancel_follows_what_the_next_hop_may_have(tmp_path):
    with mock() as (hop, at), relay_to(at, tmp_path) as relay, connect(relay) as link:
        link.sendall(lst(to(1)))
        reads_all_and_resets(hop.accept()[0])
        await_line(relay, "stays in the queue")
        link.sendall(lst(cancel(2, 1)))
        assert sorted(fields(take(hop) + take(hop), "imp.operation")) == [["CANCEL"], ["DELIVER"]]


def test_marks_expire_while_it_runs(tmp_path):
    with serving(tmp_path, DESTINATION, "--keep-seen", 1) as server:
        ask(server, lst(to(1)))
        wait_until(lambda: not any((tmp_path / ".seen").iterdir()))
    assert contents(tmp_path / "Cohen") == [b"Hello"]


def test_a_spool_of_release_0_1_0(tmp_path):
    """It has stored 1 and 2, which Cohen has taken, and queued 3 to 5. 6 was cancelled."""
    shutil.copytree(ROOT / "tests/release/stored/spool-v1", tmp_path / "spool", copy_function=shutil.copy)
    inner = lst(tag(7) + integer(1), ref(7), bits=3)
    with next_hop() as (taken, at), serving(tmp_path / "spool", DESTINATION, "--route", f"*={at}") as server:
        assert [row[2] for row in ask(server, lst(to(1), to(2, doc=inner, bits=3), bits=3))] == ["0", "0"]
        wait_until(lambda: sorted(taken) == [3, 4, 5] and not queued(tmp_path / "spool"))
    assert contents(tmp_path / "spool/Cohen") == [] and contents(tmp_path / "spool/Linda") == [b"Kept"]


@pytest.mark.parametrize("answer, status, words", [
    (b"", 1, "after answering 0 of 1"), (lst(reply(to=2)), 1, "after answering 0 of 1"),
    (lst(reply(to=1)), 0, ""),
    (lst(reply(to=1, command={"ERROR-CLASS": b"\3\0\3"})), 0, "error class: 1 of")])
def test_send_exits_0_only_when_each_request_is_answered(answer, status, words):
    def hop():
        with listener.accept()[0] as link:
            read_all(link)
            link.sendall(answer)

    with mock() as (listener, at), ThreadPoolExecutor() as threads:
        threads.submit(hop)
        errors = tool("impgen", "send", at, data=lst(to(1)), status=status).errors
    assert words in errors and bool(errors) == bool(words)
