"""Usage: run.py [NAME...]. Runs benchmarks: speed, memory, growth, mutators, coverage, mutated."""
import importlib
import sys
import tempfile
from pathlib import Path

sys.path.insert(1, str(Path(__file__).resolve().parents[1] / "support"))

for name in sys.argv[1:] or ["speed", "memory", "growth"]:
    with tempfile.TemporaryDirectory() as folder:
        importlib.import_module(name).main(Path(folder))
