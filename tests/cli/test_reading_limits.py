"""Zip files, the stated limits, and what users' text may do to a terminal."""

import gzip
import io
import json
import resource
import signal
import struct
import zipfile

import pytest

from examples import COMMANDS, EXAMPLES, answer, clean, saved_again

COSTS = ",s,t\nAnn,1,5\nBo,7,2\n"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_a_forms_zipped_download_opens(allotter):
    result = allotter.json("match", EXAMPLES.parent / "tests/cases/exports/xlsx/g_download.csv.zip")
    assert (result["objective"], len(result["plan"])) == (4, 3)


@pytest.mark.parametrize("problem", COMMANDS)
def test_every_table_may_be_zipped(allotter, problem):
    def save(rows, path):
        text = "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)
        path.with_suffix(".csv.zip").write_bytes(zipped({path.name: text}))
        return path.with_suffix(".csv.zip")

    result = allotter.json(*saved_again(problem, allotter.folder, save))
    assert answer(result) == answer(allotter.json(*clean(problem)))


@pytest.mark.parametrize("plan", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_plan_may_be_zipped_and_a_zip_piped(allotter, plan):
    allotter.run("match", "-", "-o", plan, stdin=zipped({"a.csv": COSTS}))
    packed = allotter.write("plan.zip", zipped({plan: (allotter.folder / plan).read_bytes()}))
    assert allotter.json("match", allotter.write("a.csv", COSTS), "--check", packed)["objective"] == 3


def test_the_name_inside_tells_the_format(allotter):
    packed = allotter.write("download.zip", zipped({"Plan.CSV": "job,duration\nDig,2\n"}))
    assert allotter.json("schedule", packed, "--soonest")["objective"] == 2


def test_a_zip_beside_its_unpacked_table_is_passed_over(allotter):
    (allotter.folder / "tables").mkdir()
    allotter.write("tables/jobs.csv", "job,duration\nDig,2\n")
    allotter.write("tables/jobs.csv.zip", zipped({"jobs.csv": "job,duration\nDig,5\n"}))
    assert allotter.json("schedule", "tables", "--soonest")["objective"] == 2


def test_the_systems_own_files_do_not_count_and_others_are_named(allotter):
    files = {"d/": "", "d/a.csv": COSTS, "__MACOSX/d/._a.csv": "\0\5", "d/.DS_Store": "\0"}
    result = allotter.json("match", allotter.write("a.zip", zipped(files)))
    assert (result["objective"], result["notes"]) == (3, [])
    result = allotter.json("match", allotter.write("a.zip", zipped(files | {"README.txt": "Costs"})))
    assert result["objective"] == 3 and "'d/a.csv' was read, and not 'README.txt'" in result["notes"][0]


def with_field(packed, offset, form, value):
    """Changes a field of the first entry in the zip file's directory, and in the entry's own header."""
    packed = bytearray(packed)
    struct.pack_into(form, packed, packed.index(b"PK\1\2") + offset, value)
    struct.pack_into(form, packed, offset - 2, value)
    return bytes(packed)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": COSTS, "b.csv": COSTS}), "holds 2 tables, 'a.csv' and 'b.csv'; unpack it"),
        (zipped({"a.pdf": "%"}), "holds no table, such as a .csv or .xlsx file, but only 'a.pdf'"),
        (zipped({"__MACOSX/._a.csv": "\0"}), "the zip file is empty"),
        (zipped({}), "the zip file is empty"),
        (zipped({"a.csv": COSTS})[:-30], "the zip file is damaged or truncated"),
        (zipped({"mimetype": "spreadsheet", "content.xml": ""}), "save it as .xlsx"),
        (with_field(zipped({"a.csv": COSTS}), 8, "<H", 1), "a.csv: it cannot be unpacked: No password"),
        (with_field(zipped({"a.csv": COSTS}), 16, "<I", 0), "a.csv: it is damaged"),
        (with_field(zipped({"a.csv": COSTS}), 24, "<I", 1 << 30), "which is the limit"),
    ],
    ids=range(9),
)
def test_bad_zip_files_are_refused(allotter, content, cause):
    err = allotter.refusal("match", allotter.write("a.zip", content))
    assert err.startswith("allotter: a.zip: ") and cause in err


def refusal_within(allotter, gigabytes, *arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes * 1e9),) * 2)

    process = allotter.start(*arguments, "--threads", 1, "-q", preexec_fn=cap)
    err = process.communicate(timeout=120)[1].decode()
    assert process.returncode == 2, err
    return err


def repeated(piece, times):
    """A gzip file, made quickly from equal members."""
    return gzip.compress(piece, compresslevel=1) * times


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (repeated(b"1,2\n" * 100_000, 100) + repeated(b"1,2\n", 1), [], "line 10000001: a matrix may have"),
        (repeated(b"a" * 1_000_000, 257) + repeated(b",1\n", 1), [], "line 1: the row is longer than 256 MB"),
        (
            repeated(b"1," * 1_000_000, 10) + repeated(b"1\n", 1),
            [],
            "line 1: the row has more than 10 million",
        ),
        (repeated(b"1," * 10_000 + b"1\n", 10_001), ["--balance"], "at most 100 million pairs"),
    ],
    ids=["rows", "bytes", "cells", "pairs"],
)
def test_a_limit_is_reached_before_memory_runs_out(allotter, content, options, cause):
    assert cause in refusal_within(allotter, 3, "match", allotter.write("a.csv.gz", content), *options)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_empty_lines_are_counted_across_buffers(allotter, end):
    table = allotter.write("a.csv", f",s,t{end}A,1,2{end * 100_000}B,1,oops{end}")
    assert "line 100002, column 3" in allotter.refusal("match", table)


