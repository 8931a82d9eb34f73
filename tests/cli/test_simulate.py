"""impgen simulate: impdump's report on each capture agrees with the simulator's truth."""
import json

import pytest

from programs import CAPTURES, ROOT, fields, impgen, json_lines, raised, tool
from truth import by_receiver, verdicts

SCENARIOS = {path.stem: path for path in sorted((ROOT / "scenarios").glob("*.ini"))}


def simulate(scenario, folder, seed=0):
    source = {"data": scenario.encode()} if "\n" in scenario else {}
    truth = impgen("simulate", *([] if source else [SCENARIOS[scenario]]), "--seed", seed, "-w",
                   folder / "capture", **source)
    return json.loads(truth), (folder / "capture").read_bytes()


def compare(truth, capture):
    report = json_lines("--report", data=capture)

    def told(kind):
        return [line for line in report if line["type"] == kind]

    assert truth["finished"]
    assert {(item["request"]["mpm"], item["request"]["transaction"]): (item["request"]["operation"],
                                                                       item["reply"]["error_class"])
            for item in told("transaction")} == {
        (item["mpm"], item["transaction"]): (item["operation"], item["error_class"])
        for item in truth["transactions"]}
    assert all(("delivered_to" in item) == (item["operation"] == "DELIVER" and item["error_class"] == 0)
               for item in truth["transactions"])

    def transfers(items, acknowledged):
        return {(item["source_id"], item["message_id"]): (item["sender"], item["recipients"], item["subject"],
                                                          {
            node["id"]: acknowledged(node) for node in item["destinations"]}) for item in items}

    assert transfers(told("mail"), lambda node: node["state"] == "acknowledged") == \
        transfers(truth["transfers"], lambda node: node["acknowledged"])
    assert verdicts(truth) == {(item["source_id"], item["message_id"]):
                               (item["delivery"], item.get("unconfirmed_by", [])) for item in told("mail")}
    assert by_receiver(truth) == {row["id"]: (row["mails"], row["confirmed"])
                                  for row in report[-1].get("receivers", [])}
    assert {item["message_id"]: (1 + item.get("duplicates", 0), "cancelled_by" in item)
            for group in told("newsgroup") for item in group["articles"]} == {
        item["message_id"]: (item["arrivals"], item["cancelled_at"] != []) for item in truth["articles"]}


@pytest.mark.plain
@pytest.mark.parametrize("name", SCENARIOS)
def test_twenty_seeds(name, tmp_path):
    captures = set()
    for seed in range(20):
        truth, capture = simulate(name, tmp_path, seed)
        compare(truth, capture)
        captures.add(capture)
    assert len(captures) == 20 and simulate(name, tmp_path, 19)[1] == capture


def deliveries(truth):
    return sorted(f"{item['to']}/{item['node']}" for item in truth["deliveries"])


def test_example_2(tmp_path):
    names = ["imp.operation", "imp.mpm", "imp.transaction", "imp.mailbox.user", "imp.mailbox.mpm",
             "imp.address.user",
             "imp.error_string", "imp.trace.mpm", "imp.trace.action", "imp.trail.mpm", "imp.trail.action"]
    assert fields(simulate("example2", tmp_path)[1], *names) == fields(CAPTURES / "example2.pcap", *names)


@pytest.mark.parametrize("name, classes, trails, delivered", [
    ("routing-loop", [5], ["12342"], []),
    ("forwarding", [0, 0, 1, 1], ["123", "123", "123", "12324"], ["Danny/D", "Linda/C"]),
    ("learned-routes", [0, 0], ["1234", "14"], ["Cohen/D"] * 2)])
def test_the_ways_that_bags_take(name, classes, trails, delivered, tmp_path):
    truth, capture = simulate(name, tmp_path)
    assert [item["error_class"]
            for item in truth["transactions"]] == classes and deliveries(truth) == delivered
    assert sorted("".join(stamp["mpm"].split(",")[3] for stamp in item["reply"]["trail"])
                  for item in json_lines("--report", data=capture)[:-1]) == trails
    assert raised(capture) == set()


def test_emcon(tmp_path):
    truth, capture = simulate("emcon", tmp_path)
    assert deliveries(truth) == [f"ops@{ship.lower()}.example/{ship}"
                                 for ship in ("Bravo", "Charlie", "Delta", "Echo")]
    delays = [node["delay"] for node in json_lines("--report", data=capture)[0]["destinations"]]
    assert max(delays[:3]) < 3600 <= delays[3]
    # Its 10 PDUs of 1,024 octets take 8.6 s at 9,600 bit/s.
    assert min(delays) > 8.5
    truth, capture = simulate(SCENARIOS["emcon"].read_text().replace("0-3600", "0-"), tmp_path)
    compare(truth, capture)
    assert truth["transfers"][0]["destinations"][3] == {"node": "Echo", "id": "192.0.2.5", "delivered": True,
                                                        "acknowledged": False}


