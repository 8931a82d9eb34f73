"""impgen serve and impgen send, on loopback."""
import contextlib
import random
import threading

import pytest

from bags import (DESTINATION, ORIGIN, RELAY, deliver, integer, lst, message, name, props, ref, reply, stamp,
                  tag, text)
from mpm import (FAR, REPLY, ask, box, cancel, connect, finish, mock, probe, read_all, serving, start, take,
                 talk, to)
from programs import CASE_FILES, contents, fields, impgen, raised, tool
from servers import free_port, wait_until


def test_each_request_gets_its_reply(tmp_path):
    requests = [
        (to(1), "ACKNOWLEDGE 1 0 Ok Cohen REGULAR"),
        (to(2, "linda", doc=lst(integer(7)), TYPE_OF_SERVICE="PRIORITY"),
         "ACKNOWLEDGE 2 0 Ok Linda PRIORITY"),
        (deliver(3, text("By name")), "ACKNOWLEDGE 3 0 Ok Cohen REGULAR"),
        (to(4, "../x"), "ACKNOWLEDGE 4 3 No Such User ../x REGULAR"),
        (to(5, "Lost", TYPE_OF_SERVICE=lst(name("REGULAR"), name("GENDEL"))),
         "ACKNOWLEDGE 5 0 Ok Linda GENDEL"),
        (to(6, "Jon"), "ACKNOWLEDGE 6 1 Mailbox Moved, see address Postel REGULAR"),
        (to(7, "Danny", doc=text("Moved"), TYPE_OF_SERVICE="FORWARD"), "ACKNOWLEDGE 7 0 Ok Cohen REGULAR"),
        (to(8, "Round", TYPE_OF_SERVICE="FORWARD"), "ACKNOWLEDGE 8 5 Forwarding loop Round REGULAR"),
        (to(9, address=FAR), "ACKNOWLEDGE 9 3 No Such Host Cohen REGULAR"),
        (to(10, doc=None), "ACKNOWLEDGE 10 3 Syntax error, in arguments Cohen REGULAR"),
        (to(11, OPERATION="DANCE"), "ACKNOWLEDGE 11 3 Syntax error, operation unrecognized Cohen REGULAR"),
        (probe(12, "Cohen"), "RESPONSE 12 0 Ok Cohen "),
        (probe(13, "Jon"), "RESPONSE 13 1 Mailbox Moved, see address Postel "),
        (probe(14, "Lost"), "RESPONSE 14 3 Mailbox Does Not Exist Lost "),
        (cancel(15, 1), "CANCELED 1 3 No Such Transaction Cohen "),
        (to(1), "ACKNOWLEDGE 1 0 Ok Cohen REGULAR"),
    ]
    with serving(tmp_path, DESTINATION, "--general-delivery", "Linda", "--moved", f"Jon=Postel@{FAR}",
                 "--moved", "Danny=Cohen@10,3,0,52", "--moved", "Round=Round@10,3,0,52") as server:
        replies = impgen("send", server.address, data=lst(*(data for data, _ in requests)))
    assert raised(replies) == set()
    rows = fields(replies, *REPLY, "imp.error_string", "imp.address.user", "imp.type_of_service")
    assert [" ".join(row) for row in rows] == [expected for _, expected in requests]
    assert fields(replies, "imp.trail.action", "imp.trace.action")[::6] == [
        ["ORIGIN,DESTINATION", "ORIGIN"], ["ORIGIN,FORWARD,DESTINATION", "ORIGIN"],
        ["ORIGIN,DESTINATION", "ORIGIN"]]
    assert sorted(contents(tmp_path / "Cohen")) == [b"By name", b"Hello", b"Moved"]
    assert sorted(contents(tmp_path / "Linda")) == [lst(integer(7)), b"Hello"]
    assert sorted(path.name for path in tmp_path.glob("[!.]*")) == ["Cohen", "Linda"]


