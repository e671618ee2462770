"""Placing the faults of a lark file, and saying what is likely to fix them."""

import re
from collections.abc import Collection, Iterator, Sequence

from lark.exceptions import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from decoder.errors import GrammarError
from decoder.grammar.hints import lark_hint
from decoder.grammar.marks import IN_LINES, warn_of_marks
from decoder.grammar.source import Source, suggestion

# Just enough of the notation to tell names from comments, strings and patterns.
_LEXEME = re.compile(r'//.*|#.*|"(?:\\.|[^"\\\n])*"|/(?:\\.|[^/\\\n])+/|%?\w+|\S')
_DEFINITION_HEAD = re.compile(r"[ \t]*(\{[^}\n]*\})?(\.[+-]?\d+)?[ \t]*:")
_UNDEFINED = re.compile(r"'(\w+)' used but not defined|used but not defined: (\w+)")
_RULE_IN_TERMINAL = re.compile(r"inside terminals \(NonTerminal\('(\w+)'\) in (\w+)\)")
_NAME_IN_MESSAGE = re.compile(r"'(\w+)'|\((\w+)\)|\b([A-Z_][A-Z_0-9]+)\b")
_NAME_RULE = "Rule names are lower case, terminal names are upper case, and words need quotes."


def error_at(sources: Sequence[Source], written: str, message: str) -> GrammarError:
    """An error at the definition of a name, or else where `written` first occurs."""
    # An imported name carries the names of the files it came through.
    spellings = (written, written.rpartition("__")[2], "_" + written.rpartition("__")[2])
    for spelling in spellings:
        places = [(source, match) for source in sources for match in _find(source, spelling)]
        heads = [
            (source, match)
            for source, match in places
            if _DEFINITION_HEAD.match(source.text, match.end())
        ]
        if places:
            source, match = (heads or places)[0]
            return source.error(match.start(), message)
    return sources[0].error(0, message)


def explain_refusal(
    sources: Sequence[Source], message: str, defined: Collection[str]
) -> GrammarError:
    """Lark's complaint about a well-formed file, which comes without a position."""
    if undefined := _UNDEFINED.search(message):
        name = undefined[1] or undefined[2]
        word = name.rpartition("__")[2].lower()
        own = f'Define it, or write "{word}" to mean the word.'
        fix = " ".join(filter(None, [suggestion(name, defined), lark_hint(word)])) or own
        return error_at(sources, name, f"{name} is used but not defined. {fix}")
    if misplaced := _RULE_IN_TERMINAL.search(message):
        rule, terminal = misplaced.groups()
        fix = f"Make {terminal} a rule, with a lower-case name, or put quotes around a word."
        return error_at(sources, terminal, f"a terminal cannot contain the rule {rule}. {fix}")
    if "defined more than once" in message:
        message += ". Join the alternatives with |, or use %extend or %override"
    named = _NAME_IN_MESSAGE.search(message)
    name = "".join(named.groups("")) if named else ""
    return error_at(sources, name, message.rstrip(".!") + ".")


def explain_syntax(source: Source, error: UnexpectedInput) -> GrammarError:
    """A syntax error, with a guess at its cause."""
    offset = min(error.pos_in_stream or 0, len(source.text))
    if isinstance(error, UnexpectedToken):
        fix = _fix_for_token(error.token.type, error.expected)
    else:
        assert isinstance(error, UnexpectedCharacters)
        fix = _fix_for_character(error.char)
    return source.error(offset, f"syntax error. {fix}")


def warn_of_marks_in_strings(source: Source) -> None:
    strings = (match for match in _LEXEME.finditer(source.text) if match[0].startswith('"'))
    texts = ((match.start() + 1, match[0][1:-1]) for match in strings)
    warn_of_marks(source, texts, IN_LINES, 'Write marks outside the quotes, as in "the"? "light".')


def _find(source: Source, written: str) -> Iterator[re.Match[str]]:
    return (match for match in _LEXEME.finditer(source.text) if match[0] == written)


def _fix_for_character(character: str) -> str:
    if character == '"':
        return "Close this string with a double quote on the same line."
    if character in "'`\u2018\u2019\u201c\u201d":
        return 'Put words between straight double quotes: "like this".'
    if character in "=<;":
        return 'A rule is written as name: "some words" | other_rule'
    return f"{character!r} has no meaning here. {_NAME_RULE}"


def _fix_for_token(found: str, expected: Collection[str]) -> str:
    if found in ("_RPAR", "_RBRA"):
        return "This bracket closes nothing. Remove it, or check the opening one."
    if found == "_COLON":
        return f"Begin each definition on a line of its own, with one name. {_NAME_RULE}"
    if found == "OP":
        return "Put one of ?, * and + straight after a word, a name or a bracket."
    if "_COLON" in expected:
        return f"Put a colon after the name that is being defined. {_NAME_RULE}"
    if "_IMPORT" in expected:
        return "Begin the line with a name and a colon, or with | to continue the rule above."
    if found == "_NL" and ("_RPAR" in expected or "_RBRA" in expected):
        return "Close the open bracket before the end of the line."
    if found == "NUMBER":
        return "Put numbers in double quotes, as words."
    return f"Something is missing before this point. {_NAME_RULE}"
