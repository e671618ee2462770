"""What the columns of a table of words hold, judged by their headings and their cells."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from decoder.support.spreadsheet import Row

_NAME = r"name|nom|nombre|nome|naam|namn|navn|nazwa|text|texte|spoken|spoken form|名前|氏名"
_THING = (
    r"word|phrase|entry|contact|person|customer|employee|user|item|title|product|label|city|"
    r"cities|town|country|place|location|station|street|room|area|device|entity|artist|song|"
    r"album|dish|drink|company|term|command|description|ville|produit|stadt|produkt|ciudad"
)
_VALUE = (
    r"value|id|key|code|sku|ean|upc|isbn|number|no|nr|phone|telephone|tel|mobile|extension|"
    r"e ?mail|valeur|wert|valor|t[eé]l[eé]phone|telefon|tel[eé]fono|num[eé]ro|nummer"
)
# A heading may have one word more, as in "Contact name" and "entity_id".
NAME_HEADING = re.compile(rf"((full|display|friendly|{_THING}) ?)?({_NAME})s?")
_THING_HEADING = re.compile(rf"({_THING})s?")
_VALUE_HEADING = re.compile(rf"(\w+ )?({_VALUE})s?|phone \d+ value")
_GIVEN_HEADING = re.compile(
    r"(contact |customer |employee )?(first|given|fore|christian|f) ?names?|pr[eé]nom|"
    r"vorname|voornaam"
)
_FAMILY_HEADING = re.compile(
    r"(contact |customer |employee )?(last|family|sur|l) ?name|nom de famille|nachname|"
    r"familienname|achternaam|apellidos?|cognome|sobrenome"
)
_DATA = re.compile(r"\d|@|\w\.\w")  # numbers, addresses and identifiers, which head no column
_CODE = re.compile(r"(?=.*(\d|@|\w[._]\w))\S+|[\d\s()+-]+")  # unlike "Room 101"


class Columns(NamedTuple):
    texts: tuple[int, ...]  # two for the parts of a name, in the order in which they are said
    value: int | None
    is_guess: bool = False
    whole_name: int | None = None  # one of the texts, which may hold both parts already

    def text_of(self, row: Row) -> str:
        parts = [cell_at(row, place) for place in self.texts]
        whole = cell_at(row, self.whole_name)
        if whole and set(plain(" ".join(parts)).split()) <= set(plain(whole).split()):
            return whole
        return " ".join(filter(None, parts))


def is_header(cells: Sequence[str]) -> bool:
    headings = [cell for cell in cells if cell]
    known = [each for each in headings if is_text_heading(each) or _is_value_heading(each)]
    if len(known) > 1:
        return any(map(is_text_heading, known))
    is_plain = not any(_DATA.search(cell) for cell in cells)
    return is_plain and len(headings) > 1 and any(map(is_name_heading, known))


def is_name_heading(cell: str) -> bool:
    patterns = (NAME_HEADING, _GIVEN_HEADING, _FAMILY_HEADING)
    return any(each.fullmatch(plain(cell)) for each in patterns)


def is_text_heading(cell: str) -> bool:
    return is_name_heading(cell) or bool(_THING_HEADING.fullmatch(plain(cell)))


def named_columns(header: Row, rows: list[Row]) -> Columns:
    named = [place for place, cell in enumerate(header.cells) if cell]
    columns = _name_parts(header) or _one_column(header, rows)
    ranked = [*_headed_by(header, _VALUE_HEADING), *named]
    others = [place for place in ranked if place not in columns.texts]
    values = [place for place in others if plain(header.cells[place]) == "value"]
    if values or not others:
        return columns._replace(value=values[0] if values else None)
    # A second name may be the one to say, and so may words beside a column of codes.
    value, said = others[0], columns.texts[0]
    is_doubtful = is_name_heading(header.cells[value]) or (
        holds_codes(rows, said) and not holds_codes(rows, value)
    )
    return columns._replace(value=value, is_guess=columns.is_guess or is_doubtful)


def stands_out(first: Row, others: list[Row]) -> bool:
    """Whether it has only words, and either a known heading or a column of numbers below it."""
    if not others or any(_DATA.search(cell) for cell in first.cells):
        return False
    if _headed_by(first, _THING_HEADING) or _headed_by(first, _VALUE_HEADING):
        return True
    return any(cell and _holds_data(others, place) for place, cell in enumerate(first.cells))


def is_ambiguous(rows: list[Row]) -> bool:
    """Only words beside numbers, in two columns and in every row, leave nothing to guess."""
    is_even = all(cell_at(row, 1) and not any(row.cells[2:]) for row in rows)
    return not is_even or _holds_data(rows, 0) or not _DATA.search(rows[0].cells[1])


def holds_codes(rows: list[Row], place: int) -> bool:
    cells = [cell for row in rows if (cell := cell_at(row, place))]
    return 2 * sum(bool(_CODE.fullmatch(cell[:100])) for cell in cells) > len(cells)


def plain(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", heading.lower()))


def cell_at(row: Row, place: int | None) -> str:
    return row.cells[place] if place is not None and place < len(row.cells) else ""


def _name_parts(header: Row) -> Columns | None:
    """The given name is said first. Beside one part, "Name" is the other part or the whole."""
    given, family = (_headed_by(header, each)[:1] for each in (_GIVEN_HEADING, _FAMILY_HEADING))
    names = _headed_by(header, NAME_HEADING)[:1]
    if given and family:
        return Columns((*given, *family), None)
    if not (given or family):
        return None
    if not names:
        return Columns((*given, *family), None)
    # "Customer name" may go with a part of a name, but "Company name" does not.
    is_guess = bool(_THING_HEADING.match(plain(header.cells[names[0]])))
    return Columns((*(given or names), *(family or names)), None, is_guess, whole_name=names[0])


def _one_column(header: Row, rows: list[Row]) -> Columns:
    """The first with a known heading, unless it holds codes and another holds words."""
    known = [*_headed_by(header, NAME_HEADING), *_headed_by(header, _THING_HEADING)]
    if not known:
        named = (place for place, cell in enumerate(header.cells) if cell)
        return Columns((next((at for at in named if not _holds_data(rows, at)), 0),), None)
    filled = (place for place in known if any(cell_at(row, place) for row in rows))
    worded = next((place for place in filled if not holds_codes(rows, place)), known[0])
    is_settled = "value" in map(plain, header.cells) or not holds_codes(rows, known[0])
    said = known[0] if is_settled else worded
    return Columns((said,), None, is_guess=said != known[0])


def _headed_by(header: Row, pattern: re.Pattern[str]) -> list[int]:
    return [place for place, cell in enumerate(header.cells) if pattern.fullmatch(plain(cell))]


def _is_value_heading(cell: str) -> bool:
    return bool(_VALUE_HEADING.fullmatch(plain(cell)))


def _holds_data(rows: list[Row], place: int) -> bool:
    cells = [cell for row in rows if (cell := cell_at(row, place))]
    return bool(cells) and all(_DATA.search(cell) for cell in cells)
