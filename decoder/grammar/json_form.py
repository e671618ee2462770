"""How the library's values are written in JSON."""

import datetime

import attrs

from decoder.languages.en.library.dates import Day, MonthDay, MonthYear
from decoder.languages.en.library.money import Money
from decoder.languages.en.library.quantities import Quantity


def json_form(value: object) -> object:
    """The `default` for `json.dumps`. Quantities stay numbers; what is unknown becomes text."""
    match value:
        case datetime.date() | datetime.time() | MonthDay() | MonthYear():
            return value.isoformat()
        case datetime.timedelta():
            return value.total_seconds()
        case Day() | Quantity():
            return attrs.asdict(value, recurse=False)
        case Money(amount, currency):
            return {"amount": float(amount), "currency": currency}
    return str(value)
