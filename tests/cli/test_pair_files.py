import csv
import gzip
import io

import numpy as np
import pytest


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def pairs(result):
    return " ".join(f"{row['agent']}:{row['task']}" for row in result["plan"])


def test_public_instances_reach_their_reference_values(allotter, data):
    cases = list(csv.DictReader((data / "match/reference.csv").read_text().splitlines()))
    assert cases
    for case in cases:
        for flags, column in (((), "least_sum"), (("--bottleneck",), "least_maximum")):
            result = allotter.json("match", data / "match" / case["file"], *flags)
            assert (result["status"], result["objective"]) == ("optimal", int(case[column])), case


@pytest.mark.parametrize(
    ("text", "plan"),
    [
        ("5,1\n2,7\n", "1:2 2:1"),
        ("5 1\n2 7", "1:2 2:1"),
        (",s,t\nA,5,1\nB,2,7\n", "A:t B:s"),
        ("\ufeffWho; s ;t\r\n\r\nA;5; 1\r\nB;2;7\r\n", "A:t B:s"),
        ("\ts\tt\rA\t5\t1\rB\t2\t7\r", "A:t B:s"),
        ("s,t\n5,1\n2,7\n", "1:t 2:s"),
        ("A,5,1\nB,2,7\n", "A:2 B:1"),
        ("worker,10,20\n7,5,1\n8,2,7\n", "7:20 8:10"),
        (",x,y\nx,5,1\ny,2,7\n", "x:y y:x"),
        (",1\n2,-\n", "1:2 2:1"),
        ("x,x,x\n5,1,9\n2,7,9\n9,9,0\n", "2:2 3:1 4:3"),
        ("inf,5,1\n,2,7\n", "1:3 2:2"),
        (',"s,1","t""2"\n"A\nB",5,1\n5" pipe,2,7\n', 'A\nB:t"2 5" pipe:s,1'),
        ("agent,task,value\nA,s,5\nA,t,0\nB,s,0\n", "A:t B:s"),
        ("Cost,Task,Note,Agent\n1,s,,A\nx,t,,A\n9,t,,B\n0,s,,B\n", "A:s B:t"),
        ("2\n 5 1 2 7\n", "1:2 2:1"),
        ("3\n1 9 9\n9 1 9\n9 9 1\n", "1:1 2:2 3:3"),
        ("3\n1 2 9\n2 1 1\n3 3 1\n3 1 0\n", "1:2 2:1 3:3"),
        ('c a "comment\np asn 4 3\nn 2\nn 4\na 2 1 5\na 2 3 1\na 4 1 2\n', "2:3 4:1"),
    ],
)
def test_text_layouts(allotter, text, plan):
    assert pairs(allotter.json("match", allotter.write("table.txt", text))) == plan
    assert pairs(allotter.json("match", "-", stdin=gzip.compress(text.encode()))) == plan


@pytest.mark.parametrize("forbidden", ["", ",x"])
def test_large_integers_stay_exact(allotter, forbidden):
    base = 2**60
    text = f"{base + 1},{base}{forbidden}\n{base + 3},{base + 4}{forbidden}\n"
    assert allotter.json("match", allotter.write("big.csv", text))["objective"] == 2 * base + 3


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", "<f2", ">f2", "<i8", ">i4", "i1", "<u2", "<u8"])
@pytest.mark.parametrize("order", "CF")
def test_npy_types_and_orders(allotter, dtype, order):
    costs = np.array([[9, 1, 9], [9, 9, 2]], dtype=dtype, order=order)
    assert pairs(allotter.json("match", allotter.write("costs.npy", npy(costs)))) == "1:2 2:3"


def test_every_float16_is_read_exactly(allotter):
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    finite = halves[np.isfinite(halves)]
    costs = allotter.write("costs.npy", npy(np.append(finite, np.float16("inf"))[None, :]))
    agents = allotter.write("agents.csv", f"agent,capacity\n1,{len(finite) + 1}\n")
    plan = allotter.json("match", costs, "--agents", agents, "--partial")["plan"]
    assert [row["value"] for row in plan] == finite.tolist()
    assert "row 1, column 2" in allotter.refusal(
        "match", allotter.write("a.npy", npy(np.float16([[1, np.nan]])))
    )


@pytest.mark.parametrize("name", ["graph.asn", "graph.txt"])
@pytest.mark.parametrize("comment", ["c-----", "c", "c\tp asn 9 9", 'comment: "open', "c,1,2"])
def test_any_line_that_starts_with_c_is_a_dimacs_comment(allotter, name, comment):
    lines = ["p asn 3 2", "n 1", "a 1 2 5", "a 1 3 4", ""]
    graph = allotter.write(name, "".join(f"{comment}\n{line}\n" for line in lines))
    assert pairs(allotter.json("match", graph)) == "1:3"


