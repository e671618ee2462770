"""Choosing the reader for a grammar. To add a format, declare its `Format` and list it here."""

from collections.abc import Sequence
from pathlib import Path

from decoder.errors import GrammarError
from decoder.grammar.analysis import longest_skip
from decoder.grammar.builder import RuleSet
from decoder.grammar.formats import fsg, hassil, jsgf, julius, keywords, lark, sentences, srgs, vosk
from decoder.grammar.formats.builtin import read_builtin
from decoder.grammar.formats.foreign import refuse_if_foreign, refuse_look_alike
from decoder.grammar.formats.interface import Evidence, Format, GrammarFile
from decoder.grammar.source import Source
from decoder.limits import MAX_SKIPPED_PARTS
from decoder.support.resources import builtin_name

# Where the evidence is equal, the earlier format is chosen.
FORMATS = (
    lark.FORMAT,
    jsgf.FORMAT,
    srgs.FORMAT,
    julius.FORMAT,
    fsg.FORMAT,
    vosk.FORMAT,
    hassil.FORMAT,
    keywords.FORMAT,
    sentences.FORMAT,
)


def read_file(path: Path, start: str | None) -> RuleSet:
    """Read a file in the format that its suffix names, or else that its content shows."""
    if (name := builtin_name(path)) is not None:
        return read_builtin(name, start)
    file = GrammarFile.read(path)
    refuse_look_alike(str(path), file.rough_text)
    return _affordable(_format_of(file).read_file(file, start), str(path))


def read_with_sentences(path: Path, start: str | None, sentences: Sequence[Path]) -> RuleSet:
    name = builtin_name(path)
    if name is not None and name.startswith(hassil.BUILTIN_FOLDER):
        return hassil.read_installed(name, start, sentences)
    if name is None and _format_of(file := GrammarFile.read(path)) is hassil.FORMAT:
        return hassil.read_hassil(file.decoded(), start, sentences)
    raise GrammarError(
        f"{path}: --sentences adds to a grammar of Home Assistant, such as "
        "builtin:home-assistant/en. Leave it out."
    )


def read_source(source: Source, format_name: str | None, start: str | None) -> RuleSet:
    """Read text in the format that is named, or else that its content shows."""
    readers = {each.name: each.read_text for each in FORMATS if each.read_text is not None}
    if format_name is None:
        refuse_look_alike(source.name, source.text)
        candidates = [each for each in FORMATS if each.name in readers]
        format_name = _likeliest(candidates, source.text).name
        if format_name == sentences.FORMAT.name:
            refuse_if_foreign(source)
    if format_name not in readers:
        known = ", ".join(readers)
        raise GrammarError(
            f"{source.name}: there is no format {format_name!r}. Use one of {known}."
        )
    return _affordable(readers[format_name](source, start), source.name)


def _affordable(rule_set: RuleSet, name: str) -> RuleSet:
    if longest_skip(rule_set.rules) > MAX_SKIPPED_PARTS:
        raise GrammarError(
            f"{name}: a sentence can skip more than {MAX_SKIPPED_PARTS:,} parts at one place, "
            "through null transitions or repeats inside repeats. Use a loop, or one repeat "
            "with no upper bound."
        )
    return rule_set


def _format_of(file: GrammarFile) -> Format:
    suffix = file.path.suffix.lower()
    owners = [each for each in FORMATS if suffix in each.suffixes]
    chosen = _likeliest(owners or FORMATS, file.rough_text)
    if suffix in chosen.weak_suffixes:
        return _clear_rival(chosen, file) or chosen
    if chosen.suffix_meaning and (rival := _clear_rival(chosen, file)):
        raise GrammarError(
            f"{file.path}: this is a {rival.name} grammar, but {file.path.suffix} means "
            f"{chosen.suffix_meaning}. Rename it to {file.path.stem}{rival.suffixes[0]}."
        )
    return chosen


def _likeliest(formats: Sequence[Format], text: str) -> Format:
    return max(formats, key=lambda each: each.sniff(text))


def _clear_rival(chosen: Format, file: GrammarFile) -> Format | None:
    """Another format, if the content clearly shows one."""
    rival = _likeliest(FORMATS, file.rough_text)
    if rival is not chosen and rival.sniff(file.rough_text) >= Evidence.CLEAR:
        return rival
    return None
