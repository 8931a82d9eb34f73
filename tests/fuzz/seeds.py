"""Usage: seeds.py FOLDER. Writes a first corpus for each fuzz target, under FOLDER/TARGET."""
import gzip
import random
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
sys.dont_write_bytecode = True

import diagnostic_cases  # noqa: E402
import filters  # noqa: E402
import link_cases  # noqa: E402
import sis  # noqa: E402
import military  # noqa: E402
import news_cases  # noqa: E402
import nntp_sessions  # noqa: E402
import random_mails  # noqa: E402
import radio_cases  # noqa: E402
import tcp_cases  # noqa: E402
import x400  # noqa: E402
from packets import Connection, pcap  # noqa: E402
from programs import CAPTURES, CASE_FILES, ROOT, contents, impdump, impgen  # noqa: E402

LARGEST = 20000
KINDS = {0xD4: "capture", 0xA1: "p1", 0x4D: "capture", 0x30: "cdt", ord("<"): "mail",
         ord("F"): "mail", ord("#"): "news", ord("P"): "news", ord("A"): "news",
         0xA0: "p1", 0xA2: "p1"}


def inputs():
    with tempfile.TemporaryDirectory() as folder:
        impgen("case", "--all", folder)
        for path in [*Path(folder).iterdir(), *CAPTURES.rglob("*.*"), *CASE_FILES.rglob("*.pcap*")]:
            if path.suffix not in (".json", ".md", ".gz"):
                yield path.read_bytes()
        subprocess.run(["editcap", "-F", "pcapng", CAPTURES / "example2.pcap", f"{folder}/ng"])
        yield Path(folder, "ng").read_bytes()
    yield from (b"POST\r\n" + b"".join(side) for side in news_cases.DIALOGUE_SIDES)
    yield from x400.INPUTS.values()
    yield from military.INPUTS.values()
    with tempfile.TemporaryDirectory() as folder:
        for data in x400.INPUTS.values():
            impdump("--extract", folder, data=data)
        yield from (b"From a b\n" + data for data in contents(folder))
    yield pcap(Connection(port=25).whole(b"MAIL FROM:<>\r\nRCPT TO:<c@d>\r\nBDAT 2\r\nA:BDAT 0 LAST\r\n", 9))
    yield impgen("random", "--count", 8)
    yield from (data for pair in diagnostic_cases.CASES.values() for data in pair)
    yield from (case[0] for cases in (radio_cases, tcp_cases) for case in cases.CASES.values())
    yield from (gzip.decompress(data) if data[0] == 0x1F else data for data in link_cases.FORMS.values())
    yield from sis.FORMS.values()
    yield from (path.read_bytes() for path in sorted((CASE_FILES / "radio").glob("*.pcap")))


def texts():
    for name in ("every-element", "ber-indefinite", "pmul-repair"):
        yield impgen("case", name, "--notation")
        data = impgen("case", name)
        yield impdump("-T", "notation", data=data).stdout
        yield impdump("-T", "notation", data=data).text.encode("utf-16")
        yield impdump("-T", "json", data=data).stdout
    for command in ("xxd", "xxd -i", "xxd -p", "od", "od -tx1z", "hexdump", "hexdump -C", "base64 -w 20"):
        yield subprocess.run(command.split(), input=bytes(50) + b"seeds", capture_output=True).stdout
    yield f"bag = ({bytearray(range(0, 256, 3))} + rb'\\'' B'''\\17\n''')  # a comment".encode()


def write(root):
    seeds = [("capture" if data[:4] in (b"\n\r\r\n", b"\xa1\xb2\xc3\xd4") else
              KINDS.get(data[0], "imp"), data)
             for data in inputs() if len(data) <= LARGEST]
    seeds += [("plugin", data) for target, data in seeds if target not in ("mail", "news", "p1")]
    seeds += [(other, data) for target, data in seeds if target == "imp" for other in ("agent", "diff")]
    seeds += [("gateway", data) for target, data in seeds if target in ("mail", "p1")]
    seeds += [("gateway", random_mails.random_mail(random.Random(seed)).as_bytes()) for seed in range(20)]
    seeds += [("tables", data) for data in contents(CASE_FILES / "mixer/tables")]
    seeds += [("tables", b"".join(contents(CASE_FILES / "mixer/tables")[1:3]) + "\n".join(
        make(random.Random(seed))
        for make in (x400.random_internet_address, x400.random_or_address)).encode()) for seed in range(20)]
    seeds += [("receiver", case[0]) for case in radio_cases.CASES.values() if len(case[0]) <= LARGEST]
    seeds += [("nntp", data) for data in nntp_sessions.fuzz_seeds()]
    # More "From " lines than a container looks at to tell its form.
    seeds += [("news", b"From ann@example.org Thu Jan  1 10:00:00 2026\n" * 300 + b"Subject: One\n\nText.\n")]
    seeds += [("news", path.read_bytes()) for kind in ("mail", "news")
              for path in (CASE_FILES / kind).iterdir()]
    scenarios = [path.read_bytes() for path in (ROOT / "scenarios").iterdir()]
    seeds += [("scenario", data) for data in scenarios + [data.replace(b"\n", b"\r\n") for data in scenarios]]
    seeds += [("mail", impdump("-T", "smtp", CAPTURES / "silent-receiver.pcap").stdout)]
    for name in ("loss-and-repair.pcap", "example2.pcap"):
        made = filters.Filters(filters.values_in(CAPTURES / name), 1)
        seeds += [("filter", made.expression().encode()) for _ in range(100)]
    for number, (target, data) in enumerate(seeds + [("text", data) for data in texts()]):
        (root / target).mkdir(parents=True, exist_ok=True)
        (root / target / f"seed-{number}").write_bytes(data)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
