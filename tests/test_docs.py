"""The examples in the README and the manual do what they show."""

import doctest
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from decoder.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def fenced_blocks(page, language):
    pattern = rf"^```{language}\n(.*?)^```$"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def python_sessions():
    """All the `pycon` blocks of a page form one session, so that they share their names."""
    for page in PAGES:
        if blocks := fenced_blocks(page, "pycon"):
            yield pytest.param("\n".join(blocks), id=page.name)


def decoder_commands():
    for page in PAGES:
        for block in fenced_blocks(page, "console"):
            for exchange in re.split(r"^\$ ", block, flags=re.MULTILINE):
                command, _, shown = exchange.partition("\n")
                if command.startswith("decoder "):
                    yield pytest.param(command, shown, id=f"{page.name}: {command}")


@pytest.fixture(autouse=True)
def in_project_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize("session", list(python_sessions()))
def test_python_examples_give_what_is_shown(session):
    examples = doctest.DocTestParser().get_doctest(session, {}, "page", None, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize(("command", "shown"), list(decoder_commands()))
def test_commands_print_what_is_shown(command, shown):
    arguments = shlex.split(command, comments=True)[1:]
    # A first run may add notices, such as that kernels are compiling, so the second is compared.
    CliRunner().invoke(main, arguments, prog_name="decoder")
    printed = CliRunner().invoke(main, arguments, prog_name="decoder").output
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), printed