def test_a_relay_with_a_bounce(tmp_path):
    truth, capture = simulate("relay-bounce", tmp_path)
    assert deliveries(truth) == ["ops@bravo.example/Bravo", *["watch@alpha.example/Alpha"] * 2]
    assert [item["sender"] for item in truth["transfers"]].count("") == 3
    assert raised(capture) == {"mule.bounced"}


def test_flooding(tmp_path):
    truth, capture = simulate("flooding", tmp_path)
    found = {item["message_id"].split("@")[0][1:]: item for item in truth["articles"]}
    assert {name: "".join(sorted(host[0] for host in found[name]["hosts"]))
            for name in ("wind", "ice", "chess")} == {
        "wind": "abcde", "ice": "abce", "chess": "abcd"}
    assert sorted(found["ice"]["cancelled_at"]) == sorted(found["ice"]["hosts"])
    # alpha sends to two, and each of those to the other and to one more; none sends back along the Path.
    assert found["wind"]["arrivals"] == 6 and found["sendme.1"]["hosts"] == ["charlie"]
    assert raised(capture) == set()


PAIR = "[node A]\n[node B]\nusers=b\n[link l]\nnodes=A,B\n{}\n[message m]\nfrom=a@A\nto=b@B\n"
CANCEL = "[message c]\nkind=cancel\ncancels=m\n"


def outcomes(truth):
    return [(item["operation"], item["to"], item["error_class"]) for item in truth["transactions"]]


def test_a_cancel_takes_back_what_still_waits(tmp_path):
    truth, capture = simulate("cancel", tmp_path)
    assert outcomes(truth) == [
        ("DELIVER", "Cohen@C", 6), ("DELIVER", "Linda@B", 0), ("DELIVER", "Cohen@C", 0),
        ("CANCEL", "Cohen@C", 0), ("CANCEL", "Linda@B", 3)]
    assert deliveries(truth) == ["Cohen/C", "Linda/B"] and raised(capture) == set()
    assert capture.count(b"Lunch is at one") == 2 * capture.count(b"Lunch is at noon") == 2


@pytest.mark.parametrize("canceller, classes", [("A", [6, 0]), ("B", [0, 3])])
def test_only_its_origin_can_cancel_a_request(canceller, classes, tmp_path):
    truth, capture = simulate(PAIR.format("") + f"text=Secret\n{CANCEL}from=a@{canceller}\n", tmp_path)
    assert [item["error_class"] for item in truth["transactions"]] == classes and truth["finished"]
    assert (b"Secret" in capture) == (canceller == "B")


def test_an_at_sign_in_quotes_does_not_hide_the_domain(tmp_path):
    truth, _ = simulate(PAIR.format("").replace("to=b@B", 'kind=mail\nto="b@c"@b.example'), tmp_path)
    assert [[node["node"] for node in item["destinations"]] for item in truth["transfers"]] == [["B"], ["A"]]


def test_a_link_that_stays_down(tmp_path):
    truth, _ = simulate(PAIR.format("outages=0-"), tmp_path)
    assert not truth["finished"] and truth["deliveries"] == []


@pytest.mark.parametrize("text, complaint", [
    (PAIR.format("los=1"), "[link l] los: there is no such key"),
    (PAIR.format("loss=much"), "[link l] loss: expected a share"),
    (PAIR.format("loss=0\nloss=0"), "[link l] loss: expected each key once"),
    (PAIR.format("[node A]\nroute *=B\nroute *=B"), "[node A] route *: expected each key once"),
    (PAIR.format("outages=9-1"), "outages: expected seconds"),
    (PAIR.format("[nod C]"), "[nod C]: expected [scenario]"),
    (PAIR.format("[node C]\nroute B=A"), "[node C] route: expected a node that shares a link"),
    (PAIR.format("").replace("b@B", "b@C"), "[message m] to: expected the name of a node, found 'C'"),
    (PAIR.format("[scenario]\nversion=2"), "version: expected a number from 1 to 1"),
    (PAIR.format("") + f"at=9\n{CANCEL}from=a@A", "[message c] at: expected a time that is not before"),
    (PAIR.format("") + f"kind=mail\n{CANCEL}from=a@A", "cancels: expected the name of an article, a deliver"),
    (PAIR.format("") + f"{CANCEL}from=a@A\n{CANCEL.replace(' c]', ' d]')}from=a@A",
     "does not cancel already"),
    pytest.param(PAIR.format("") + "text=" + "x" * 2**24, "[message m]: expected at most the 16777215 octets",
                 id="a text that no TEXT holds"),
    ("[node A]\n", "expected a [message")])
def test_mistakes(text, complaint, tmp_path):
    assert complaint in tool("impgen", "simulate", "-w", tmp_path / "capture", data=text.encode(),
                             status=1).errors
    assert list(tmp_path.iterdir()) == []
