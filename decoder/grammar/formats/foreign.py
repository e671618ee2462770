"""Files that are plainly in none of our formats, and must not pass for lists of sentences."""

import itertools
import re

from decoder.errors import GrammarError
from decoder.grammar.source import Source

_LINES_JUDGED = 50
_LINE_LENGTH_JUDGED = 300
_FORMATS = "Write the grammar in lark, JSGF or SRGS, or as a sentence a line."
_PHONE = r"(?:[B-DF-HJ-NP-TV-Z][HG]?|[AEIOU][AEHORWXY][012]?)"

_CHARACTERS_JUDGED = 100_000
_LOOK_ALIKES = {
    r"^ *root\s*::=": (
        "GBNF, the format of whisper.cpp. In lark, write : for ::= and start for root, as in "
        'start: verb "the" part'
    ),
    r'^[ {]*"?context"?:[ {]*\n?(?:[ \t#].*\n|\n)*?[ \t]*"?expressions"?:': (
        "a Rhino context. In lark, write a rule for each intent and each slot, as in "
        'start: "water the" bed -> water, and bed: "roses" | "beans"'
    ),
}

_SHERPA_WORDS = r"^[^\W\d][\w' ]{0,200}"
_LISTS_OF_OTHER_TOOLS = {
    r"\A(?:[ \t]*(?:#.*)?\n|[\w.]+:.*\n){0,50}?list: *[\w.]+ *\n(?:.*\n){0,20}?-+ *$": (
        "a list of Talon. To use it as a word list, remove the lines down to the dash, and write "
        "`apple = a` for `apple: a`."
    ),
    (
        rf"{_SHERPA_WORDS} (?::\d+\.\d+|#0?\.\d+|:\d+(?= [#@]))(?: +[:#@]\S+)* *$"
        r"|^[A-Z][A-Z' ]{0,200} (?:@\w+|:\d+) *$"
        rf"|{_SHERPA_WORDS} @(?:[A-Z0-9]+(?:_[A-Z0-9]+)+|[\u4e00-\u9fff]+) *$"
        r"|^(?i:(\w+) (\w+) @\1_\2) *$"
        r"|^\u2581\w"
    ): (
        "a list of keywords for sherpa-onnx. Write each phrase in plain words, and remove its "
        ":score, #threshold and @label."
    ),
    r"\A\s*BEGIN:VCARD": "a vCard file. Export the contacts as CSV.",
}

# What some line matches, and then what the file is and what to do.
_BY_ONE_LINE = {
    r"\d+ -1 -1 \d+ \d+$": "a compiled Julius automaton. Give its .grammar and .voca files.",
    r"\\data\\$": "an n-gram model. Give it as --lm, beside a grammar.",
    r"<\?xml|<!DOCTYPE|<html|<\w+ [\w:]+=": f"XML or HTML, but not SRGS. {_FORMATS}",
    r"VERSION=|N=\d+\s+L=\d+": f"an HTK lattice. {_FORMATS}",
    r"\$\w+\s*=": "an HTK grammar, or SRGS without its first line, which is #ABNF 1.0;",
    r"<[\w.-]+>\s*=": "JSGF without a public rule. Begin it with #JSGF V1.0; and add one.",
    r"\S+\s*::=": f"a grammar in BNF. {_FORMATS}",
    r'[{\[]\s*"[^"]*"\s*:|"[^"]*"\s*:': f"JSON, but not a grammar. {_FORMATS}",
    r"\[[A-Za-z]\w*\]$": f"an INI file, such as Rhasspy's sentences. {_FORMATS}",
    r"(def|class) \w+.*:$|from [\w.]+ import ": f"a program. {_FORMATS}",
}
# What most lines match.
_BY_MOST_LINES = {
    rf"\S+\s+(?=.*\b[AEIOU][AEHORWXY][012]?\b){_PHONE}(\s+{_PHONE})*$": (
        "a dictionary. Give it as --lexicon, beside a grammar."
    ),
    r"\d+\t\d+\t\S": f"a graph in OpenFst's text format. {_FORMATS}",
    r"(?i).*\.(wav|flac|mp3|ogg|m4a)\b": "a list of recordings. Check the order of the arguments.",
    r".*([;{}]$|\w\s?=\S|::|->)|\w+ = ": f"no list of sentences, nor any known format. {_FORMATS}",
}


def refuse_look_alike(name: str, text: str) -> None:
    """Grammars of other recognisers, which one of our readers would take for a broken one."""
    _refuse_by_pattern(name, text, _LOOK_ALIKES | _LISTS_OF_OTHER_TOOLS)


def refuse_list_of_other_tool(name: str, text: str) -> None:
    _refuse_by_pattern(name, text, _LISTS_OF_OTHER_TOOLS)


def _refuse_by_pattern(name: str, text: str, kinds: dict[str, str]) -> None:
    for pattern, kind in kinds.items():
        if re.search(pattern, text[:_CHARACTERS_JUDGED], re.MULTILINE):
            raise GrammarError(f"{name}: this is {kind}")


def refuse_if_foreign(source: Source) -> None:
    first_lines = itertools.islice(source.lines(), _LINES_JUDGED)
    last_lines = source.text.rstrip().rsplit("\n", 1)[-1:]
    lines = [text[:_LINE_LENGTH_JUDGED] for _, text in first_lines]
    for pattern, kind in _BY_ONE_LINE.items():
        if any(re.match(pattern, line) for line in [*lines, *last_lines]):
            raise GrammarError(f"{source.name}: this is {kind}")
    for pattern, kind in _BY_MOST_LINES.items():
        if 2 * sum(bool(re.match(pattern, line)) for line in lines) > len(lines) > 1:
            raise GrammarError(f"{source.name}: this is {kind}")
