"""Usage: make_reference.py BIN-FOLDER ROOT. Writes the man pages and docs/fields.md from the tools."""
import itertools
import re
import subprocess
import sys
from pathlib import Path

TOOLS = {
    "impdump": "show RFC 759 message-bags, MULE, MIXER and USENET",
    "impgen": "write message-bags, MULE mail and news, and be their peer",
    "impfuzz": "mutate message-bags, MULE mail and news, and feed them to a decoder",
}
EXIT_STATUS = {
    "0": "Done. There may be notes and warnings.",
    "1": "The input has an error or exceeds a limit, or impfuzz found a failure.",
    "2": "Wrong usage, an unknown kind of input, or a failure to read or write.",
}
FIELDS_HEAD = """# Fields and diagnostics

`./dev docs` makes this page from libelem's tables. Each name is a Wireshark filter, and a column for
`impdump -e`. `impdump --explain NAME` says what each means, and lists a field's values.

| Trait | Meaning |
| --- | --- |
| generated | Worked out, and not read from the octets |
| later | Depends on later packets, so tshark needs `-2` |
| repeats | May occur more than once in its group |
| stock | Wireshark's own dissectors have a field of this name |
| error | Something could not be read, or was lost |
| warning | Against the specification, but the meaning is clear |
| note | Worth knowing, and nothing is wrong |
"""


def ask(*command: Path | str) -> str:
    return subprocess.check_output(command, env={"LC_ALL": "C.UTF-8"}, encoding="utf-8").replace("…", "...")


def roff(text: str) -> str:
    text = text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")
    return re.sub(r"^\.", r"\\&.", text, flags=re.MULTILINE)


def rows_of(paragraph: str) -> list[list[str]]:
    """The lines under a heading of --help, each as a name and its meaning."""
    return [re.split(r"  +", line.strip(), maxsplit=1) for line in paragraph.splitlines()[1:]]


def tagged(name: str, meaning: str) -> str:
    return f".TP\n\\fB{roff(name)}\\fR\n{roff(meaning)}"


def describe(help_text: str, heading: str) -> list[str]:
    """One command's --help in roff. `heading` is the macro for its parts."""
    usage, summary, *rest = help_text.strip().split("\n\n")
    parts = [f"{heading} SYNOPSIS", f"\\fB{roff(usage.splitlines()[1].strip())}\\fR",
             f"{heading} DESCRIPTION", roff(summary)]
    for paragraph in rest:
        if paragraph.startswith("Application Options"):
            parts += [f"{heading} OPTIONS", *(tagged(*row) for row in rows_of(paragraph))]
        elif paragraph.startswith("Example"):
            lines = [line[2:] for line in paragraph.splitlines()[1:]]
            parts += [f"{heading} EXAMPLES", ".EX", roff("\n".join(lines)), ".EE"]
        elif paragraph.startswith("Exit status") and heading == ".SS":
            parts += [".PP", roff(paragraph)]
    return parts


def man_page(program: Path) -> str:
    help_text = ask(program, "--help")
    parts = ['.\\" Made by "./dev docs" from --help.', f'.TH {program.name.upper()} 1 "" elem', ".SH NAME",
             f"{program.name} \\- {TOOLS[program.name]}", *describe(help_text, ".SH")]
    for paragraph in help_text.split("\n\n"):
        for command, _ in rows_of(paragraph) if paragraph.startswith("Commands") else []:
            parts += [f".SH {program.name.upper()} {command.upper()}",
                      *describe(ask(program, command, "--help"), ".SS")]
    parts += [".SH EXIT STATUS", *(tagged(*row) for row in EXIT_STATUS.items()),
              ".SH ENVIRONMENT", tagged("NO_COLOR", "If it is set, a terminal gets no colour."),
              ".SH SEE ALSO", *(f".BR {name} (1)," for name in TOOLS if name != program.name),
              ".BR tshark (1).", ".PP", "The manual is in", ".I share/doc/elem", "under the same prefix."]
    return "\n".join(parts) + "\n"


def fields_page(impdump: Path) -> str:
    rows = [line.split("\t") for line in ask(impdump, "--list-fields").splitlines()]
    groups = sorted(rows, key=lambda row: (row[0].split(".")[0] if row[1] != "packet" else "~",
                                           row[1] == "diagnostic"))
    parts = [FIELDS_HEAD]
    for title, members in itertools.groupby(groups, lambda row: "Packets" if row[1] == "packet" else
                                            row[0].split(".")[0] + " diagnostics" * (row[1] == "diagnostic")):
        is_diagnostics = title.endswith("diagnostics")
        parts += [f"## {title}\n", f"| Name | Meaning | {'Rule' if is_diagnostics else 'Type'} | Traits |",
                  "| --- | --- | --- | --- |"]
        parts += [f"| `{name}` | {label} | {section or kind} | {traits.replace(',', ', ')} |"
                  for name, kind, traits, label, section in members]
        parts.append("")
    return "\n".join(parts)


def main(programs: Path, root: Path) -> None:
    (root / "docs/man").mkdir(parents=True, exist_ok=True)
    (root / "docs/fields.md").write_text(fields_page(programs / "impdump"), encoding="utf-8")
    for name in TOOLS:
        (root / f"docs/man/{name}.1").write_text(man_page(programs / name), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
