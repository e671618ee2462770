"""Reading a pronouncing dictionary: on each line a word, then its phones, IPA or kana."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from decoder.errors import LexiconError
from decoder.languages.codes import base_code
from decoder.languages.ja.kana import has_japanese_phones, is_kana
from decoder.languages.ja.shared import are_kit_phones, from_kit, sound_out
from decoder.languages.phonetics.inventory import folded, foreign_symbols, has_shared_phones
from decoder.languages.record import PhoneNames
from decoder.lexicon.spoken import in_phones
from decoder.lexicon.word_index import WordIndex
from decoder.support.text import read_text

_COMMENT_MARKS = ("#", ";;")
_COMMENT = re.compile(r"\s(#|;;).*")
_STRESS_DIGITS = "012"
# In HTK and Julius, what to print for the word and then a probability may precede its phones.
_HTK_FIELDS = re.compile(r"(?:@\S+\s+)?(?:\[(?P<output>[^\]]*)\]\s*)?(?:\d*\.\d+\s+)?")
_SHORT_PAUSE = "sp"  # ends each word of many HTK dictionaries; the search allows one anyway
# The ARPAbet phones of VoxForge and TIMIT that CMUdict does without.
_NEAREST_PHONES = {
    **{"AX": "AH", "IX": "IH", "AXR": "ER", "UX": "UW", "DX": "D", "NX": "N", "HV": "HH"},
    **{"EL": "AH L", "EM": "AH M", "EN": "AH N"},
}


class PhoneSet:
    """A model's phones by their names. If they are the shared ones, any IPA is read as them."""

    def __init__(self, phones: Sequence[str], language: str | None = None) -> None:
        self._phones = tuple(phones)
        self.is_shared = has_shared_phones(phones)
        self._takes_kit_phones = self.is_shared and base_code(language or "") == "ja"
        self._ids = {phone.upper(): index for index, phone in enumerate(phones)}
        self._ids.update((phone, index) for index, phone in enumerate(phones))

    @property
    def is_japanese(self) -> bool:
        return self._takes_kit_phones or has_japanese_phones(self._phones)

    def read(self, word: str, names: Sequence[str]) -> tuple[tuple[int, ...], ...]:
        """The one way to say these phones, or all the ways to say a reading in kana."""
        if is_kana(reading := "".join(names)):
            return self._read_kana(word, reading)
        if self.is_shared:
            names = self._in_shared_phones(word, names)
        try:
            phones = tuple(map(self._ids.__getitem__, names))
        except KeyError:
            if len(names) > 1 and names[-1] == _SHORT_PAUSE:
                names = names[:-1]
            phones = tuple(phone for name in names for phone in self._find(word, name))
        if not phones:
            raise LexiconError(
                f"{word!r} has no phones. Write them after the word, separated by spaces."
            )
        return (phones,)

    def _in_shared_phones(self, word: str, names: Sequence[str]) -> PhoneNames:
        if self._takes_kit_phones and are_kit_phones(names):
            return from_kit(names)
        ipa = " ".join(names)
        if foreign := foreign_symbols(ipa):
            raise LexiconError(
                f"{foreign[0]!r}, which {word!r} uses, is no sound of the IPA that the model "
                'knows. Follow each word by its sounds in the IPA, as in "Jeans dʒi:ns".'
            )
        return folded(ipa)

    def _read_kana(self, word: str, reading: str) -> tuple[tuple[int, ...], ...]:
        exact_ids = {phone: self._ids[phone] for phone in self._phones}
        if pronunciations := in_phones(sound_out(reading, self._phones), exact_ids).pronunciations:
            return pronunciations
        raise LexiconError(
            f"the model lacks the phones of {reading}, the reading of {word!r}. "
            "Pass a Japanese model as --model (model= in Python)."
        )

    def _find(self, word: str, name: str) -> list[int]:
        for spelling in (name, name.upper(), name.upper().rstrip(_STRESS_DIGITS)):
            if spelling in self._ids:
                return [self._ids[spelling]]
        nearest = _NEAREST_PHONES.get(spelling, name).split()
        if all(each in self._ids for each in nearest):
            return [self._ids[each] for each in nearest]
        raise LexiconError(
            f"the model has no phone {name!r}, which {word!r} uses. Follow each word by phones "
            f"out of these: {' '.join(self._phones)}"
        )


class Dictionary:
    """The words of one file, with their phones as indices into `phones`.

    `word(2)`, or the same word again, is another way to say it. Case and CMUdict's stress digits
    count only where the words or the model's phones differ by them. A grammar needs few of the
    words, so a line's phones are read when it is looked up.
    """

    def __init__(self, path: Path, phones: Sequence[str], language: str | None = None) -> None:
        self._path = path
        self._phones = tuple(phones)
        self._phone_set = PhoneSet(phones, language)
        text = unicodedata.normalize("NFC", read_text(path, LexiconError))
        self._index = WordIndex(text, _word_of)

    def pronounce(self, word: str) -> tuple[tuple[int, ...], ...]:
        """The distinct ways to say a word. Lines that `check` would refuse are passed over."""
        lines = self._index.lines_of(word)
        spellings = (word, word.lower(), word.upper(), *lines)
        return self._pronunciations_in(
            next((lines[each] for each in spellings if each in lines), ())
        )

    def entries(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Each word with each of its pronunciations."""
        lines: dict[str, list[int]] = {}
        for word, start in self._index.all_lines():
            lines.setdefault(word, []).append(start)
        return ((word, phones) for word in lines for phones in self._pronunciations_in(lines[word]))

    def digest(self) -> str:
        """The same for dictionaries with the same lines and the same numbering of phones."""
        content = " ".join([*self._phones, self._index.digest])
        return hashlib.sha256(content.encode()).hexdigest()[:32]

    def check(self) -> None:
        """Raise a `LexiconError` for the first line with no phones or with an unknown one."""
        for _, start in self._index.all_lines():
            try:
                self._read_phones(start)
            except LexiconError as error:
                line = self._index.line_number(start)
                raise LexiconError(f"{self._path}, line {line}: {error}") from None

    def _pronunciations_in(self, starts: Sequence[int]) -> tuple[tuple[int, ...], ...]:
        found: list[tuple[int, ...]] = []
        for start in starts:
            try:
                found.extend(self._read_phones(start))
            except LexiconError:
                continue
        return tuple(dict.fromkeys(found))

    def _read_phones(self, start: int) -> tuple[tuple[int, ...], ...]:
        word, *rest = _COMMENT.sub("", self._index.line_at(start).strip()).split(None, 1)
        return self._phone_set.read(word, _HTK_FIELDS.sub("", "".join(rest), count=1).split())


def _word_of(line: str) -> str | None:
    fields = line.split(None, 1)
    if not fields or fields[0].startswith(_COMMENT_MARKS):
        return None
    word = fields[0]
    if word.isdecimal() and (found := _HTK_FIELDS.match(fields[-1])) and found["output"]:
        word = found["output"]  # a compiled Julius grammar has a category's number in front
    return (word.rpartition("(")[0] or word) if word[-1] == ")" else word
