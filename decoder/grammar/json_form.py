"""How the library's values are written in JSON."""

import datetime

import attrs

from decoder.languages.en.library.dates import Day, MonthDay
from decoder.languages.en.library.money import Money


def json_form(value: object) -> object:
    """The `default` for `json.dumps`. Quantities stay numbers; what is unknown becomes text."""
    match value:
        case datetime.date() | datetime.time() | MonthDay():
            return value.isoformat()
        case datetime.timedelta():
            return value.total_seconds()
        case Day():
            return attrs.asdict(value, recurse=False)
        case Money(amount, currency):
            return {"amount": float(amount), "currency": currency}
    return str(value)
