"""Joins the engine, the page's files, the examples and the licences into one file."""

import base64
import gzip
import json
import sys
from pathlib import Path

WEB = Path(__file__).resolve().parent
ROOT = WEB.parent
SCRIPTS = ["common.js", "problems.js", "engine.js", "tables.js", "options.js", "result.js", "main.js"]


def licences(libraries: Path) -> str:
    sources = libraries / "sources"
    [emscripten] = libraries.glob("tools/lib/emscripten-*")
    files = {
        "Allotter": ROOT / "LICENSE",
        "HiGHS": sources / "highs/LICENSE.txt",
        **{
            f"HiGHS: {path.relative_to(sources / 'highs')}": path
            for path in sorted(sources.glob("highs/*/**/[Ll][Ii][Cc][Ee][Nn]*"))
        },
        "expat": sources / "expat/expat/COPYING",
        "Highway": sources / "highway/LICENSE",
        "libxlsxwriter": sources / "libxlsxwriter/License.txt",
        "libzip": sources / "libzip/LICENSE",
        "utf8proc": sources / "utf8proc/LICENSE.md",
        "zlib": sources / "zlib/LICENSE",
        "fast_float": Path("/usr/share/doc/libfast-float-dev/copyright"),
        "fmt": Path("/usr/share/doc/libfmt-dev/copyright"),
        "RapidJSON": Path("/usr/share/doc/rapidjson-dev/copyright"),
        "Emscripten": emscripten / "LICENSE",
        "libc++": emscripten / "system/lib/libcxx/LICENSE.TXT",
        "musl": emscripten / "system/lib/libc/musl/COPYRIGHT",
    }
    return "\n\n".join(
        f"==== {name} ====\n\n{path.read_text(errors='replace')}" for name, path in files.items()
    )


def main(engine: Path, libraries: Path, version: str, output: Path) -> None:
    examples = ROOT / "examples"
    data = {
        "version": version,
        "wasm": base64.b64encode(gzip.compress(engine.with_suffix(".wasm").read_bytes(), mtime=0)).decode(),
        "worker": engine.read_text() + (WEB / "page/worker.js").read_text(),
        "examples": {
            str(path.relative_to(examples)): path.read_text() for path in sorted(examples.rglob("*.csv"))
        },
        "licences": licences(libraries),
    }
    parts = {
        "style": (WEB / "page/style.css").read_text(),
        "script": "".join((WEB / "page" / name).read_text() for name in SCRIPTS),
        # No text can then end the script element.
        "data": json.dumps(data).replace("<", "\\u003c"),
    }
    page = (WEB / "page/index.html").read_text()
    for name, content in parts.items():
        page = page.replace(f"/*{name}*/", content, 1)
    output.write_text(page)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], Path(sys.argv[4]))
