"""The ABNF form."""

import re
from collections.abc import Iterator

from decoder.grammar.formats.expansions import Choice, Expansion, Repeat, Rule, Series, Special, Tag
from decoder.grammar.formats.lexemes import Lexeme, LexemeReader
from decoder.grammar.formats.srgs.syntax import SPECIAL_RULES, Document, Uri, log_odds
from decoder.grammar.source import NESTED_TOO_DEEPLY, Source
from decoder.limits import MAX_BRACKET_DEPTH

MEDIA_TYPE = "application/srgs"

_HEADER = re.compile(r"#ABNF 1\.0( [\w.:-]+)?;[ \t]*\r?\n")
_COMMON = r"""
      (?P<gap>    \s+ | //[^\n]* | /\*.*?\*/ )
    | (?P<quoted> "[^"]*" )
    | (?P<tag>    \{!\{.*?\}!\} | \{(?!!\{)[^}]*\} )
    | (?P<uri>    \$<[^<>]*> )
    | (?P<name>   \$[\w.:-]+ )
    | (?P<angled> <[^<>]*> )
    | (?P<weight> /(?!\*)[^/\n]*/ )
    | (?P<mark>   [;=|()\[\]!~] )
    | (?P<word>   [^\s;=|*+?<>()\[\]{}/"!~$]+ )
    | (?P<stray>  /\* | . )
"""
_IN_RULES = re.compile(_COMMON, re.VERBOSE | re.DOTALL)
_IN_HEADER = re.compile(r"(?P<string> '[^']*' ) |" + _COMMON, re.VERBOSE | re.DOTALL)
_FIX_FOR_STRAY = {
    **dict.fromkeys("*+?", "Write a repeat as <0->, <1-> or <0-1>, and a key in quotes."),
    "/*": "Close this comment with */.",
    '"': "Close this token with a double quote.",
    "{": "Close this tag with }, or with }!} if it began with {!{.",
    "}": "A tag that holds a } must be written as {!{ ... }!}.",
}
_CLOSING_BRACKETS = {"(": ")", "[": "]"}
_ITEM_KINDS = frozenset(["word", "quoted", "tag", "uri", "name", *_CLOSING_BRACKETS])
_VALUE_KINDS = {"language": "word", "mode": "word", "root": "name"}
_VALUE_KINDS |= {"base": "angled", "tag-format": "angled"}


def read_abnf(source: Source) -> Document:
    header = _HEADER.match(source.text)
    if header is None:
        message = "the first line must be just #ABNF 1.0; or, for example, #ABNF 1.0 UTF-8;"
        raise source.error(0, message)
    return _Parser(source, header.end()).document()


def _lexemes(source: Source, offset: int) -> Iterator[Lexeme]:
    """Single quotes make a string only before the first rule, since words may begin with one."""
    pattern = _IN_HEADER
    while match := pattern.match(source.text, offset):
        kind, text = str(match.lastgroup), match[0]
        if kind == "stray":
            fix = _FIX_FOR_STRAY.get(text, f"Remove this {text}, or put it in quotes.")
            raise source.error(offset, f"syntax error. {fix}")
        if kind != "gap":
            yield Lexeme(text if kind == "mark" else kind, text, offset)
        pattern = _IN_RULES if text == "=" else pattern
        offset = match.end()