def test_damage_hides_no_sound_message(tmp_path):
    with serving(tmp_path) as server:
        assert ask(server, lst(to(1, doc=ref(9), bits=2), to(2), props({"ID": "none"}), bits=2) + b"junk"
                   + lst(to(3))) == [
            ["ACKNOWLEDGE", "1", "3"], ["ACKNOWLEDGE", "2", "0"], ["ACKNOWLEDGE", "3", "0"]]


def test_a_split_bag_keeps_its_sharing_and_is_closed(tmp_path):
    inner = lst(tag(1) + text("inner"), ref(1), bits=3)
    bag = lst(to(1, doc=tag(7) + inner, bits=3, X_NOTE="kept"), to(2, address=FAR, doc=ref(7), bits=2),
              to(3, doc=ref(7), bits=2), to(4, address=FAR, doc=ref(7), bits=2),
              to(5, address=FAR, doc=lst(ref(1), bits=2), bits=2), bits=3)
    with mock() as (near, near_at), mock() as (far, far_at), serving(
            tmp_path, RELAY, "--route", f"10,3,0,52={near_at}", "--route",
            f"*={far_at}") as server, connect(server) as link:
        link.sendall(bag)
        bags = take(near), take(far)
        wait_until(lambda: not any((tmp_path / ".queue").iterdir()))
    for data, numbers, copies in zip(bags, ("13", "245"), (1, 2)):
        assert raised(data) == set() and data.count(b"inner") == copies
        assert fields(data, "imp.transaction", "imp.trace.action", "imp.document.text") == [
            [n, "ORIGIN,RELAY", "inner" if n == "5" else "inner,inner"] for n in numbers]
    assert fields(bags[0], "imp.other_pair")[0] == ['X-NOTE: NAME "kept"']


def test_a_hosts_name_holds_only_within_its_network(tmp_path):
    def at(number, net, host):
        return deliver(number, command={"MAILBOX": props({"NET": net, "HOST": host, "USER": "a"})})

    bag = lst(at(1, "ARPA", "ISIE"), at(2, None, "isie"), at(3, "ARPA", "Twin"), at(4, "TWIN", "ISIE"),
              at(5, "Other", "ISIE"), at(6, "ARPA", "SAT"), at(7, "BBN", "x"))
    with mock() as (a, a_at), mock() as (b, b_at), serving(
            tmp_path, DESTINATION, "--host", "ISIB", "--net", "ARPA", "--timeout", 2,
            *(f"--route={to}={a_at}" for to in ("ISIE", "host:TWIN", "host:BBN")),
            *(f"--route={to}={b_at}" for to in ("FAR", "net:TWIN", "net:SAT"))) as server:
        link = connect(server)
        link.sendall(bag + (CASE_FILES / "imp/route-host-other-net.imp").read_bytes())
        assert fields(take(a), "imp.transaction") == [["1"], ["2"], ["3"]]
        assert fields(take(b) + take(b), "imp.transaction") == [["4"], ["10"]]
        assert fields(finish(link), "imp.reference.transaction", "imp.error_string") == [
            ["5", "No Such Network"], ["6", "No Such Host"], ["7", "No Such Network"]]


def test_routes_as_people_type_them(tmp_path):
    with mock() as (hop, at), serving(tmp_path, RELAY, "--route", f" {FAR} = {at}", "--route",
                                      f"10.3.0.52={at}") as server, connect(server) as link:
        link.sendall(lst(to(1, address=FAR)))
        assert fields(take(hop), "imp.transaction") == [["1"]]
    assert server.log.count("is taken as a name") == 1 and "'10.3.0.52'" in server.log


def test_a_loop_is_stopped(tmp_path):
    with mock() as (_, hop), serving(tmp_path, RELAY, "--route", f"*={hop}") as server:
        trace = lst(stamp(), stamp("10,2,0,52", "RELAY"), stamp(FAR, "RELAY"))
        assert ask(server, lst(to(1, TRACE=trace)),
                   "imp.error_string") == [["ACKNOWLEDGE", "1", "5", "Routing loop"]]


