"""The callers in tests/released, which must pass unchanged for good."""

import subprocess
import sys
from pathlib import Path

RELEASED = Path(__file__).parents[2] / "tests" / "released"


def test_a_caller_of_7f52e00_still_works(tmp_path):
    # In this folder, the package's sources would hide the installed package from a subprocess.
    run = subprocess.run([sys.executable, RELEASED / "7f52e00.py"], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout == "ok\n", run.stderr
