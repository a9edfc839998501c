"""A solve may leave HiGHS running on a thread of its own. That must not trouble a fork or an exit."""

import os
import signal
import subprocess
import sys
import time

import allotter as package

ENVIRONMENT = os.environ | {"PYTHONPATH": os.path.dirname(package.__path__[0])}

FORKING = """
import multiprocessing, os, sys
import allotter

def solve(seed):
    return allotter.schedule("small.json", method="mip", seed=seed).status

allotter.schedule("large.json", method="mip", time_limit=2)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(*pool.map(solve, range(4)), flush=True)
if os.fork() == 0:
    sys.exit(0 if solve(0) == "optimal" else 1)
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""

INTERRUPTED = """
import signal
import allotter

signal.signal(signal.SIGINT, signal.default_int_handler)
said = []
def tell(progress):
    if progress.phase == "mip" and not said:
        said.append(print("solving", flush=True))

allotter.schedule("large.json", method="mip", time_limit=600, on_progress=tell)
"""


def generate(allotter):
    allotter.run("generate", "schedule", "--jobs", 4, "--periods", 6, "--scenarios", 3, "-o", "small.json")
    allotter.run(
        "generate", "schedule", "--jobs", 150, "--periods", 60, "--scenarios", 100, "-o", "large.json"
    )


def test_a_forked_child_solves_and_exits_after_highs_was_left_behind(allotter):
    generate(allotter)
    command = [sys.executable, "-W", "ignore", "-c", FORKING]
    done = subprocess.run(command, cwd=allotter.folder, env=ENVIRONMENT, capture_output=True, timeout=60)
    assert (done.returncode, done.stdout.decode().split()) == (0, ["optimal"] * 4 + ["0"]), done.stderr


def test_the_interpreter_does_not_wait_for_highs_after_ctrl_c(allotter):
    generate(allotter)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED], cwd=allotter.folder, env=ENVIRONMENT, **pipes
    ) as child:
        assert child.stdout.readline() == b"solving\n"
        time.sleep(2)
        child.send_signal(signal.SIGINT)
        try:
            # A guard against a hang. HiGHS needs far longer to reach its next look at its limits.
            errors = child.communicate(timeout=3)[1]
        finally:
            child.kill()
    assert child.returncode == -signal.SIGINT and errors.rstrip().endswith(b"KeyboardInterrupt")
