"""The public interface, as the build has it. Run as a script, it adds what is new to interface.txt."""
import configparser
import json
import re
import subprocess
import tempfile
from pathlib import Path

from programs import BUILD, CAPTURES, ROOT, impdump, impgen, json_lines, tool, wireshark

RECORD = ROOT / "interface.txt"
HEAD = "# What programs may rely on. A line is never taken out: see docs/compatibility.md.\n"


def defined_in(library, *options):
    text = subprocess.check_output(["nm", "--defined-only", "--extern-only", *options, library], text=True)
    return {words[2] for words in map(str.split, text.splitlines()) if len(words) == 3}


def c_interface():
    """Functions with their types, and constants with their values."""
    source = "".join(path.read_text() for path in sorted((ROOT / "libelem/include/elem").glob("*.h")))
    source = re.sub(r"/\*.*?\*/|^#.*?$", "", source, flags=re.DOTALL | re.MULTILINE)
    yield from (f"symbol {name}" for name in defined_in(BUILD / "libelem/libelem.so", "--dynamic"))
    for result, name, parameters in re.findall(r"ELEM_API ([^;(]*?)(\w+)\(([^;]*)\);", source):
        types = [re.sub(r"(?<=[ *])\w+$", "", " ".join(item.split())).strip()
                 for item in parameters.split(",")]
        yield f"function {name}({', '.join(types)}) -> {result.strip()}"
    for body in re.findall(r"enum \w* ?{(.*?)}", source, re.DOTALL):
        for number, (name, value) in enumerate(re.findall(r"(\w+)(?: = ([^,\n]+))?", body)):
            yield f"constant {name} {value.strip() or number}"
    for name, body in re.findall(r"(?:struct|union) (\w+) {(.*?)}", source, re.DOTALL):
        for number, member in enumerate(body.split(";")[:-1]):
            yield f"member {name} {number} {' '.join(member.split())}"


def ask(*words):
    return tool(*words, status=0).stdout.decode()


def commands():
    yield ["impdump"]
    for name in ("impgen", "impfuzz"):
        yield from ([name, word]
                    for word in re.findall(r"^  ([a-z0-9]+)  ", ask(name, "--help"), re.MULTILINE))


def choices():
    """The flags that take one of some words, with the words that their refusal lists."""
    for words in (["impdump", "-T"], ["impdump", "--as"], ["impgen", "mule", "--checksum"],
                  ["impgen", "mule", "--tags"], ["impfuzz", "run", "-o", "/dev/null", "--kind"],
                  ["impfuzz", "conform", "--layer"]):
        listed = re.search("one of (.*), not", tool(*words, "?", status=2).errors)[1]
        yield words[0], words[-1], listed.split(", ")


def command_lines():
    yield from (f"choice {name} {flag} {word}" for name, flag, words in choices() for word in words)
    for words in commands():
        for flags in re.findall(r"^  (?:(-\w), )?(--[a-z0-9-]+)", ask(*words, "--help"), re.MULTILINE):
            yield from (f"flag {' '.join(words)} {flag}" for flag in flags if flag)
    yield from (f"case {line.split()[0]}" for line in ask("impgen", "case", "--list").splitlines())
    yield from (f"mutator {line.split()[0]}" for line in ask("impfuzz", "mutate", "--list").splitlines())
    for name, kind, *_ in (line.split("\t") for line in impdump("--list-fields").text.splitlines()):
        yield f"diagnostic {name}" if kind == "diagnostic" else f"field {name} {kind}"


def keys_in(value, parent):
    """Each key, with the key that it stands under."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield f"{parent}.{key}"
            yield from keys_in(member, key)
    elif isinstance(value, list):
        for member in value:
            yield from keys_in(member, parent)


def json_keys(folder):
    """Those that the catalogue, the captures and the scenarios bring out. The rest follow from fields."""
    impgen("case", "--all", folder)
    manifest = json.loads((folder / "manifest.json").read_text())
    yield from (f"json manifest {key}" for key in keys_in(manifest, ""))
    inputs = [folder / case["file"] for case in manifest["cases"]] + sorted(CAPTURES.glob("*.pcap"))
    for scenario in (ROOT / "scenarios").iterdir():
        inputs.append(folder / f"{scenario.stem}.simulated")
        truth = json.loads(impgen("simulate", scenario, "-w", inputs[-1]))
        yield from (f"json truth {key}" for key in keys_in(truth, ""))
    for path in inputs:
        for form, options in (("impdump", []),
                              ("report", ["--report"])) if path.stat().st_size < 200_000 else ():
            for line in json_lines(*options, "--max-size", "1M", "--max-depth", "100", path):
                yield from (f"json {form} {key}" for key in keys_in(line, line["type"]))
    tool("impfuzz", "run", "--runs", 1, "-o", folder / "found", "--", "sh", "-c", "kill -ABRT $$", status=1)
    for path in folder.glob("found/*/finding.json"):
        yield from (f"json finding {key}" for key in keys_in(json.loads(path.read_text()), ""))


def scenario_keys():
    for path in (ROOT / "scenarios").iterdir():
        scenario = configparser.ConfigParser(interpolation=None)
        scenario.read(path)
        yield from (f"scenario {group.split()[0]} {key.split()[0]}" for group in scenario
                    for key in scenario[group])


def wireshark_names():
    ours = "(?:elem|imp|mule|mixer|mmhs|netnews)"
    yield from (f"preference {name}" for name in
                re.findall(rf"^#({ours}\.[\w.]+):", wireshark("tshark", "-G", "defaultprefs"), re.MULTILINE))
    yield from (f"decode-as {table} {port} {name}" for table, port, name in
                re.findall(rf"^(\S+)\t(\d+)\t({ours})$", wireshark("tshark", "-G", "decodes"), re.MULTILINE))


def current():
    with tempfile.TemporaryDirectory() as folder:
        return {*c_interface(), *command_lines(), *json_keys(Path(folder)), *scenario_keys(),
                *wireshark_names()}


def recorded():
    return set(RECORD.read_text().splitlines()[1:]) if RECORD.exists() else set()


if __name__ == "__main__":
    RECORD.write_text(HEAD + "".join(line + "\n" for line in sorted(current() | recorded())))
