"""The syntax of one JSGF file, after the W3C Note of 5 June 2000."""

import re
from collections.abc import Iterator

import attrs

from decoder.grammar.formats.expansions import (
    NULL,
    VOID,
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Special,
    Tag,
    Token,
)
from decoder.grammar.formats.lexemes import Lexeme, LexemeReader
from decoder.grammar.marks import HASH, IN_LINES, QUESTION_MARK, SUBSTITUTION, warn_of_marks
from decoder.grammar.notation import NotationError
from decoder.grammar.source import NESTED_TOO_DEEPLY, Source
from decoder.grammar.weights import read_weight, with_log_weights
from decoder.limits import MAX_BRACKET_DEPTH


@attrs.frozen
class RuleName(Reference):
    """A name in angle brackets."""

    grammar: str  # It is empty unless the name is qualified.
    rule: str


@attrs.frozen(eq=False)
class JsgfFile:
    source: Source
    name: str  # with its package; empty if the file declares none
    imports: tuple[RuleName, ...]
    rules: dict[str, Rule]

    @property
    def public_rules(self) -> list[str]:
        return [name for name, rule in self.rules.items() if rule.is_public]


COMMENTS = r"(?:\s+|//[^\n]*|/\*(?s:.*?)\*/)*+"  # PocketSphinx allows them before the header

_HEADER = re.compile(
    COMMENTS + r"#JSGF\b[ \t]*(?P<version>[^\s;]*)[^;\n]*(?P<end>;?)", re.IGNORECASE
)
_LEXEME = re.compile(
    r"""
      (?P<gap>    \s+ | //[^\n]* | /\*.*?\*/ )
    | (?P<word>   [^\s;=|*+<>()\[\]{}/"]+ )
    | (?P<mark>   [;=|*+()\[\]] )
    | (?P<name>   <[^\s<>]+> )
    | (?P<quoted> "(?:[^"\\\n]|\\.)*+" )
    | (?P<tag>    \{(?:[^}\\]|\\.)*+\} )
    | (?P<weight> /(?!\*)[^/\n]*/ )
    | (?P<stray>  /\* | . )
    """,
    re.VERBOSE | re.DOTALL,
)
_ESCAPES = {"quoted": re.compile(r'\\([\\"{}])'), "tag": re.compile(r"\\([\\{}])")}
_FIX_FOR_STRAY = {
    "/*": "Close this comment with */.",
    "/": "Write a weight as /5/, and put quotes around a word with a slash.",
    '"': "Close this token with a double quote on the same line.",
    "{": "Close this tag with }.",
    "<": "Write a rule's name as <name>, with no spaces.",
}
_CLOSING_BRACKETS = {"(": ")", "[": "]"}
_ITEM_KINDS = frozenset(["word", "quoted", "name", *_CLOSING_BRACKETS])


def parse_jsgf(source: Source) -> JsgfFile:
    """Unlike the Note, this does not insist on the header and the grammar's name."""
    parser = _Parser(source)
    file = parser.file()
    marks = (QUESTION_MARK, SUBSTITUTION, HASH)
    fix = "JSGF has [optional words], {tags} and // comments. To keep it, put it in quotes."
    warn_of_marks(source, parser.bare_words, marks, fix)
    warn_of_marks(source, parser.quoted_words, IN_LINES, "Write marks outside the quotes.")
    return file


def _skip_header(source: Source) -> int:
    header = _HEADER.match(source.text)
    if header is None:
        return 0
    if header["version"].upper() not in ("V1.0", "1.0"):
        message = "only version 1.0 of JSGF is known. Begin the file with #JSGF V1.0;"
        raise source.error(header.start("version"), message)
    if not header["end"]:
        raise source.error(header.end(), "syntax error. End the header with a semicolon.")
    return header.end()


def _lexemes(source: Source) -> Iterator[Lexeme]:
    for match in _LEXEME.finditer(source.text, _skip_header(source)):
        kind, text = str(match.lastgroup), match[0]
        if kind == "stray":
            fix = _FIX_FOR_STRAY.get(text, f"This {text} closes nothing. Remove it.")
            raise source.error(match.start(), f"syntax error. {fix}")
        if kind != "gap":
            yield Lexeme(text if kind == "mark" else kind, text, match.start())


def _content(lexeme: Lexeme) -> str:
    return _ESCAPES[lexeme.kind].sub(r"\1", lexeme.text[1:-1])


def _reference(lexeme: Lexeme) -> RuleName:
    grammar, _, rule = lexeme.text[1:-1].rpartition(".")
    return RuleName(grammar, rule, offset=lexeme.offset)


