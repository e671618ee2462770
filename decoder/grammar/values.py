"""What the words of a slot stand for."""

from collections.abc import Mapping, Sequence
from typing import Any

from decoder.languages.library import Converter


def slot_values(
    spans: Sequence[tuple[str, int, int]],
    words: Sequence[str],
    converters: Mapping[str, Converter],
    listed: Mapping[str, Mapping[str, Any]],
) -> list[Any]:
    """A value for each span. `listed` holds those of word lists, by category and text."""
    values: list[Any] = []
    by_extent: dict[tuple[int, int], Any] = {}
    # Backwards, inner spans come first, and hand their value to outer ones of the same extent.
    for name, start, end in reversed(spans):
        text = " ".join(words[start:end])
        if name in converters:
            by_extent[start, end] = converters[name](words[start:end])
        elif name in listed:
            by_extent[start, end] = listed[name].get(text, text)  # a wildcard may be filled
        values.append(by_extent.get((start, end), text))
    return values[::-1]
