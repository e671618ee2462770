"""The benchmarks and the training scripts are run rarely, so a moved name could go unnoticed."""

import importlib
import pkgutil

import pytest
from conftest import ROOT

from benchmarks.harness.page import commands_in, refilled

MODULES = [
    each.name
    for package in ("benchmarks", "training")
    for each in pkgutil.walk_packages([str(ROOT / package)], f"{package}.")
]
NOT_FOR_TESTS = {"piper", "pyopenjtalk", "torch"}


@pytest.mark.parametrize("name", MODULES)
def test_it_can_be_imported(name):
    try:
        importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name not in NOT_FOR_TESTS:
            raise
        pytest.skip(f"needs {error.name}")


PAGE = """Some prose.

<!-- rejection --model a; rejection --model b -->
| Measure | `b` | `a` |
| --- | --- | --- |
| Digits | old | old |
| Only by a | old | old |

More prose.
"""
OUTPUTS = {
    "rejection --model a": "| x | a |\n| --- | --- |\n| Only by a | 1 |\n| Digits | 2 |\n",
    "rejection --model b": "A note\n| x | b |\n| --- | --- |\n| Digits | 3 |\n| Unshown | 4 |\n",
}


def test_the_page_chooses_the_rows_and_the_columns_of_its_figures():
    assert commands_in(PAGE) == list(OUTPUTS)
    expected = PAGE.replace("s | old | old", "s | 3 | 2").replace("a | old | old", "a |  | 1")
    assert refilled(PAGE, OUTPUTS) == expected


def test_a_figure_that_is_no_longer_printed_does_not_stay():
    with pytest.raises(LookupError, match="Letters"):
        refilled(PAGE.replace("Digits", "Letters"), OUTPUTS)


def test_every_table_of_the_benchmarks_has_its_commands():
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert page.count("\n| ---") == page.count(" -->\n|") > 0
    assert {f"benchmarks.{each.split()[0]}" for each in commands_in(page)} <= set(MODULES)