class _Parser(LexemeReader):
    def __init__(self, source: Source, offset: int) -> None:
        super().__init__(source, _lexemes(source, offset))
        self._document = Document(source, MEDIA_TYPE)

    def document(self) -> Document:
        while self.next.kind not in ("name", "end") and self.next.text not in ("public", "private"):
            self._declaration(self.take())
            self.expect(";", "End the declaration with a semicolon.")
        while self.next.kind != "end":
            self._rule()
        return self._document.finish(header_offset=0)

    def _declaration(self, keyword: Lexeme) -> None:
        if keyword.kind == "tag":
            self._document.header_tags.append(_tag(keyword))
        elif keyword.text == "tag-format" and self.next.kind in ("string", "quoted"):
            self._document.tolerate("the tag-format has quotes in place of < and >", keyword.offset)
            self._document.declare(keyword.text, self._string(), keyword.offset)
        elif keyword.text in _VALUE_KINDS:
            fix = "Write language en-US; mode voice; root $rule; base <uri>; or tag-format <name>;"
            value = self.expect(_VALUE_KINDS[keyword.text], fix).text.strip("$<>")
            self._document.declare(keyword.text, value, keyword.offset)
        elif keyword.text == "lexicon":
            self.expect("angled", "Write lexicon <uri>;")
            self._media_type()
            self._document.ignore_lexicon(keyword.offset)
        elif keyword.text in ("meta", "http-equiv"):
            name = self._string()
            if not self.accept("is"):
                raise self.syntax_error(f"Write {keyword.text} 'name' is 'value';")
            self._document.meta[name] = self._string()
        else:
            message = f"{keyword.text} is no declaration. A rule is written as $name = words;"
            raise self._document.source.error(keyword.offset, message)

    def _string(self) -> str:
        if self.next.kind not in ("string", "quoted"):
            raise self.syntax_error("Put this in quotes.")
        return self.take().text[1:-1]

    def _media_type(self) -> str | None:
        if not self.accept("~"):
            return None
        return self.expect("angled", "Write a media type as ~<application/srgs>.").text[1:-1]

    def _rule(self) -> None:
        is_public = self.accept("public")
        if not is_public:
            self.accept("private")
        fix = "A rule is written as $name = words; and comes after all declarations."
        name = self.expect("name", fix)
        self.expect("=", "Put = after the name that is being defined.")
        self._document.add_rule(name.text[1:], Rule(self._choice(0), is_public, name.offset))
        self.expect(";", f"End the rule {name.text} with a semicolon, and check its brackets.")

    def _choice(self, depth: int) -> Expansion:
        alternatives: list[Expansion] = []
        weights = []
        while not alternatives or self.accept("|"):
            weight = self.take() if self.next.kind == "weight" else Lexeme("weight", "/1/", 0)
            weights.append(self._document.number(weight.text[1:-1], weight.offset))
            alternatives.append(self._series(depth))
        return Choice(tuple(alternatives), log_odds(weights))

    def _series(self, depth: int) -> Expansion:
        items = []
        while self.next.kind in _ITEM_KINDS:
            items.append(self._repeated(self._item(depth)))
        if not items:
            raise self.syntax_error("Something is missing here. For no words, write $NULL.")
        return Series(tuple(items))

    def _repeated(self, item: Expansion) -> Expansion:
        if self.next.kind != "angled":
            return item
        operator = self.take()
        counts, *rest = operator.text[1:-1].split("/")
        if rest and (len(rest) != 2 or rest[1].strip()):
            raise self._document.source.error(operator.offset, "write a repeat as <0-1 /0.5/>.")
        return self._document.repeat(item, counts, rest[0] if rest else None, operator.offset)

    def _item(self, depth: int) -> Expansion:
        kind, text, offset = lexeme = self.take()
        if kind == "tag":
            return self._document.tag(*_tag(lexeme))
        if kind == "uri":
            return Uri(text[2:-1], self._media_type(), offset=offset)
        if kind == "name":
            name = text[1:]
            return Special(name) if name in SPECIAL_RULES else Uri(f"#{name}", None, offset=offset)
        if kind in _CLOSING_BRACKETS:
            item = self._group(lexeme, depth)
        else:
            item = self._document.token(text.strip('"'), offset)
        if self.accept("!"):
            code = self.expect("word", "Write a language as in oui!fr.")
            self._document.attach_language(code.text, code.offset)
        return item

    def _group(self, opening: Lexeme, depth: int) -> Expansion:
        if depth == MAX_BRACKET_DEPTH:
            raise self._document.source.error(opening.offset, NESTED_TOO_DEEPLY)
        closing = _CLOSING_BRACKETS[opening.kind]
        inside = Series(()) if self.next.kind == closing == ")" else self._choice(depth + 1)
        self.expect(closing, f"Close the open bracket with {closing}.")
        return inside if closing == ")" else Repeat(inside, least=0, most=1)


def _tag(lexeme: Lexeme) -> Tag:
    width = len("{!{") if lexeme.text.startswith("{!{") else 1
    return Tag(lexeme.text[width:-width], lexeme.offset)
