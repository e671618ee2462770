"""What a newcomer types after `pip install` works in an empty folder, with no checkout."""

import doctest
import os
import re
import shutil
import subprocess
import sys

import pytest
from conftest import ROOT
from test_docs import FLAGS, fenced_blocks

from decoder.cli import main

README = ROOT / "README.md"
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
WAIT_THEN_STOP = "until [ -S socket ]; do sleep 0.1; kill -0 $!; done; kill $!; wait $!"
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def install(source, folder):
    subprocess.run([*PIP, "install", *OFFLINE, "--target", folder, source], check=True)
    return folder


def files_in(site):
    paths = (path for path in (site / "decoder").rglob("*") if "__pycache__" not in path.parts)
    return {path.relative_to(site): path.read_bytes() for path in paths if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    site = install(next(folder.glob("*.whl")), folder / "site")
    borrow_compiled_kernels(site)
    return site


def borrow_compiled_kernels(site):
    """This only saves time. numba takes a kernel if its source has the same date."""
    for kernel in (ROOT / "decoder").rglob("*.nb?"):
        cache = site / kernel.parent.relative_to(ROOT)
        source = kernel.parent.with_name(f"{kernel.name.partition('.')[0]}.py")
        if source.exists():
            shutil.copy(kernel, cache)
            shutil.copystat(source, cache.with_name(source.name))


@pytest.fixture
def run(site, tmp_path):
    path = f"{site / 'bin'}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PYTHONPATH": str(site), "PATH": path}

    def run(*command):
        ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        assert ended.returncode == 0, (command, ended.stdout, ended.stderr)
        return ended.stdout.decode()

    return run


def test_the_installed_package_is_the_one_that_runs(site, run):
    assert run(sys.executable, "-c", "import decoder; print(decoder.__file__)").startswith(
        str(site)
    )


def test_the_wheel_has_the_notice_which_names_each_kind_of_fitted_file(site):
    (notice,) = site.glob("*.dist-info/licenses/NOTICE")
    fitted = [*(site / "decoder" / "acoustics").rglob("*.json")]
    fitted += [path for kind in ("onnx", "npz") for path in (site / "decoder").rglob(f"*.{kind}")]
    assert fitted
    assert [path for path in fitted if path.name not in notice.read_text("utf-8")] == []


def test_a_git_url_installs_the_same_files_as_a_wheel(site, tmp_path):
    ignored = shutil.ignore_patterns(".*", "__pycache__", "build", "tests", "benchmarks")
    repository = shutil.copytree(ROOT, tmp_path / "repository", ignore=ignored)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init"], ["add", "."], [*author, "commit", "--message", "All"]):
        subprocess.run(["git", *command], cwd=repository, check=True, capture_output=True)
    from_git = install(f"cell-decoder @ git+file://localhost{repository}", tmp_path / "site")
    assert files_in(from_git) == files_in(site)


def test_the_commands_of_the_readme_print_what_is_shown(run):
    exchanges = re.split(r"(?m)^\$ ", "".join(fenced_blocks(README, "console")))[1:]
    assert exchanges
    for exchange in exchanges:
        command, _, shown = exchange.partition("\n")
        printed = run("sh", "-c", command)
        assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


def test_the_python_of_the_readme_gives_what_is_shown(run, tmp_path):
    (tmp_path / "session.txt").write_text("\n".join(fenced_blocks(README, "pycon")))
    assert "Test passed" in run(sys.executable, "-m", "doctest", "-v", "session.txt")


def test_the_demo_credits_its_voice_and_its_next_command_runs(run):
    printed = run("decoder", "demo")
    assert "drink: latte" in printed
    assert "Linda Johnson" in printed
    assert run("sh", "-c", printed.splitlines()[-1])


@pytest.mark.parametrize("command", [main, *main.commands.values()], ids=lambda each: each.name)
def test_the_examples_in_the_help_run(run, command):
    examples = re.findall(r"(?m)^ +(decoder .*)$", command.help)
    assert examples
    if command.name == "serve":
        examples = [f"{examples[0]} --uri unix://socket & {WAIT_THEN_STOP}"]
    if command.name == "studio":  # it is ready once it has printed its address
        examples = [
            f"{examples[0]} > address & {WAIT_THEN_STOP.replace('-S socket', '-s address')}"
        ]
    run("sh", "-ec", "\n".join(examples))