def test_a_header_that_starts_with_c_is_no_comment(allotter):
    assert (
        pairs(allotter.json("match", allotter.write("a.txt", "crane\n5\n3\n"), "--names", "tasks"))
        == "2:crane"
    )


def test_names_settles_a_header_that_counts_up(allotter):
    table = allotter.write("frame.csv", ",0,1\n0,5,1\n1,2,7\n")
    assert "--names" in allotter.refusal("match", table)
    assert pairs(allotter.json("match", table, "--names", "both")) == "0:1 1:0"
    assert len(allotter.json("match", table, "--names", "none")["plan"]) == 3


@pytest.mark.parametrize(
    ("name", "content", "place", "cause"),
    [
        ("a.csv", "1,2,3\r\n4,5\r\n", "line 2", "ragged"),
        ("a.csv", "1,2\n4,5,6\n", "line 2", "has 3 cells"),
        ("a.csv", "1,2\n3,four\n", "line 2, column 2", "'four' is not a number"),
        ("a.csv", "1,two,3\n4,5,6\n", "line 1, column 2", "'two' is not a number"),
        ("a.csv", "one,2\n3,4\n", "line 1, column 1", "'one' is not a number"),
        ("a.csv", "1,two\n3,4\n", "line 1, column 2", "'two' is not a number"),
        ("a.csv", "1,2\nthree,4\n", "line 2, column 1", "'three' is not a number"),
        ("a.csv", "1,2\nnan,4\n", "line 2, column 1", "NaN"),
        ("a.csv", "1,2\n3,1e999\n", "line 2, column 2", "too large"),
        ("a.csv", "0.5,2\n3,9007199254740993\n", "line 2, column 2", "exactly"),
        ("a.csv", "1,2\n3,-inf\n", "row 2, column 2", "-inf"),
        ("a.csv", ",s,t\nA,1,2\nA,3,4\n", "line 3, column 1", "'A' is repeated from line 2"),
        ("a.csv", ",s,s\nA,1,2\n", "line 1, column 3", "'s' is repeated"),
        ("a.csv", ",s,Total\nA,1,5\n", "line 1, column 3", "totals"),
        ("a.csv", b"\xef\xbb\xbf,s\nJos\xe9,1\n", "line 2, column 1", "UTF-8"),
        ("a.csv", "agent,task,value\nA,s,1\n\nB,s,2\nA,s,x\n", "line 5", "repeated from line 2"),
        ("a.csv", ',s\n"A,1\n', "line 2", "truncated"),
        ("a.csv", "", "line 1", "empty"),
        ("a.csv.gz", gzip.compress(b"1,2\n3,4\n", mtime=0)[:-6], "packed byte", "truncated"),
        ("a.txt", "2\n1 2\n3", "line 3", "3 of 4 costs; it is truncated"),
        ("a.txt", "2000000000\n1 2\n", "line 2", "truncated"),
        ("a.txt", "4\n1 1 5\n2 2 5\n", "line 3", "truncated"),
        ("a.txt", "2\n1 1 5\n2 3 5\n", "line 3, column 2", "from 1 to 2"),
        ("a.asn", "p asn 2 2\nn 1\na 1 2 5\n", "line 4", "truncated"),
        ("a.asn", "p asn 2 2\nn 1\na 1 2 5\na 1 2 6\n", "line 4", "repeated"),
        ("a.npy", npy(np.ones((3, 3)))[:-9], "row 3, column 2", "truncated"),
        ("a.npy", npy(np.ones((3, 3)))[:30], "header", "truncated"),
        ("a.npy", npy(np.ones((2, 2, 2))), "header", "shape"),
        ("a.npy", npy(np.ones((2, 2), complex)), "header", "type"),
        ("a.npy", npy(np.array([[1, 2], [np.nan, 4]])), "row 2, column 1", "NaN"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_names_the_file_the_place_and_the_cause(allotter, name, content, place, cause):
    message = allotter.refusal("match", allotter.write(name, content))
    assert f"{name}: {place}" in message
    assert cause in message


def test_a_very_wide_matrix_is_read(allotter):
    tasks = range(300_000)
    lines = ["agent," + ",".join(f"t{task}" for task in tasks)]
    lines += [
        f"{name}," + ",".join(str((task - best) ** 2) for task in tasks)
        for name, best in (("a", 7), ("b", 9))
    ]
    plan = allotter.json("match", allotter.write("wide.csv", "\n".join(lines)))["plan"]
    assert [row["task"] for row in plan] == ["t7", "t9"]
