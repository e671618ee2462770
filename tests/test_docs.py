"""The examples in the README and the manual do what they show, and their links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [
    ROOT / "README.md",
    ROOT / "benchmarks/README.md",
    ROOT / "examples/README.md",
    ROOT / "testbed/README.md",
    ROOT / "training/README.md",
    *sorted(ROOT.glob("docs/*.md")),
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))


def anchors(page):
    """Those that GitHub makes from the headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def fenced_blocks(page, language):
    pattern = rf"^```{language}\n(.*?)^```$"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def python_sessions():
    """All the `pycon` blocks of a page form one session, so that they share their names."""
    for page in PAGES:
        if blocks := fenced_blocks(page, "pycon"):
            yield pytest.param("\n".join(blocks), id=name_of(page))


def commands(program):
    for page in PAGES:
        for block in fenced_blocks(page, "console"):
            for exchange in re.split(r"^\$ ", block, flags=re.MULTILINE):
                command, _, shown = exchange.partition("\n")
                if command.startswith(f"{program} "):
                    yield pytest.param(command, shown, id=f"{name_of(page)}: {command}")


@pytest.fixture(autouse=True)
def in_project_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize("session", list(python_sessions()))
def test_python_examples_give_what_is_shown(session):
    examples = doctest.DocTestParser().get_doctest(session, {}, "page", None, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize(("command", "shown"), list(commands("decoder")))
def test_commands_print_what_is_shown(command, shown, tmp_path, monkeypatch):
    arguments = shlex.split(command, comments=True)[1:]
    if arguments[0] == "adapt":  # it writes a file
        monkeypatch.chdir(tmp_path)
    # A first run may add notices, such as that kernels are compiling, so a second may be needed.
    printed = CliRunner().invoke(main, arguments, prog_name="decoder").output
    if not doctest.OutputChecker().check_output(shown, printed, FLAGS):
        printed = CliRunner().invoke(main, arguments, prog_name="decoder").output
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@pytest.mark.parametrize(("command", "shown"), list(commands("cat")))
def test_files_hold_what_is_shown(command, shown):
    assert Path(command.removeprefix("cat ")).read_text(encoding="utf-8") == shown


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links_and_their_anchors_resolve(page):
    def resolves(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\((?!https?://)([^)\s]+)\)", prose(page))
    assert [link for link in links if not resolves(link)] == []
