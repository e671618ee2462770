"""Reading a Julius `.voca` file: categories of words, each word with its phones."""

import re

from decoder.errors import GrammarError
from decoder.grammar.formats.julius.files import NAME, statements
from decoder.grammar.rules import Transcription
from decoder.grammar.source import Source
from decoder.limits import MAX_PHRASES

# Silence words and their categories have no fixed names, but these phones have.
_SILENT_PHONES = {"silb", "sile", "sil", "sp"}
_PHONE = re.compile(r"[a-z]{1,2}:?|N")


def read_categories(source: Source) -> dict[str, list[Transcription]]:
    """The entries of each category. One that is opened again is continued."""
    categories: dict[str, list[Transcription]] = {}
    entries: list[Transcription] | None = None
    for number, offset, text in statements(source):
        if text.startswith("%"):
            name = NAME.match(text.removeprefix("%").lstrip())  # Julius ignores what follows it
            if name is None:
                raise source.error(offset, "a category needs one name, as in: % FRUIT")
            entries = categories.setdefault(name[0], [])
            continue
        word, *phones = _fields(text)
        if entries is None:
            message = (
                f"{word} is in no category. Begin a category above it, with a line such as: % FRUIT"
            )
            raise source.error(offset, message)
        if not phones:
            message = f"{word} has no phones. Write them after the word, separated by spaces."
            raise source.error(offset, message)
        if len(entries) == MAX_PHRASES:
            raise source.error(
                offset,
                f"a category has over {MAX_PHRASES:,} words. Split it into smaller categories.",
            )
        entries.append(Transcription(word, tuple(phones), f"{source.name}:{number}"))
    if not categories:
        raise GrammarError(
            f"{source.name}: there are no categories. Begin a category with a line such as: % FRUIT"
        )
    return categories


def _fields(line: str) -> list[str]:
    """An ideographic space belongs to the word, as in Julius, unless phones or no more follow."""
    word, *phones = re.split(r"[ \t]+", line)
    if not phones or _PHONE.fullmatch(word.split()[-1]):
        return line.split()
    return [word.strip(), *" ".join(phones).split()]


def is_silence(entry: Transcription) -> bool:
    return all(phone.lower() in _SILENT_PHONES for phone in entry.phones)
