import subprocess

from examples import EXAMPLES, clean


def run(*command):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def test_an_installed_library_is_found_linked_and_run_even_after_a_move(tmp_path):
    run("cmake", "--install", EXAMPLES.parent / "build/release", "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    run("cmake", "-S", EXAMPLES / "cpp", "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    assert run(tmp_path / "build/couriers").splitlines() == [
        "0 takes 1",
        "1 takes 0",
        "3 minutes, optimal",
        "1.65 deliveries expected",
    ]
    assert "proved optimal" in run(prefix / "bin/allotter", *clean("match"))
    for program in (prefix / "bin/allotter", tmp_path / "build/couriers"):
        assert "build/release" not in run("ldd", program)
    printed = subprocess.check_output([tmp_path / "build/workshop", EXAMPLES / "workshop.csv"], cwd=tmp_path)
    assert printed.startswith(b"the first pair would lose ") and (tmp_path / "plan.html").exists()
    assert "The plan is valid" in run(
        prefix / "bin/allotter", *clean("match"), "--check", tmp_path / "plan.xlsx"
    )
