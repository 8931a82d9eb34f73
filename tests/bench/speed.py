"""elem beside its peers: the median of each ratio, and its range."""
import re
import subprocess

import inputs
import old_release
from mutators import AFL_SETTINGS, make_corpus
from programs import BUILD, ROOT, columns
from timing import IMPDUMP, STOCK_TSHARK, TSHARK, count_lines, instructions, rounds, run, show

PROGRAMS = BUILD / "tests/bench"
INFLATING = ["-d", "udp.port==2753-2754,p_mul", "-o", "p_mul.decode:cdt"]
IMP_FIELDS = columns(["imp.operation", "imp.transaction", "imp.mailbox.user", "imp.trace.mpm"])


def cursor(bags):
    lines = subprocess.check_output([PROGRAMS / "walk", bags]).splitlines()
    times = [[int(word) for word in line.split()] for line in lines]
    show("Cursor, as fast as libcbor", (cbor / ours for ours, cbor, _ in times), 1.2)
    show("Cursor, as fast as msgpack-c", (msgpack / ours for ours, _, msgpack in times))


def beside_0_1_0(folder, bags, capture):
    """Instructions are counted on a twentieth of the input, and on one thread."""
    old = [old_release.build("impdump") / "bin/impdump"]
    few_bags = inputs.bags(folder / "few.imp", inputs.BAGS // 20)
    few_mails = inputs.mule_capture(folder / "few.pcap", inputs.MAILS // 20)
    for options, whole, part, mark, count, target in [
        (["--check", "-j", "1"], bags, few_bags, b"error:", 0, 3),
        (["--check"], bags, None, b"error:", 0, None),
        (["-T", "json"], bags, few_bags, b'"elements"', inputs.BAGS, 3),
        (["--report"], capture, few_mails, b"  Subject  ", inputs.MAILS, 2),
    ]:
        commands = [[*program, *options, whole] for program in (old, IMPDUMP)]
        for command in commands:
            run(command, folder / "out")
            assert count_lines(folder / "out", mark) == count, command
        show(f"{' '.join(options)}, as fast as 0.1.0",
             (then.seconds / now.seconds for then, now in rounds(5, *commands)), target)
        if part is not None:
            then, now = (instructions([*program, *options, "-j", "1", part])[1] for program in (old, IMPDUMP))
            show("  0.1.0's instructions, times ours", [then / now])


def mule(folder, capture):
    out = folder / "out"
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
    show("-T summary -j 1, times the floor", (one.seconds / floor.seconds for floor, one, *_ in rows), -1.25)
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
         (theirs.seconds / ours.seconds for ours, theirs in rounds(3, *commands)), 30)


def json(folder, bags):
    commands = [*IMPDUMP, "-T", "json", bags], ["jq", "-c", ".", folder / "ours"]
    run(commands[0], folder / "ours")
    run(commands[1], folder / "theirs")
    assert {count_lines(folder / name, b'"elements"') for name in ("ours", "theirs")} == {inputs.BAGS}
    show("-T json, as fast as jq", (jq.seconds / ours.seconds for ours, jq in rounds(3, *commands)))


def foreign(folder):
    """What it takes to start is taken off."""
    def count(prefix, packets):
        printed, total = instructions([*STOCK_TSHARK, "-c", str(packets), "-r", capture], prefix)
        assert printed.count(b"\n") == packets and not re.search(b" (MULE|P_MUL|IMP) ", printed)
        return total

    capture = inputs.foreign_capture(folder / "foreign.pcap")
    ours, stock = (count(prefix, inputs.FOREIGN_PACKETS) - count(prefix, 1)
                   for prefix in ([ROOT / "scripts/with-plugin", BUILD], []))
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
    capture = inputs.mule_capture(folder / "mule.pcap")
    beside_0_1_0(folder, bags, capture)
    cursor(bags)
    mule(folder, capture)
    imp_fields(folder)
    json(folder, bags)
    foreign(folder)
    mutants(folder)