def test_where_a_reply_goes(tmp_path):
    with mock() as (origin, at):
        named = "127,0,0,1,%d,%d" % divmod(origin.getsockname()[1], 256)
        with serving(tmp_path, DESTINATION, "--route", f"{ORIGIN}={at}") as server:
            assert ask(server, lst(message("PROBE", 1, box(), {}, origin=named))) == [["RESPONSE", "1", "0"]]
            assert talk(server, lst(to(2))) == b""
            assert fields(take(origin), *REPLY) == [["ACKNOWLEDGE", "2", "0"]]
            assert talk(server, lst(reply(command=box("*MPM*")))) == b""
    assert fields(contents(tmp_path / ".replies")[0], *REPLY) == [["ACKNOWLEDGE", "37", "0"]]


def test_without_routes_back_a_reply_retraces_its_connections(tmp_path):
    with serving(tmp_path / "c") as last, serving(tmp_path / "b", RELAY, "--route",
                                                  f"*={last.address}") as relay:
        assert ask(relay, lst(to(1)), "imp.trail.action", "imp.trace.action") == [
            ["ACKNOWLEDGE", "1", "0", "ORIGIN,RELAY,DESTINATION", "ORIGIN,RELAY"]]


def test_a_waiting_bag_survives_a_restart_and_can_be_cancelled(tmp_path):
    port = free_port()
    with mock() as (origin, at):
        relay = (tmp_path / "b", RELAY, "--route", f"{DESTINATION}=127.0.0.1:{port}", "--route",
                 f"{ORIGIN}={at}")
        with start(*relay) as server:
            talk(server, lst(to(1, doc=text("One")), to(2, doc=text("Two"))))
            server.kill()
        with serving(*relay) as server:
            talk(server, lst(cancel(3, 1)))
            assert fields(take(origin), *REPLY) == [["ACKNOWLEDGE", "1", "6"], ["CANCELED", "1", "0"]]
            with connect(server) as stranger:
                stranger.sendall(lst(cancel(4, 2, origin=FAR)))
                with serving(tmp_path / "c", port=port):
                    assert fields(take(origin), *REPLY) == [["ACKNOWLEDGE", "2", "0"]]
    assert contents(tmp_path / "c/Cohen") == [b"Two"]


def test_a_full_disk(tmp_path):
    large = text("x" * 5000)
    with serving(tmp_path, DESTINATION, "--route", f"{FAR}=127.0.0.1:{free_port()}",
                 file_size=4096) as server:
        assert ask(server, lst(to(1, doc=large), to(2), to(3, address=FAR, doc=large))) == [
            ["ACKNOWLEDGE", "1", "2"], ["ACKNOWLEDGE", "2", "0"], ["ACKNOWLEDGE", "3", "2"]]
    assert contents(tmp_path / "Cohen") == [b"Hello"] and contents(tmp_path / ".work") == []


def test_a_repeat_is_not_stored_again_after_the_user_has_taken_it(tmp_path):
    for stored in ([b"Hello"], []):
        with serving(tmp_path) as server:
            assert "another MPM" in tool("impgen", "serve", "--listen", "127.0.0.1:0", "--mpm", FAR,
                                         "--spool", tmp_path, status=2).errors
            assert ask(server, lst(to(1))) == [["ACKNOWLEDGE", "1", "0"]]
        assert contents(tmp_path / "Cohen") == stored
        for path in (tmp_path / "Cohen").iterdir():
            path.unlink()


