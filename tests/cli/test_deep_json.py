"""impgen build takes back whatever impdump writes, at any --max-depth."""
import pytest

from bags import NOP, counted, index, integer, lst, name, nested, text, with_doc
from programs import impdump, impgen, tool

VALUES = lst(integer(-12), index(7), b"\2\1", text('"]}\\\0\xe9'), counted(6, b"\xf0", 4), NOP + lst())


def around(inner, depth=1500):
    return ('{"elements":[' + '{"list":[' * depth + inner + "]}" * depth + "]}").encode()


@pytest.mark.parametrize("form", ["json", "notation"])
@pytest.mark.parametrize("depth", [1019, 1020, 1021, 9996])
def test_deep_bags_go_round(depth, form):
    data = with_doc(nested(depth, VALUES)) + with_doc(name("next"))
    spelled = impdump("-T", form, "--max-depth", 10000, data=data, status=0).stdout
    assert impgen("build", data=spelled) == data


def test_the_deepest_list_may_hold_a_value():
    data = nested(10000, name("x"))
    spelled = impdump("-T", "json", "--as", "elements", "--max-depth", 10000, data=data, status=0).stdout
    assert impgen("build", data=spelled) == data


def test_blanks_may_stand_anywhere():
    assert impgen("build", data=around(' { "index" :\r\n\t1 } , { "list" : [ ] } ')) == impgen(
        "build", data=around('{"index":1},{"list":[]}'))


@pytest.mark.parametrize("inner, complaint", [
    ('{"index":1}{', "']' expected"), ('{"index":1,}', "unexpected token"), ('{"index" 1}', "':' expected"),
    ('{"index":1,"index":1}', "duplicate object key"), ("{1:1}", "expected a key"),
    ("{[:1}", "expected a key"),
    ('{"name":"\\x"}', "invalid escape"), ('{"index":1]', "'}' expected"), ("[" * 10**6, "nests deeper"),
], ids=range(9))
def test_a_fault_deep_inside_has_its_line(inner, complaint):
    errors = tool("impgen", "build", data=around("\n\n" + inner + "\n"), status=1).errors
    assert ":3:" in errors and complaint in errors


def test_a_long_path_is_abridged():
    errors = tool("impgen", "build", data=around('{"index":"x"}'), status=1).errors
    assert ".list[0] ... .list[0]" in errors and len(errors) < 600


def test_deep_json_that_is_cut_short():
    assert tool("impgen", "build", data=around("")[:-9], status=1).stdout == b""
