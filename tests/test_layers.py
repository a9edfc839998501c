import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[1] / "scripts/check-includes"


@pytest.mark.parametrize(
    ("file", "line", "is_allowed"),
    [
        ("src/app/cover/a.cpp", '#include "cover/model/problem.hpp"', True),
        ("python/native/drop_ins.cpp", '#include "match/costs/kernels.hpp"', True),
        ("src/match/lap/a.cpp", '#include "match/costs/kernels.hpp"', True),
        ("src/match/model/a.cpp", '#include "match/network/rule_flow.hpp"', False),
        ("src/patrol/model/a.cpp", '#include "patrol/search.hpp"', False),
        ("src/app/pairs/sheet/a.cpp", '#include "app/pairs/readers.hpp"', False),
        ("src/cover/unlisted/a.cpp", '#include "cover/model/model.hpp"', False),
        ("src/app/cover/a.cpp", '#include "app/patrol/reader.hpp"', False),
        ("src/io/table/a.cpp", '#include "allotter/cover.hpp"', False),
        ("src/io/bytes/a.cpp", '#include "io/table/rows.hpp"', False),
        ("src/report/a.cpp", '#include "app/request.hpp"', False),
        ("src/cover/a.cpp", '#include "io/bytes/source.hpp"', False),
        ("src/cover/a.cpp", 'throw InputError("see --cvar");', False),
        ("cli/a.cpp", '#include "app/cover/reader.hpp"', False),
        ("python/native/job.cpp", '#include "match/costs/kernels.hpp"', False),
    ],
)
def test_the_rules_on_includes(tmp_path, file, line, is_allowed):
    for name, text in {"src/cover/model/evaluate.cpp": "", file: line}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = subprocess.run([sys.executable, SCRIPT, tmp_path], capture_output=True, text=True)
    assert (done.returncode, f"{file}:1:" in done.stderr) == ((0, False) if is_allowed else (1, True))


def test_the_architecture_lists_each_room_in_order_with_files_that_exist():
    root = SCRIPT.parents[1]
    listed = {}
    for section in (root / "docs/architecture.md").read_text().split("### `src/")[1:]:
        part = section[: section.index("`")]
        for room, header, holds in re.findall(
            r"^\| `(\w+)` \| `(\w+\.hpp)` \| (.*) \|$", section, re.MULTILINE
        ):
            listed.setdefault(part, []).append(room)
            files = [
                name for group in re.findall(r"\((`[^)]*`)\)", holds) for name in re.findall(r"\w+", group)
            ]
            folder = root / "src" / part / room
            assert (folder / header).exists()
            assert [name for name in files if not any(folder.glob(f"{name}.?pp"))] == []
    assert listed == runpy.run_path(str(SCRIPT))["ROOMS"]
