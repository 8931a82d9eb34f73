"""Over random sharing graphs, every way out keeps each document's meaning, and is closed."""
import random

import pytest

from bags import DESTINATION, RELAY, counted, deliver, lst, ref
from graphs import Graph, documents_in, meaning, read, subject, texts
from mpm import box, connect, mock, serving, take
from programs import contents, fields, impdump, impgen, json_lines, raised
from servers import wait_until

BAGS = 150
WILD_WARNINGS = {"imp.share.unsupported", "imp.share.leaves_document", "imp.share.tag_reused",
                 "imp.share.tag_on_ref"}


def make(wild, count=BAGS, **options):
    rng = random.Random(759 + wild)
    return [Graph(rng, wild, 10 * n, **options) for n in range(count)]


@pytest.fixture(scope="module", params=[False, True], ids=["supported", "wild"])
def graphs(request):
    return make(request.param)


def stream(graphs):
    return b"".join(graph.bag for graph in graphs)


def meanings(graphs):
    return {number: found for graph in graphs for number, found in graph.meanings.items()}


def bags_of(data):
    return [data[line["offset"]:][:line["length"]] for line in json_lines(data=data) if line["type"] == "imp"]


def meanings_in(folder):
    """Each file is read by itself, so one that is not closed fails."""
    return [counted(8, data) if path.suffix == ".txt" else meaning(*read(data))
            for path, data in zip(sorted(folder.glob("*")), contents(folder))]


def test_the_graphs_are_what_they_claim(graphs):
    assert documents_in(graph.bag for graph in graphs) == meanings(graphs)
    assert raised(stream(graphs)) == (WILD_WARNINGS if graphs[0].wild else set())


@pytest.mark.parametrize("options", [[], ["--expand"]], ids=["plain", "expanded"])
def test_extract(graphs, options, tmp_path):
    impdump("--extract", tmp_path, *options, data=stream(graphs), status=0)
    assert meanings_in(tmp_path) == list(meanings(graphs).values())
    assert raised(b"", "--as", "elements", *tmp_path.glob("*.elements")) <= WILD_WARNINGS


@pytest.mark.parametrize("faulty", [ref(9999), b"\x33abc"], ids=["undefined", "unknown code"])
def test_extract_beside_a_faulty_message(graphs, faulty, tmp_path):
    data = b"".join(lst(graph.bag[6:-1] + deliver(1, faulty), opened=True) for graph in graphs)
    impdump("--extract", tmp_path, data=data, status=1)
    assert meanings_in(tmp_path) == list(meanings(graphs).values())


def test_expand(graphs):
    spelled = impdump("--expand", "-T", "notation", data=stream(graphs), status=0).stdout
    assert b"S-REF" not in spelled
    assert documents_in(bags_of(impgen("build", data=spelled))) == meanings(graphs)


@pytest.mark.parametrize("options", [[], ["--expand"]], ids=["plain", "expanded"])
def test_fields(graphs, options):
    rows = fields(stream(graphs), "imp.document.subject", "imp.document.text", options=options)
    assert rows == [[subject(tree), ",".join(texts(tree))]
                    for graph in graphs for tree in graph.trees.values()]


def test_the_fields_of_a_document_do_not_depend_on_its_sharing(graphs):
    def documents(*options):
        return [message["document"] | {"size": None, "shared_from": None}
                for line in json_lines(*options, data=stream(graphs)) for message in line["message"]]

    assert documents() == documents("--expand")


def share(data):
    return impgen("build", "--share", data=impdump("-T", "notation", data=data).stdout)


def test_share(graphs):
    shared = share(stream(graphs))
    assert documents_in(bags_of(shared)) == meanings(graphs)
    assert raised(shared) <= raised(stream(graphs)) and len(shared) < len(stream(graphs))
    if graphs[0].wild:
        return
    assert share(shared) == shared
    origins = dict(fields(shared, "imp.transaction", "imp.document.shared_from"))
    for graph in graphs:
        written = [found for number, found in graph.meanings.items()
                   if not origins[str(number)] and len(found) > 3]
        assert len(written) == len(set(written))


@pytest.mark.parametrize("wild", [False, True], ids=["supported", "wild"])
def test_a_split_by_serve(wild, tmp_path):
    rng, hops, chosen = random.Random(1), [RELAY, DESTINATION, "10,4,0,52,0,45"], []

    def command():
        chosen.append(rng.choice(hops))
        return box("Cohen", chosen[-1])

    graphs = make(wild, 25, command=command)
    expected = {hop: {number: found for (number, found), to in zip(meanings(graphs).items(), chosen)
                      if to == hop} for hop in hops}
    with mock() as (first, first_address), mock() as (second, second_address), serving(
            tmp_path, RELAY, "--route", f"{hops[1]}={first_address}",
            "--route", f"{hops[2]}={second_address}") as server, connect(server) as link:
        link.sendall(stream(graphs))
        relayed, found = [], {hop: {} for hop in hops[1:]}
        for hop, listener in zip(hops[1:], (first, second)):
            while len(found[hop]) < len(expected[hop]):
                relayed.append(take(listener))
                found[hop] |= documents_in(bags_of(relayed[-1]))
            assert found[hop] == expected[hop]
        wait_until(lambda: len(contents(tmp_path / "Cohen")) == len(expected[RELAY]))
    assert sorted(meanings_in(tmp_path / "Cohen")) == sorted(expected[RELAY].values())
    assert raised(b"".join(relayed)) <= ({"imp.share.tag_reused", "imp.share.tag_on_ref"} if wild else set())
