"""Processes that a launcher started, but that cannot or should not work together."""

import json
import shlex
from pathlib import Path

import pytest
from test_cluster import SAA, finish, launch, messages

from examples import clean

MATCH = shlex.join(map(str, clean("match")))
SCHEDULE = shlex.join(map(str, clean("schedule")))


def run_script(allotter, script, status=0):
    """On two ranks. The script knows its rank as $rank."""
    prelude = f'rank=$OMPI_COMM_WORLD_RANK; allotter() {{ {shlex.quote(str(allotter.path))} "$@"; }}\n'
    allotter.write("job.sh", prelude + script)
    return finish(launch(allotter, 2, "job.sh", program="bash"), status)


def saved(allotter, name):
    return json.loads((allotter.folder / name).read_text())


@pytest.fixture
def without_mpi(allotter):
    allotter.path = Path(allotter.path).parent / "tests/without_mpi/allotter"
    return allotter


@pytest.mark.parametrize("rank", [0, 1])
def test_one_rank_of_a_script_may_run_other_work(allotter, rank):
    script = f"""[ $rank = {rank} ] || exit 0
        allotter --version && allotter {MATCH} -o a.json && allotter {MATCH} --check a.json"""
    out, _ = run_script(allotter, script)
    assert out.startswith("allotter ") and saved(allotter, "a.json")["objective"] == 135


def test_each_rank_of_a_script_does_its_own_command(allotter):
    _, err = run_script(allotter, f"allotter {MATCH} -o $rank.json")
    assert [saved(allotter, f"{rank}.json")["objective"] for rank in (0, 1)] == [135, 135]
    assert err.count("each process works alone") == 2


def test_each_rank_does_the_command_that_the_launcher_gave_it(allotter):
    other = [":", "-n", 1, allotter.path, *clean("teams"), "-o", "teams.json"]
    finish(launch(allotter, 1, *clean("match"), "-o", "match.json", *other))
    assert saved(allotter, "match.json")["plan"] and saved(allotter, "teams.json")["plan"]


@pytest.mark.parametrize("command", ["match missing.csv", "match --sed"])
def test_a_rank_that_works_alone_reports_its_own_failure(allotter, command):
    _, err = run_script(allotter, f"[ $rank = 0 ] || allotter {command}", status=2)
    assert command.split()[1] in err


def test_ranks_of_a_script_share_work_that_spreads(allotter):
    out, err = run_script(allotter, f"allotter {SCHEDULE} --json -o plan.json")
    assert json.loads(out)["plan"] == saved(allotter, "plan.json")["plan"]
    assert "2 ranks swapped" in err


@pytest.mark.parametrize(("options", "status"), [("-o no/plan.csv", 2), ("--pin pins.txt", 1), ("", 0)])
def test_every_rank_ends_as_rank_0_does(allotter, options, status):
    allotter.write("pins.txt", "transformer 3\nsouth_line 3\n")
    problem = shlex.quote(str(allotter.examples / "substation.json"))
    run_script(allotter, f"allotter schedule {problem} {options}; echo $? > $rank.json")
    assert [saved(allotter, f"{rank}.json") for rank in (0, 1)] == [status, status]


@pytest.mark.parametrize(
    "command",
    [
        f"allotter {SCHEDULE} -o $rank.csv",
        f"allotter {SCHEDULE} --report $rank.html",
        f"mkdir $rank; cd $rank; allotter {SCHEDULE} -o plan.csv",
    ],
    ids=["plan", "report", "folder"],
)
def test_a_file_that_rank_0_would_not_write_is_refused(allotter, command):
    (message,) = messages(run_script(allotter, command, status=2)[1])
    assert "rank 1: " in message and "only rank 0 writes" in message


def test_rank_0_may_be_the_only_one_that_is_given_the_output(allotter):
    allotter.run("generate", "cover", "--agents", 6, "--tasks", 3, "--ranges", "-o", "ranges.csv")
    finish(launch(allotter, 1, *SAA, "-o", "plan.json", ":", "-n", 1, allotter.path, *SAA))
    assert saved(allotter, "plan.json")["plan"]


def test_a_rank_does_not_wait_for_ever_for_ranks_that_never_join(allotter):
    script = f"""if [ $rank = 0 ]; then ALLOTTER_MPI_WAIT=1 allotter {SCHEDULE}; else sleep 100; fi"""
    (message,) = messages(run_script(allotter, script, status=3)[1])
    assert "did not join" in message and "ALLOTTER_MPI=0" in message


@pytest.mark.parametrize("problem", ["match", "schedule"])
@pytest.mark.parametrize("variable", ["PMIX_RANK", "OMPI_COMM_WORLD_RANK"])
def test_a_build_without_mpi_gives_a_result_on_any_rank(without_mpi, monkeypatch, variable, problem):
    monkeypatch.setenv(variable, "1")
    out, err = without_mpi.run(*clean(problem), "--json")
    assert json.loads(out)["plan"] and "each process works alone" in err
    assert "missing.csv" in without_mpi.refusal(problem, "missing.csv")


def test_a_build_without_mpi_does_the_launchers_command_once(without_mpi):
    out, err = finish(launch(without_mpi, 2, *clean("schedule"), "--json"))
    assert json.loads(out)["plan"]
    assert messages(err) == ["allotter: this build has no MPI, so rank 0 works alone"]


@pytest.mark.parametrize("problem", ["match", "schedule"])
@pytest.mark.parametrize(("rank", "size"), [(0, 1), (0, 2), (1, 2)])
def test_under_mpichs_launcher_each_process_says_that_it_works_alone(
    allotter, monkeypatch, problem, rank, size
):
    monkeypatch.setenv("PMI_RANK", str(rank))
    monkeypatch.setenv("PMI_SIZE", str(size))
    out, err = allotter.run(*clean(problem), "--json", "-q")
    assert json.loads(out)["plan"]
    assert ("each process works alone" in err) == (size > 1)