@pytest.mark.parametrize("depth", [64, 65])
def test_json_may_nest_64_deep(allotter, depth):
    nested = '{"extra":' + "[" * (depth - 1) + "]" * (depth - 1) + ","
    problem = allotter.write("a.json", nested + (EXAMPLES / "substation.json").read_text().lstrip()[1:])
    streets = '"type":"LineString","coordinates":[[0,0],[0.001,0]]}'
    sites = allotter.write("sites.csv", "site,lon,lat,rate\ndepot,0,0,1\nb,0.001,0,1\n")
    patrol = [
        "patrol",
        sites,
        "--speed",
        100,
        "--horizon",
        3,
        "--roads",
        allotter.write("a.geojson", nested + streets),
    ]
    for command in (["schedule", problem], patrol):
        _, err = allotter.run(*command, "--show-input", status=0 if depth == 64 else 2)
        assert ("nested too deeply" in err) == (depth == 65)


@pytest.mark.parametrize("stop", ["time_limit", "interrupt"])
def test_endless_empty_lines_can_be_stopped(allotter, stop):
    process = allotter.start(
        "match", "-", "--json", *(["-t", 0.3] if stop == "time_limit" else []), bufsize=0
    )
    with pytest.raises(BrokenPipeError):
        while True:
            # More than a pipe holds, so the program is reading by the time that this returns.
            process.stdin.write(b"\n" * (1 << 20))
            if stop == "interrupt":
                process.send_signal(signal.SIGINT)
    assert json.loads(process.stdout.read())["stopped_by"] == stop
    assert process.wait() == 1


UNSAFE = "\x1b\x7f\x85\x9b\u2028\u2029\u202a\u202e\u2066\u2069"
READABLE = ["שרה\u200f", "محمد", "علی\u200cرضا", "👩\u200d👩\u200d👧", "Zoë", "김민준"]
TABLES = {
    "match": (",t@,u@,v@,notes@\na@,1,2,3,x@\nb@,2,x,1,y@\n", []),
    "teams": (",t@,u@\na@,1,2\nb@,2,1\n", ["--size", 1]),
    "cover": (",t@,u@\na@,0.1,0.2\nb@,0.2,0.1\n", []),
    "patrol": ("site,x,y,rate,notes@\ndepot,0,0,1,p\nb@,1,0,1,q\n", ["--speed", 1, "--horizon", 3]),
    "schedule": ("job,duration,after,notes@\na@,1,,p\nb@,2,a@,q\n", ["--soonest"]),
}


def printed(allotter, *arguments):
    return "".join(part.decode() for part in allotter.start(*arguments).communicate(timeout=120))


@pytest.mark.parametrize("problem", TABLES)
@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--json"],
        ["--show-input"],
        ["--check", "p.csv"],
        ["--ignore", UNSAFE],
        [f"--{UNSAFE}"],
        ["-o", f"{UNSAFE}/p.csv"],
    ],
    ids=range(7),
)
def test_no_control_or_direction_character_is_printed(allotter, problem, options):
    table, own = TABLES[problem]
    name = allotter.write(f"a{UNSAFE}\udcff.csv", table.replace("@", f"{UNSAFE}z"))
    allotter.write("p.csv", f"agent,task,job,start,site,time\n{','.join([f'c{UNSAFE}z'] * 6)}\n")
    text = printed(allotter, problem, name, *own, *options)
    assert "\\u202e" in text and not set(text) & set(UNSAFE)


def test_names_keep_their_value_and_their_script(allotter):
    names = [*READABLE, f"a{UNSAFE}z"]
    table = allotter.write(
        "a.csv", "agent,task,value\n" + "".join(f"{name},t{at},1\n" for at, name in enumerate(names))
    )
    out, _ = allotter.run("match", table, "--report", "a.html", "-o", "plan.csv")
    page = (allotter.folder / "a.html").read_text()
    assert all(name in out and f">{name}<" in page for name in READABLE)
    assert "a\\x1b\\x7f\\u0085\\u009b\\u2028\\u2029\\u202a\\u202e\\u2066\\u2069z" in out
    assert [row["agent"] for row in allotter.json("match", table, "--check", "plan.csv")["plan"]] == names


@pytest.mark.parametrize("invalid", [b"\x9b", b"\xc0\x9b", b"\xe2\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80"])
def test_invalid_bytes_are_escaped_one_by_one(allotter, invalid):
    text = printed(allotter, "match", b"a%bz.csv".replace(b"%b", invalid).decode(errors="surrogateescape"))
    assert "a" + "".join(f"\\x{byte:02x}" for byte in invalid) + "z.csv: cannot be opened" in text
