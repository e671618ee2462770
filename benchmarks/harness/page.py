"""Filling the tables of a Markdown page with what some commands have printed.

The comment `<!-- rejection --model en-us; noise -->` above a table names its commands. The page
chooses the rows and the columns, by the first cell of each row and by the headings.
"""

import re
from collections.abc import Mapping

_MARKED_TABLE = re.compile(r"<!-- (?P<commands>.+) -->\n(?P<table>(?:\|.*\n)+)")
_TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)

Figures = dict[tuple[str, str], str]  # by their row and their column


def commands_in(page: str) -> list[str]:
    lists = (found["commands"].split("; ") for found in _MARKED_TABLE.finditer(page))
    return list(dict.fromkeys(command for each in lists for command in each))


def refilled(page: str, outputs: Mapping[str, str]) -> str:
    """Raises a `LookupError` for a row or a column that none of its commands has printed."""

    def refill(found: re.Match[str]) -> str:
        figures = _figures_in("\n".join(outputs[each] for each in found["commands"].split("; ")))
        return f"<!-- {found['commands']} -->\n{_filled(found['table'], figures)}"

    return _MARKED_TABLE.sub(refill, page)


def _figures_in(output: str) -> Figures:
    figures: Figures = {}
    for table in _TABLE.findall(output):
        header, _, *rows = _cells_of(table)
        for row in rows:
            for heading, cell in zip(header[1:], row[1:], strict=True):
                figures.setdefault((_plain(row[0]), _plain(heading)), cell)
    return figures


def _filled(table: str, figures: Figures) -> str:
    header, rule, *rows = _cells_of(table)
    names, headings = [row[0] for row in rows], list(map(_plain, header[1:]))
    printed = {label for place in figures for label in place}
    if missing := {*map(_plain, names), *headings} - printed:
        raise LookupError(f"No command has printed {sorted(missing)}. Correct the page.")
    rows = [[name, *(figures.get((_plain(name), each), "") for each in headings)] for name in names]
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *rows))


def _cells_of(table: str) -> list[list[str]]:
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]


def _plain(label: str) -> str:
    return label.replace("`", "")
