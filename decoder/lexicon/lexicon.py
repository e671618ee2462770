"""How each word is said: by the user's dictionary, by the model's, or else by a guess."""

import logging
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from decoder import limits
from decoder.errors import LexiconError
from decoder.languages.ja.kana import is_japanese
from decoder.languages.phonetics.scripts import unreadable_script
from decoder.languages.record import HumanLanguage
from decoder.lexicon.dictionary import Dictionary, PhoneSet
from decoder.lexicon.model_language import language_of
from decoder.lexicon.protocol import Pronunciation, Speller
from decoder.lexicon.spoken import Spoken
from decoder.lexicon.written import Reader, silent_symbols
from decoder.support.paths import FilePath
from decoder.support.resources import located

_GUESSES_SHOWN = 8
_AS_MODEL = "as --model (model= in Python)"


class Lexicon:
    """The pronunciations of one model, with the file at `path` adding and overriding words.

    A `strict` lexicon reads numbers, initials and compounds as usual, but never guesses.
    They are read in the `language`, which by default is the model's.
    """

    def __init__(
        self,
        model: Speller,
        path: FilePath | None = None,
        *,
        strict: bool = False,
        language: HumanLanguage | None = None,
    ) -> None:
        self.language = language or language_of(model)
        self.phone_set = PhoneSet(model.units.phones, self.language.code)
        self.model = model
        self._path = path
        self.is_strict = strict
        self._reader = Reader(model, self.language, self._look_up, self._guess)
        self._known: dict[str, Spoken] = {}
        self._warned_of: set[str] = set()
        self._own_words: Dictionary | None = None
        if path is not None:
            file = located(Path(path), LexiconError)
            self._own_words = Dictionary(file, model.units.phones, self.language.code)
            self._own_words.check()

    def pronounce(self, word: str) -> tuple[Pronunciation, ...]:
        """The ways to say a word; none if it is unknown and cannot be guessed."""
        return self._spoken(word).pronunciations

    def pronounce_as(self, word: str, readings: Sequence[str]) -> list[Pronunciation]:
        """The ways to say some more readings of a word, and then its own ways."""
        spoken = self._reader.read_aloud(readings)
        return list(dict.fromkeys(spoken.pronunciations + self.pronounce(word)))

    def sayable(self, readings: Iterable[str]) -> list[str]:
        return [each for each in readings if self._reader.read_aloud([each]).pronunciations]

    def unread_symbols(self, word: str) -> list[str]:
        """The symbols in a word that have no reading, so that it is said without them."""
        if word.isalnum() or self._look_up(word):
            return []
        numerals = self.language.numerals
        usual, *_ = numerals.read_shorthand(word) or [word]
        return [each for each in silent_symbols(usual) if each not in numerals.signs]

    def overrides(self, word: str) -> bool:
        """Whether the user's dictionary has the word."""
        return bool(self._own_words and self._own_words.pronounce(word))

    def guesses(self, words: Iterable[str]) -> dict[str, str]:
        """Those of the words whose pronunciation is a guess, each with the names of its phones."""
        spoken = ((word, self._spoken(word)) for word in words)
        return {
            word: self.phone_names(pronunciations[0])
            for word, (pronunciations, guessed) in spoken
            if pronunciations and guessed
        }

    def check(self, words: Iterable[str], source: str | Path) -> None:
        """Warn of new guesses among all the words in use, which come from the file `source`.

        Raises:
            LexiconError: Some words cannot be said. It lists them all.
        """
        in_use = set(words)
        if len(self._known) > len(in_use) + limits.MAX_REMEMBERED_WORDS:
            self._forget_all_but(in_use)
        if unknown := sorted(word for word in in_use if not self.pronounce(word)):
            raise LexiconError(
                f"{source}: no pronunciation is known for {_count(unknown)}: {', '.join(unknown)}\n"
                f"{self.describe_fix(unknown)}"
            )
        if guesses := self.guesses(in_use - self._warned_of):
            self._warned_of.update(guesses)
            self._warn(guesses, source)

    def _spoken(self, word: str) -> Spoken:
        spoken = self._known.get(word)
        if spoken is None:
            own = self._own_words.pronounce(word) if self._own_words else ()
            spoken = self._known[word] = Spoken(own) if own else self._reader.read(word)
        return spoken

    def _look_up(self, word: str) -> Sequence[Pronunciation]:
        own = self._own_words.pronounce(word) if self._own_words else ()
        return own or self.model.pronounce(word)

    def _guess(self, word: str) -> Pronunciation:
        if self.is_strict or self.model.dictionary is None or is_japanese(word):
            return ()
        # Imported late, because most grammars need no guess.
        from decoder.lexicon.guessing.cache import guesser_for

        guesser = guesser_for(self.model.dictionary)
        return guesser.guess(word) if guesser else ()

    def _forget_all_but(self, words: set[str]) -> None:
        self._known = {word: self._known[word] for word in words if word in self._known}
        self._warned_of &= words

    def _warn(self, guesses: dict[str, str], source: str | Path) -> None:
        lines = [f"{source}: guessed the pronunciation of {_count(guesses)}:"]
        lines += [f"  {word} {guesses[word]}" for word in sorted(guesses)[:_GUESSES_SHOWN]]
        if len(guesses) > _GUESSES_SHOWN:
            lines.append(f"  and {len(guesses) - _GUESSES_SHOWN:,} more")
        lines.append(f"To confirm or correct a guess, add such a line to {self._describe_file()}.")
        logging.getLogger("decoder").warning("\n".join(lines))

    def phone_names(self, phones: Pronunciation) -> str:
        return " ".join(self.model.units.phones[phone] for phone in phones)

    def describe_script(self, word: str) -> str | None:
        """Why the rules of the language cannot read a word, if its script is the reason."""
        code = self.language.code
        script = unreadable_script(word, code) if code and self.phone_set.is_shared else None
        return script and f"{word} is in the {script} script, which is not read in {code}."

    def describe_fix(self, unknown: Sequence[str]) -> str:
        name = self.model.name
        add_lines = f"add a line for each to {self._describe_file()}. {self._describe_line()}"
        if advice := self.model.advise(unknown):
            return f"{advice.text}, or {add_lines}" if advice.dictionary_helps else advice.text
        if self.phone_set.is_shared:
            reason = next(filter(None, map(self.describe_script, unknown)), "")
            return f"{reason} Write such words as they sound, or {add_lines}".lstrip()
        has_japanese = any(map(is_japanese, unknown))
        if has_japanese and not self.phone_set.is_japanese:
            return f"The model {name} is not Japanese. Pass ja-neural or another {_AS_MODEL}."
        if self.phone_set.is_japanese and not has_japanese:
            return f"The model {name} is Japanese. Pass another {_AS_MODEL}, or {add_lines}"
        return f"Check the spelling, or {add_lines}"

    def _describe_file(self) -> str:
        return str(self._path or "a file, and pass it as --lexicon FILE (lexicon= in Python)")

    def _describe_line(self) -> str:
        units = self.model.units
        fillers = {units.silence, *units.noises}
        phones = [name for phone, name in enumerate(units.phones) if phone not in fillers]
        example = ""
        if self.phone_set.is_japanese:
            example = ', or its reading in kana, as in "東京 とうきょう"'
        elif self.phone_set.is_shared:
            example = ' in the IPA, as in "Jeans dʒi:ns"'
        elif known := self.model.pronounce("hello"):
            example = f', as in "hello {self.phone_names(known[0])}"'
        return (
            f"A line is the word and then its phones{example}.\n"
            f"The phones of the model {self.model.name} are: {' '.join(phones)}"
        )


def _count(words: Collection[str]) -> str:
    return "1 word" if len(words) == 1 else f"{len(words):,} words"
