"""elem beside its peers: the median of each ratio, and its range."""
import re
import subprocess

import inputs
from mutators import AFL_SETTINGS, make_corpus
from programs import BUILD, ROOT, columns
from timing import IMPDUMP, SETTINGS, STOCK_TSHARK, TSHARK, count_lines, rounds, run, show

PROGRAMS = BUILD / "tests/bench"
INFLATING = ["-d", "udp.port==2753-2754,p_mul", "-o", "p_mul.decode:cdt"]
IMP_FIELDS = columns(["imp.operation", "imp.transaction", "imp.mailbox.user", "imp.trace.mpm"])


def cursor(bags):
    lines = subprocess.check_output([PROGRAMS / "walk", bags]).splitlines()
    times = [[int(word) for word in line.split()] for line in lines]
    show("Cursor, as fast as libcbor", (cbor / ours for ours, cbor, _ in times), 1.5)
    show("Cursor, as fast as msgpack-c", (msgpack / ours for ours, _, msgpack in times), 1.5)


def mule(folder):
    capture, out = inputs.mule_capture(folder / "mule.pcap"), folder / "out"
    commands = {
        b"": [PROGRAMS / "floor", capture],
        b'"Report ': [*IMPDUMP, "-T", "summary", "-j", "1", capture],
        b"Mail from": [*IMPDUMP, "-T", "summary", capture],
        b" CDT ": [*STOCK_TSHARK, *INFLATING, "-r", capture],
        b" MULE ": [*TSHARK, "-r", capture],
    }
    for mark, command in commands.items():
        run(command, out)
        assert (count_lines(out, mark) if mark else int(out.read_text().split()[0])) == inputs.MAILS, command
    run([*commands[b" CDT "], "-c", "100", "-x"], out)
    assert count_lines(out, b"Uncompressed Content") > 10

    rows = rounds(5, *commands.values())
    show("-T summary -j 1, times the floor", (one.seconds / floor.seconds for floor, one, *_ in rows), -1.3)
    show("-T summary, as fast as stock tshark", (row[3].seconds / row[2].seconds for row in rows), 10)
    show("Stock tshark, times the floor", (row[3].seconds / row[0].seconds for row in rows))
    show("The plugin, times stock tshark's time", (row[4].seconds / row[3].seconds for row in rows), -1.3)
    show("The plugin, times its memory", (row[4].mebibytes / row[3].mebibytes for row in rows), -1.3)


def values_in(path):
    """tshark has a line for each packet, and impdump one for each message."""
    rows = [line.split("\t") for line in path.read_text().splitlines()]
    return [",".join(filter(None, column)) for column in zip(*rows)]


def imp_fields(folder):
    capture = inputs.bags(folder / "imp.pcap", inputs.BAGS // 2)
    commands = [*IMPDUMP, *IMP_FIELDS, capture], [*TSHARK, *IMP_FIELDS, "-r", capture]
    run(commands[0], folder / "ours")
    run(commands[1], folder / "theirs")
    assert values_in(folder / "ours") == values_in(folder / "theirs") != []
    show("-T fields, as fast as tshark with the plugin",
         (theirs.seconds / ours.seconds for ours, theirs in rounds(3, *commands)), 20)


def json(folder, bags):
    commands = [*IMPDUMP, "-T", "json", bags], ["jq", "-c", ".", folder / "ours"]
    run(commands[0], folder / "ours")
    run(commands[1], folder / "theirs")
    assert {count_lines(folder / name, b'"elements"') for name in ("ours", "theirs")} == {inputs.BAGS}
    show("-T json, as fast as jq", (jq.seconds / ours.seconds for ours, jq in rounds(3, *commands)), 10)


def foreign(folder):
    """valgrind counts instructions, which do not vary. What it takes to start is taken off."""
    def instructions(command, packets):
        done = subprocess.run([*command, "-c", str(packets), "-r", capture], capture_output=True,
                              env=SETTINGS)
        assert done.stdout.count(b"\n") == packets and not re.search(b" (MULE|P_MUL|IMP) ", done.stdout)
        return int(re.search(rb"I +refs: +([\d,]+)", done.stderr)[1].replace(b",", b""))

    capture = inputs.foreign_capture(folder / "foreign.pcap")
    valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={folder}/counts"]
    ours, stock = (instructions(command, inputs.FOREIGN_PACKETS) - instructions(command, 1)
                   for command in ([ROOT / "scripts/with-plugin", BUILD, *valgrind, *STOCK_TSHARK],
                                   [*valgrind, *STOCK_TSHARK]))
    show("The plugin on other traffic, times the instructions", [ours / stock], -1.03, 3)


def mutants(folder):
    """AFL++'s havoc stage cannot be run alone, so its target is a persistent loop that does nothing."""
    make_corpus(folder / "corpus")
    count = 100_000
    show("impfuzz, mutants a second", (count / row[0].seconds for row in rounds(
        3, [PROGRAMS / "mutant_rate", str(count), folder / "corpus"])), digits=0)
    subprocess.run(["afl-clang-fast", "-x", "c", "-o", folder / "idle", "-"], check=True, capture_output=True,
                   input=b"__AFL_FUZZ_INIT(); int main(void) { while (__AFL_LOOP(1000000)) {} }")
    command = ["afl-fuzz", "-V", "5", "-i", folder / "corpus", "-o", folder / "afl", "--", folder / "idle"]
    rates = []
    for _ in range(3):
        subprocess.run(command, check=True, capture_output=True, env=AFL_SETTINGS)
        stats = (folder / "afl/default/fuzzer_stats").read_text()
        rates.append(float(re.search(r"execs_per_sec *: (\S+)", stats)[1]))
    show("AFL++ with an idle target, mutants a second", rates, digits=0)


def main(folder):
    print("Speed:")
    bags = inputs.bags(folder / "bags.imp")
    cursor(bags)
    mule(folder)
    imp_fields(folder)
    json(folder, bags)
    foreign(folder)
    mutants(folder)
