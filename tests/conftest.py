import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


class Program:
    """Runs the built program in a scratch folder."""

    path = os.environ.get("ALLOTTER_PROGRAM", ROOT / "build/release/allotter")
    examples = ROOT / "examples"

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def start(self, *arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.PIPE}
        return subprocess.Popen([self.path, *map(str, arguments)], cwd=self.folder, **pipes | options)

    def run(self, *arguments, stdin=b"", status=0):
        process = self.start(*arguments)
        out, err = process.communicate(stdin, timeout=120)
        assert process.returncode == status, err.decode()
        return out.decode(), err.decode(errors="replace")

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options)[0])

    def refusal(self, *arguments):
        out, err = self.run(*arguments, "-q", status=2)
        assert out == ""
        return err


@pytest.fixture
def allotter(tmp_path):
    return Program(tmp_path)


@pytest.fixture
def data():
    if not os.environ.get("ALLOTTER_DATA"):
        pytest.skip("set ALLOTTER_DATA to the folder of public instances; see docs/benchmarks.md")
    return Path(os.environ["ALLOTTER_DATA"]).resolve()
