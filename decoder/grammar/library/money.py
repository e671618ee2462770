"""The values of `grammars/money.lark`."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import frozen

from decoder.grammar.library.numbers import number

_UNITS = {
    **dict.fromkeys(("dollar", "dollars", "buck", "bucks"), "USD"),
    **dict.fromkeys(("euro", "euros"), "EUR"),
    **dict.fromkeys(("pound", "pounds", "quid"), "GBP"),
}
_COINS = {"cent": "USD", "cents": "USD", "penny": "GBP", "pence": "GBP"}


@frozen
class Money:
    amount: Decimal  # in whole units, to two places
    currency: str  # an ISO 4217 code


def money(words: Sequence[str]) -> Money:
    for index, word in enumerate(words):
        if word in _UNITS:
            change = [each for each in words[index + 1 :] if each not in _COINS]
            return _from_cents(100 * number(words[:index]) + number(change), _UNITS[word])
    return _from_cents(number(words[:-1]), _COINS[words[-1]])


def _from_cents(cents: int, currency: str) -> Money:
    return Money(Decimal(cents).scaleb(-2), currency)
