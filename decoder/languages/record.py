"""The record that holds all that the decoder knows of one language."""

from collections.abc import Callable, Collection, Iterable, Sequence

from attrs import field, frozen

from decoder.languages.codes import base_code
from decoder.languages.library import EmptyLibrary, Library
from decoder.languages.numerals import Numerals
from decoder.languages.text import USUAL_FOLDING, Folding
from decoder.support.resources import data_folder

PhoneNames = tuple[str, ...]
# The parts of a word in turn, each with the ways to say it, the usual way first.
Sounds = Iterable[Sequence[PhoneNames]]


@frozen(kw_only=True)
class Pronouncing:
    """How to say a word that no dictionary lists, before any guess is made."""

    # The rules of the spelling, given a word and the names of a model's phones. They give no
    # parts if they cannot read the word, or were not made for those phones.
    sound_out: Callable[[str, Collection[str]], Sounds] = lambda word, phones: ()
    joins_endings: bool = False  # whether such a word may follow a listed one, as in 東京から
    elides: bool = True  # whether a listed word may end in an apostrophe, as in "l'eau"
    s_after: Callable[[str], PhoneNames] | None = None  # the sound of 's, after a phone
    vowels: str | None = None  # a word that has none of these letters may be spelt out


@frozen(kw_only=True, eq=False)
class HumanLanguage:
    code: str | None  # such as en or pt-BR; None for a model whose language is not known
    folding: Folding = USUAL_FOLDING
    numerals: Numerals = field(factory=Numerals)
    pronouncing: Pronouncing = field(factory=Pronouncing)
    library: Library = field(factory=EmptyLibrary)

    def skip_words(self) -> list[tuple[str, ...]]:
        """The phrases that are usually said around a sentence, and mean nothing."""
        if self.code is None:
            return []
        path = data_folder("lexicon") / "skip_words" / f"{base_code(self.code)}.txt"
        lines = path.read_text("utf-8").splitlines() if path.is_file() else []
        return [tuple(line.split()) for line in lines]
