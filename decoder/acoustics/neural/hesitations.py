"""In any language, people hesitate on a lax vowel, and may then close their lips."""

from collections.abc import Sequence

from decoder.lexicon.protocol import Pronunciation

# Each set has the names of CMUdict, and then those that all languages share.
HESITANT_VOWELS = frozenset({"AH", "AA", "AO", "ER", "EH"} | {"ə", "a", "ɛ", "ø", "ɨ"})
HUMS = frozenset({"M"} | {"m"})


def hesitations_in(tokens: Sequence[str]) -> Sequence[Pronunciation]:
    vowels = [(phone,) for phone, name in enumerate(tokens) if name in HESITANT_VOWELS]
    hums = [(phone,) for phone, name in enumerate(tokens) if name in HUMS]
    return [vowel + ending for vowel in vowels for ending in [(), *hums]]
