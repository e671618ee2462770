"""How each word is said: by the user's dictionary if it is there, or else by the model's."""

from collections.abc import Iterable
from pathlib import Path

from decoder.acoustics.interface import AcousticModel, Pronunciation
from decoder.errors import LexiconError
from decoder.lexicon.dictionary import Dictionary


class Lexicon:
    """The pronunciations of one model, with the file at `path` adding and overriding words."""

    def __init__(self, model: AcousticModel, path: str | Path | None = None) -> None:
        self._model = model
        self._path = path
        self._known: dict[str, tuple[Pronunciation, ...]] = {}
        self._own_words: Dictionary | None = None
        if path is not None:
            self._own_words = Dictionary(Path(path), model.units.phones)
            self._own_words.check()

    def pronounce(self, word: str) -> tuple[Pronunciation, ...]:
        """The ways to say a word; none if it is unknown."""
        if word not in self._known:
            own = self._own_words.pronounce(word) if self._own_words else ()
            self._known[word] = own or tuple(self._model.pronounce(word))
        return self._known[word]

    def guesses(self, words: Iterable[str]) -> dict[str, str]:
        """Those of the words whose pronunciation is a guess, each with the names of its phones."""
        return {}

    def check(self, words: Iterable[str], source: str | Path) -> None:
        """Raise one `LexiconError` that lists every unknown word of the file `source`."""
        unknown = sorted({word for word in words if not self.pronounce(word)})
        if not unknown:
            return
        count = "1 word" if len(unknown) == 1 else f"{len(unknown)} words"
        target = self._path or "a file, and pass it as --lexicon FILE (lexicon= in Python)"
        raise LexiconError(
            f"{source}: no pronunciation is known for {count}: {', '.join(unknown)}\n"
            f"Check the spelling, or add a line for each to {target}. {self._describe_line()}"
        )

    def _describe_line(self) -> str:
        units = self._model.units
        fillers = {units.silence, *units.noises}
        phones = [name for phone, name in enumerate(units.phones) if phone not in fillers]
        example = ""
        if known := self._model.pronounce("hello"):
            example = f', as in "hello {" ".join(units.phones[phone] for phone in known[0])}"'
        return (
            f"A line is the word and then its phones{example}.\n"
            f"The phones of the model {self._model.name} are: {' '.join(phones)}"
        )