@pytest.mark.plain
def test_killing_it_loses_nothing_acknowledged_and_stores_nothing_twice(tmp_path):
    dice, acknowledged = random.Random(9), set()
    while len(acknowledged) < 1000:
        pending = [n for n in range(1000) if n not in acknowledged][:100]
        with start(tmp_path) as server, connect(server) as link:
            # The moment is chosen by its progress, so that it is at work however fast the machine is.
            replies, enough = b"", dice.randrange(1, 100 * len(pending))
            link.sendall(b"".join(lst(to(n, doc=text(f"Document {n}"))) for n in pending))
            with contextlib.suppress(ConnectionError):
                while piece := link.recv(65536):
                    replies += piece
                    if len(replies) >= enough:
                        server.kill()
        rows = fields(replies, "imp.reference.transaction", "imp.error_class", options=["--as", "imp"])
        acknowledged |= {int(number) for number, error in rows if error == "0"}
        stored = contents(tmp_path / "Cohen")
        assert len(stored) == len(set(stored)) and set(stored) >= {b"Document %d" % n for n in acknowledged}
    assert len(stored) == 1000


def test_500_connections_and_none_holds_up_the_others(tmp_path):
    with serving(tmp_path) as server:
        deaf, links = connect(server), [connect(server) for _ in range(500)]
        deaf.setblocking(False)
        flood = lst(*[probe(1, "Cohen")] * 200)
        with deaf, pytest.raises(BlockingIOError):
            while True:
                deaf.sendall(flood)
        bags = [lst(probe(n, "Cohen")) for n in range(500)]
        for link, bag in zip(links, bags):
            link.sendall(bag[:50])
        assert ask(server, lst(to(1))) == [["ACKNOWLEDGE", "1", "0"]]
        for link, bag in zip(links, bags):
            link.sendall(bag[50:])
        replies = b"".join(map(finish, links))
    assert fields(replies, "imp.reference.transaction") == [[str(n)] for n in range(500)]


def test_idle_and_oversized_peers_are_dropped(tmp_path):
    with serving(tmp_path, DESTINATION, "--timeout", 1, "--max-state", "200k") as server:
        for data in (b"", lst(to(1, doc=text("x" * 900000)))[:-1]):
            with connect(server) as link, pytest.raises(ConnectionError):
                link.sendall(data)
                link.recv(1)
        assert ask(server, lst(to(1))) == [["ACKNOWLEDGE", "1", "0"]]


def test_send_says_what_went_wrong():
    assert "refused" in tool("impgen", "send", f"127.0.0.1:{free_port()}", data=lst(to(1)), status=2).errors
    with mock() as (_, at):
        done = tool("impgen", "send", at, "--timeout", 1, data=lst(to(1)), status=1)
    assert "fell silent after answering 0 of 1" in done.errors
    tool("impgen", "send", "127.0.0.1", data=lst(to(1)), status=2)


def test_send_says_when_it_had_nothing_to_send(tmp_path):
    with serving(tmp_path) as server:
        assert "the input is empty" in tool("impgen", "send", server.address, status=0).errors


def test_impfuzz_leaves_it_standing(tmp_path):
    with serving(tmp_path / "spool") as server:
        done = tool("impfuzz", "run", "--tcp", server.address, "--runs", 150, "-o", tmp_path / "out",
                    status=0)
    assert "150 runs" in done.errors and contents(tmp_path / "spool/Cohen") != []


def test_impfuzz_keeps_the_input_that_closed_the_port(tmp_path):
    with mock() as (listener, at):
        def die_at_the_third():
            while len(taken) < 3:
                with listener.accept()[0] as link:
                    data = read_all(link)
                    taken.extend([data] * (b"PROBE" not in data and bool(data)))
                    if len(taken) == 3:
                        listener.close()

        taken = []
        threading.Thread(target=die_at_the_third).start()
        tool("impfuzz", "run", "--tcp", at, "--kind", "imp", "-o", tmp_path, status=1)
    [finding] = tmp_path.iterdir()
    assert (finding / "input").read_bytes() == taken[2] and at in (finding / "reproduce.sh").read_text()
    assert "before anything was sent" in tool("impfuzz", "run", "--tcp", at, "-o", tmp_path, status=2).errors
