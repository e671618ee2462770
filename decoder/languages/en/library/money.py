"""The values of `grammars/money.lark`."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import frozen

from decoder.languages.en.library.numbers import NUMERALS, exact, number

_UNITS = {
    **dict.fromkeys(("dollar", "dollars", "buck", "bucks"), "USD"),
    **dict.fromkeys(("euro", "euros"), "EUR"),
    **dict.fromkeys(("pound", "pounds", "quid"), "GBP"),
}
_COINS = {"cent": "USD", "cents": "USD", "penny": "GBP", "pence": "GBP"}


@frozen
class Money:
    amount: Decimal  # in whole units, to two places
    currency: str | None  # an ISO 4217 code; only the rule `amount` can leave it unsaid


def money(words: Sequence[str]) -> Money:
    for index, word in enumerate(words):
        if word in _UNITS:
            change = [each for each in words[index + 1 :] if each not in _COINS]
            return _from_cents(100 * number(words[:index]) + number(change), _UNITS[word])
    return _from_cents(number(words[:-1]), _COINS[words[-1]])


def amount(words: Sequence[str]) -> Money:
    if any(word in _UNITS or word in _COINS for word in words):
        return money(words)
    if "point" in words:
        return _from_cents(int(100 * exact(words)), None)
    whole = next((index for index in range(1, len(words)) if _begins_cents(words, index)), None)
    if whole is None:
        return _from_cents(100 * number(words), None)
    return _from_cents(100 * number(words[:whole]) + number(words[whole:]), None)


def _begins_cents(words: Sequence[str], index: int) -> bool:
    """Whether the word cannot go on with the number. So "a hundred fifty" is 150, not 100.50."""
    is_after_numeral = words[index - 1] in NUMERALS
    return words[index] == "oh" or (is_after_numeral and NUMERALS.get(words[index], 0) >= 10)


def _from_cents(cents: int, currency: str | None) -> Money:
    return Money(Decimal(cents).scaleb(-2), currency)
