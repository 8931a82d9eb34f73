"""The static archive, in a program that has names of its own."""
import subprocess

from interface import defined_in
from programs import BUILD, CAPTURES, ROOT

ARCHIVE = BUILD / "libelem/libelem.a"


def test_a_program_may_use_every_internal_name(tmp_path):
    names = {name for name in defined_in(BUILD / "libelem/libelem_internal.a")
             if name.isidentifier() and not name.startswith(("elem_", "_"))}
    assert len(names) > 100
    (tmp_path / "own.c").write_text("".join(f"char {name} = 1;\n" for name in names))
    libraries = subprocess.check_output(["pkg-config", "--libs", "glib-2.0", "zlib", "libdeflate"]).split()
    subprocess.run(["cc", "-I", ROOT / "libelem/include", ROOT / "examples/decode.c", "own.c", ARCHIVE,
                    *libraries, "-o", "decode"], cwd=tmp_path, check=True)
    bag = (CAPTURES / "example2-a.imp").read_bytes()
    assert subprocess.check_output([tmp_path / "decode"], input=bag) == b"DELIVER 37 to Cohen@ISIB\n"
