"""Real mpirun, on this machine alone."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from examples import clean

MPIRUN = [
    "mpirun",
    "--allow-run-as-root",
    "--oversubscribe",
    "--bind-to",
    "none",
    "--mca",
    "btl",
    "self,vader",
]
SAA = ["cover", "ranges.csv", "--method", "saa"]


def launch(allotter, ranks, *arguments, program=None):
    # Debian 13's mpirun crashes on any two commands.
    if ":" in arguments and subprocess.run([*MPIRUN, "-n", "1", "true", ":", "-n", "1", "true"]).returncode:
        pytest.skip("this mpirun cannot start two different commands")
    command = map(str, [*MPIRUN, "-n", ranks, program or allotter.path, *arguments])
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(list(command), cwd=allotter.folder, text=True, **pipes)


def finish(job, status=0):
    out, err = job.communicate(timeout=120)
    assert job.returncode == status, err
    return out, err


def solve(allotter, ranks, *arguments):
    result = json.loads(finish(launch(allotter, ranks, *arguments, "--json"))[0])
    del result["seconds"]
    return result


def messages(err):
    return [line for line in err.splitlines() if line.startswith("allotter:")]


@pytest.fixture
def cases(allotter):
    allotter.run("generate", "cover", "--agents", 14, "--tasks", 5, "--ranges", "-o", "ranges.csv")
    allotter.run("generate", "schedule", "--jobs", 40, "--periods", 26, "--scenarios", 60, "-o", "grid.json")
    sites = (f"{at},{at * 7 % 11},{at * 5 % 13},{(1 + at % 9) / 200}\n" for at in range(60))
    allotter.write("sites.csv", "site,x,y,rate\n" + "".join(sites))
    return {
        "saa": [*SAA, "--replications", 1_000_000],
        "schedule": ["schedule", "grid.json"],
        "patrol": ["patrol", "sites.csv", "--depot", 0, "--agents", 4, "--horizon", 150],
    }


@pytest.mark.parametrize("replications", [3, 11])
def test_saa_gives_one_result_on_any_number_of_ranks(allotter, cases, replications):
    one, two, four = (solve(allotter, ranks, *SAA, "--replications", replications) for ranks in (1, 2, 4))
    assert one == two == four
    assert one["details"]["replications"] == replications


@pytest.mark.parametrize("problem", ["schedule", "patrol"])
def test_searches_end_with_the_best_plan_of_any_rank(allotter, cases, problem):
    limited = [*cases[problem], "--work-limit", 50_000, "--threads", 1]
    sign = 1 if problem == "schedule" else -1
    gains = []
    for seed in range(3):
        alone = allotter.json(*limited, "-s", seed)
        together = solve(allotter, 4, *limited, "-s", seed, "-o", "plan.json")
        gains.append(sign * (alone["objective"] - together["objective"]))
    assert min(gains) >= 0 and max(gains) > 0
    assert together == solve(allotter, 4, *limited, "-s", seed)
    assert allotter.json(*cases[problem], "--check", "plan.json")["objective"] == pytest.approx(
        together["objective"]
    )


@pytest.mark.parametrize("problem", ["schedule", "patrol"])
def test_searches_swap_news_while_they_run(allotter, cases, problem):
    # On a busy machine, starting and reading may use up a short limit.
    for limit in (2, 8, 32):
        job = launch(allotter, 2, *cases[problem], "-t", limit, "--json")
        out, err = job.communicate(timeout=120)
        assert "bytes in " in err
        rounds = int(err.split("bytes in ")[1].split()[0])
        if rounds > 5:
            break
    assert job.returncode == 0, err
    assert json.loads(out)["plan"]
    assert rounds > 5


@pytest.mark.parametrize("ranks", [2, 4])
def test_the_frontier_is_the_same_when_its_points_are_dealt_out(allotter, ranks):
    def points(result):
        return [
            (point["alpha"], point["status"], round(point["objective"], 6))
            for point in result["details"]["frontier"]
        ]

    command = ["schedule", allotter.examples / "outages", "--frontier"]
    assert points(solve(allotter, ranks, *command)) == points(allotter.json(*command))


def test_a_proof_that_there_is_no_plan_is_reported_once(allotter):
    (allotter.folder / "tables").mkdir()
    allotter.write("tables/jobs.csv", "job,duration,deadline,crew\na,2,5,1\nb,2,5,1\nc,2,5,1\n")
    allotter.write("tables/resources.csv", "resource,max\ncrew,1\n")
    out, _ = finish(launch(allotter, 2, "schedule", "tables", "--json"), status=1)
    assert json.loads(out)["status"] == "infeasible"


def test_other_work_is_done_once(allotter):
    out, err = finish(launch(allotter, 2, *clean("match"), "--json"))
    assert json.loads(out)["objective"] == 135
    assert messages(err) == ["allotter: this work is not spread over ranks, so rank 0 does it alone"]


@pytest.mark.parametrize("ranks", [1, 2, 4])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["bad.csv"], "bad.csv: line 2"),
        (["ranges.csv", "-o", "no/plan.csv"], "cannot be written"),
        (["--sed"], "--seed"),
    ],
)
def test_bad_input_ends_all_ranks_with_one_message(allotter, cases, ranks, arguments, cause):
    allotter.write("bad.csv", "agent,task,low,high\na,b,0.1,oops\n")
    out, err = finish(launch(allotter, ranks, "cover", "--method", "saa", *arguments), status=2)
    (message,) = messages(err)
    assert cause in message and out == ""


@pytest.mark.parametrize(
    ("other", "cause"), [("missing.csv", "rank 1: missing.csv"), ("other.csv", "different")]
)
def test_ranks_must_all_have_the_same_problem(allotter, cases, other, cause):
    allotter.run(
        "generate", "cover", "--agents", 14, "--tasks", 5, "--ranges", "--low", 0.3, "-o", "other.csv"
    )
    job = launch(allotter, 1, *SAA, ":", "-n", 1, allotter.path, "cover", other, "--method", "saa")
    (message,) = messages(finish(job, status=2)[1])
    assert cause in message


def rank_process(job, rank):
    for child in Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split():
        if f"OMPI_COMM_WORLD_RANK={rank}".encode() in Path(f"/proc/{child}/environ").read_bytes().split(
            b"\0"
        ):
            return int(child)


@pytest.mark.parametrize(("case", "victim"), [("saa", 0), ("saa", 1), ("schedule", 1), ("patrol", 0)])
def test_a_killed_rank_leaves_a_valid_plan(allotter, cases, case, victim):
    job = launch(allotter, 2, *cases[case], "-t", 100, "-o", "plan.csv")
    while not (allotter.folder / "plan.csv").exists():
        assert job.poll() is None
        time.sleep(0.05)
    os.kill(rank_process(job, victim), signal.SIGKILL)
    job.communicate(timeout=60)
    assert job.returncode != 0
    assert allotter.json(*cases[case], "--check", "plan.csv")["details"]["valid"]