class _Parser(LexemeReader):
    def __init__(self, source: Source) -> None:
        self.bare_words: list[tuple[int, str]] = []  # with their offsets
        self.quoted_words: list[tuple[int, str]] = []
        super().__init__(source, _lexemes(source))

    def file(self) -> JsgfFile:
        name = ""
        if self.accept("grammar"):
            name = self.expect("word", "Name the grammar, as in: grammar orders;").text
            self.expect(";", "End the grammar's name with a semicolon.")
        imports = []
        rules: dict[str, Rule] = {}
        while self.next.kind != "end":
            if self.accept("import"):
                imports.append(self._import())
            else:
                self._define(rules)
        return JsgfFile(source=self._source, name=name, imports=tuple(imports), rules=rules)

    def _import(self) -> RuleName:
        fix = "Write import <grammar.rule>; or import <grammar.*>;"
        imported = _reference(self.expect("name", fix))
        if not imported.grammar:
            raise self._source.error(imported.offset, f"this import names no grammar. {fix}")
        self.expect(";", "End the import with a semicolon.")
        return imported

    def _define(self, rules: dict[str, Rule]) -> None:
        is_public = self.accept("public")
        head = self.expect("name", "A rule is written as <name> = some words | <other>;")
        name, offset = head.text[1:-1], head.offset
        if "." in name or name in (NULL, VOID):
            message = f"{head.text} cannot be defined. Choose another name, without dots."
            raise self._source.error(offset, message)
        if name in rules:
            message = f"{head.text} is defined more than once. Join the alternatives with |."
            raise self._source.error(offset, message)
        self.expect("=", "Put = after the name that is being defined.")
        rules[name] = Rule(self._alternatives(depth=0), is_public, offset)
        if self.next.kind in _CLOSING_BRACKETS.values():
            raise self.syntax_error("This bracket closes nothing. Remove it.")
        self.expect(";", f"End the rule {head.text} with a semicolon.")

    def _alternatives(self, depth: int) -> Choice:
        first = self.next
        weights: list[float | None] = []
        sequences: list[Series] = []
        while not sequences or self.accept("|"):
            if (self.next.kind == "weight") != (first.kind == "weight"):
                raise self.syntax_error("Give a weight to every alternative, or to none.")
            weights.append(self._weight())
            sequences.append(self._sequence(depth))
        try:
            return Choice(*zip(*with_log_weights(sequences, weights), strict=True))
        except NotationError as error:
            raise self._source.error(first.offset, str(error)) from None

    def _weight(self) -> float | None:
        if self.next.kind != "weight":
            return None
        lexeme = self.take()
        try:
            return read_weight(lexeme.text[1:-1])
        except NotationError as error:
            raise self._source.error(lexeme.offset, str(error)) from None

    def _sequence(self, depth: int) -> Series:
        items: list[Expansion] = []
        while self.next.kind in _ITEM_KINDS:
            items += self._with_operators(self._item(depth))
        if self.next.kind in ("*", "+", "tag"):
            raise self.syntax_error("Put a tag, or one * or +, after a word, a name or a bracket.")
        if self.next.kind == "weight":
            raise self.syntax_error("Put a weight only at the beginning of an alternative.")
        if not items:
            raise self.syntax_error("Something is missing here. For no words, write <NULL>.")
        return Series(tuple(items))

    def _with_operators(self, item: Expansion) -> list[Expansion]:
        items = [item, *self._tags()]
        if self.next.kind not in ("*", "+"):
            return items
        least = 0 if self.take().kind == "*" else 1
        return [Repeat(Series(tuple(items)), least, most=None), *self._tags()]

    def _tags(self) -> Iterator[Tag]:
        while self.next.kind == "tag":
            lexeme = self.take()
            yield Tag(_content(lexeme), lexeme.offset)

    def _item(self, depth: int) -> Expansion:
        lexeme = self.take()
        match lexeme.kind:
            case "word":
                self.bare_words.append((lexeme.offset, lexeme.text))
                return Token((lexeme.text,))
            case "quoted":
                self.quoted_words.append((lexeme.offset + 1, lexeme.text[1:-1]))
                return Token(tuple(_content(lexeme).split()))
            case "name":
                name = _reference(lexeme)
                return Special(name.rule) if name.rule in (NULL, VOID) else name
        if depth == MAX_BRACKET_DEPTH:
            raise self._source.error(lexeme.offset, NESTED_TOO_DEEPLY)
        alternatives = self._alternatives(depth + 1)
        closing = _CLOSING_BRACKETS[lexeme.kind]
        self.expect(closing, f"Close the open bracket with {closing}.")
        return Repeat(alternatives, least=0, most=1) if lexeme.kind == "[" else alternatives
