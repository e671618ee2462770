"""The values of `grammars/numbers.lark`, and the English words for a number."""

from collections.abc import Sequence
from decimal import Decimal

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"

NUMERALS = {
    "oh": 0,
    **{word: value for value, word in enumerate(_SMALL.split())},
    **{word: 10 * tens for tens, word in enumerate(_TENS.split(), start=2)},
}
_WORDS = {value: word for word, value in NUMERALS.items()}
_FRACTIONS: dict[tuple[str, ...], Decimal] = {
    ("a", "half"): Decimal("0.5"),
    ("a", "quarter"): Decimal("0.25"),
    ("three", "quarters"): Decimal("0.75"),
}
_SCALES = {"trillion": 10**12, "billion": 10**9, "million": 10**6, "thousand": 10**3}
_LINKS = ("a", "an", "and", "of")
SIGNS = ("minus", "negative")
NUMBER_WORDS = frozenset({*NUMERALS, "hundred", *_SCALES})


def number(words: Sequence[str]) -> int:
    """No words at all make zero."""
    total = group = 0
    for word in words:
        if word in _SCALES:
            total += (group or 1) * _SCALES[word]
            group = 0
        elif word == "hundred":
            group = (group or 1) * 100
        elif word == "a":
            group = 1
        elif word != "and":
            group += NUMERALS[word]
    return total + group


def integer(words: Sequence[str]) -> int:
    return -number(words[1:]) if words[0] in SIGNS else number(words)


def decimal(words: Sequence[str]) -> float:
    return float(-exact(words[1:]) if words[0] in SIGNS else exact(words))


def exact(words: Sequence[str]) -> Decimal:
    """An unsigned decimal, without the rounding of a float."""
    if "point" in words:
        point = words.index("point")
        places = "".join(str(NUMERALS[word]) for word in words[point + 1 :])
        return Decimal(f"{number(words[:point])}.{places}")
    if fraction := _FRACTIONS.get(tuple(words[-2:])):
        return number(words[:-2]) + fraction
    return Decimal(number(words))


def how_many(words: Sequence[str]) -> Decimal:
    """How many of a unit the words before it stand for, as in "half an" and "two and a half"."""
    while words and words[-1] in _LINKS:
        words = words[:-1]
    match words:
        case []:
            return Decimal(1)
        case ["half" | "quarter"] | ["one", "half" | "quarter"]:
            return exact(["a", words[-1]])
        case ["three", "quarter"]:
            return exact(["three", "quarters"])
    return exact(words)


def cardinal(value: int, joint: str = " ") -> str:
    """`joint` comes between a scale, such as "hundred", and a rest below a hundred."""
    for name, size in {**_SCALES, "hundred": 100}.items():
        if value >= size:
            count, rest = divmod(value, size)
            head = f"{cardinal(count, joint)} {name}"
            return head + (joint if rest < 100 else " ") + cardinal(rest, joint) if rest else head
    if value in _WORDS:
        return _WORDS[value]
    return f"{_WORDS[value - value % 10]} {_WORDS[value % 10]}"


def readings(value: int) -> list[str]:
    """The ways to say a quantity, the usual one first."""
    plain = [cardinal(value, joint) for joint in (" ", " and ")]
    with_article = [f"a {text[4:]}" for text in plain if text.startswith("one ")]
    return list(dict.fromkeys(plain + with_article))
