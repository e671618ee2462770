"""Lowering a lark grammar to plain rules over words, which build the trees that lark builds."""

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

import attrs

from decoder.errors import GrammarError
from decoder.grammar.builder import Parts, RuleBuilder, RuleSet
from decoder.grammar.formats.lark.errors import error_at, warn_of_marks_in_strings
from decoder.grammar.formats.lark.loader import load_notation
from decoder.grammar.notation import (
    Choice,
    Definition,
    Expression,
    Maybe,
    Name,
    Notation,
    NotationError,
    Pattern,
    Repeat,
    Series,
    Text,
    Use,
)
from decoder.grammar.phrases import as_long_code, list_phrases
from decoder.grammar.rules import START, Part, Shape
from decoder.grammar.source import Source, suggestion_or_choices
from decoder.grammar.weights import with_log_weights
from decoder.languages.library import Converter
from decoder.limits import MAX_REPEAT_COUNT, MAX_TEMPLATE_USES

# From this count on, lark hides a repeat in helper rules, which get no placeholders.
_LARK_REPEAT_THRESHOLD = 50
_DISPLACED_START = "(start)"


def read_lark(source: Source, start: str | None = None) -> RuleSet:
    """The rules that `start` leads to. Like lark, this does not look into unused ones."""
    start = start or START
    try:
        notation, sources = load_notation(source)
        for each in sources:
            warn_of_marks_in_strings(each)
        try:
            return _Lowering(notation, RuleBuilder(), start).run()
        except NotationError as error:
            raise error_at(sources, error.written or start, str(error)) from None
    except RecursionError:
        message = "brackets or templates are nested too deeply. Give the inner parts names."
        raise GrammarError(f"{source.name}: {message}") from None


def add_lark_rules(
    source: Source, builder: RuleBuilder, rule_of_symbol: Mapping[str, str]
) -> Mapping[str, Converter]:
    """Let symbols of another format stand for rules of `source`, and give their converters."""
    notation, _ = load_notation(source)
    _Lowering(notation, builder, start=None).define(rule_of_symbol)
    return notation.converters


class _Scope(NamedTuple):
    """The rule being lowered, with the values of its parameters if it is a template."""

    name: str
    definition: Definition
    arguments: dict[str, Expression]


class _Lowering:
    def __init__(self, notation: Notation, builder: RuleBuilder, start: str | None) -> None:
        self._notation = notation
        self._builder = builder
        self._start = start
        self._pending: deque[tuple[str, _Scope]] = deque()
        self._named: set[str] = set()  # the rules and terminals met so far
        self._template_symbols: dict[Use, str] = {}
        self._token_types = _terminals_by_content(notation)
        self._taken_types = {*notation.terminals, *notation.declared}
        self._unnamed_types = 0

    def run(self) -> RuleSet:
        assert self._start is not None
        self._check_start(self._start)
        self._check_ignored()
        for name in self._notation.declared:
            self._builder.declare_category(name)
        self._rule(self._start)
        self._add_pending()
        # Lark puts "__" in the names of the rules that an import brings along.
        written = (name for name in self._notation.rules if "__" not in name)
        used = self._named | {use.template for use in self._template_symbols}
        rule_set = self._builder.build(unused=(name for name in written if name not in used))
        if not rule_set.rules:
            raise NotationError(
                f"{self._start} has no finite sentence: every alternative leads to a rule that "
                "contains itself. Give that rule an alternative that does not, or put ? after "
                "its use."
            )
        notation = self._notation
        return attrs.evolve(rule_set, converters=notation.converters, language=notation.language)

    def define(self, rule_of_symbol: Mapping[str, str]) -> None:
        for symbol, name in rule_of_symbol.items():
            self._builder.add_rule(symbol, self._value(Name(name), keeps_tokens=False))
        self._add_pending()

    def _check_start(self, start: str) -> None:
        names = [name for name in self._notation.rules if "__" not in name]
        if start not in self._notation.rules and start == START:
            example = names[0] if names else '"hello"'
            message = f"there is no start rule. Add one, such as: start: {example}"
            raise NotationError(message, example)
        if start not in self._notation.rules:
            fix = suggestion_or_choices(start, names)
            raise NotationError(f"there is no rule {start} to start from. {fix}")
        if start.startswith("_"):
            raise NotationError(
                f"{start} leaves no node to be the root of a tree. "
                "Remove the underscore from the beginning of its name."
            )

    def _check_ignored(self) -> None:
        """Nobody says white space or comments, but ignoring words would change the language."""
        for name in self._notation.ignored:
            try:
                phrases = list_phrases(self._notation.terminals.get(name, Series(())), name)
            except NotationError:
                continue
            if any(word.isalpha() for phrase in phrases for word in phrase):
                message = 'words cannot be ignored. Make them optional in the rules: "please"?'
                raise NotationError(message, "%ignore")

    def _add_pending(self) -> None:
        while self._pending:
            symbol, scope = self._pending.popleft()
            try:
                self._add_alternatives(symbol, scope)
            except NotationError as error:
                raise NotationError(str(error), error.written or scope.name) from None

    def _add_alternatives(self, symbol: str, scope: _Scope) -> None:
        definition = scope.definition
        is_hidden = scope.name.startswith("_")
        for series, log_weight in _weighted(definition.body):
            if series.alias and is_hidden:
                message = (
                    f"{scope.name} leaves no node for an alias to name. "
                    "Remove the underscore from the beginning of its name."
                )
                raise NotationError(message, scope.name)
            shape = Shape(
                label=None if is_hidden else series.alias or definition.label,
                is_alias=series.alias is not None,
                collapses=definition.collapses and series.alias is None,
                priority=definition.priority,
            )
            self._builder.add_rule(symbol, self._lower(series, scope), shape, log_weight)

    def _lower(self, expression: Expression, scope: _Scope) -> Parts:
        match expression:
            case Series(items):
                return tuple(part for item in items for part in self._lower(item, scope))
            case Choice():
                weighted = _weighted(expression)
                lowered = [(self._lower(series, scope), weight) for series, weight in weighted]
                return self._builder.choice(lowered)
            case Maybe(item):
                return self._builder.optional(self._lower(item, scope), self._width(item, scope))
            case Repeat():
                return self._repeat(expression, scope)
        value = _bind(expression, scope)
        if isinstance(value, Pattern) and (code := as_long_code(value)):
            return self._lower(code, scope)
        return self._value(value, scope.definition.keeps_tokens)

    def _repeat(self, repeat: Repeat, scope: _Scope) -> Parts:
        parts = self._lower(repeat.item, scope)
        if repeat.most is None:
            parts = self._builder.one_or_more(parts)
            return parts if repeat.least else self._builder.optional(parts)
        if repeat.most > MAX_REPEAT_COUNT:
            message = (
                f"a count cannot be above {MAX_REPEAT_COUNT:,}. "
                "Use + to allow any number of repeats."
            )
            raise NotationError(message, str(repeat.most))
        if (repeat.least, repeat.most) == (0, 1):
            return self._builder.optional(parts)
        return self._builder.repeat(parts, repeat.least, repeat.most)

    def _value(self, value: Expression, keeps_tokens: bool) -> Parts:
        match value:
            case Text(text, kept):
                token_type = self._token_type(Text(text))
                is_kept = kept or keeps_tokens
                return self._builder.literal(tuple(text.split()), token_type if is_kept else None)
            case Pattern():
                name = self._token_type(value)
                self._category(name, value, "this pattern", value.written)
                return (Part(name, kept=True),)
            case Use():
                return (Part(self._template(value), slot=_slot(value.template)),)
            case Name(name) if name in self._notation.rules:
                self._rule(name)
                return (Part(self._symbol(name), slot=_slot(name)),)
        assert isinstance(value, Name)
        name = value.name
        if name in self._notation.terminals:
            self._category(name, self._notation.terminals[name], name, name)
        return (Part(name, kept=keeps_tokens or not name.startswith("_"), slot=_slot(name)),)

    def _rule(self, name: str) -> None:
        definition = self._notation.rules[name]
        if definition.parameters:
            raise NotationError(f"{name} is a template. Give it arguments: {name}{{...}}.", name)
        if name not in self._named:
            self._named.add(name)
            self._pending.append((self._symbol(name), _Scope(name, definition, {})))

    def _symbol(self, rule: str) -> str:
        """The chosen rule takes the symbol `start`, and a rule of that name makes way."""
        if rule == self._start:
            return START
        return _DISPLACED_START if rule == START else rule

    def _template(self, use: Use) -> str:
        name = use.template
        if use not in self._template_symbols:
            definition = self._notation.rules.get(name)
            if definition is None or len(definition.parameters) != len(use.arguments):
                raise NotationError(
                    f"{name} is not a template for these arguments. "
                    "Check its name, and how many arguments its definition takes.",
                    name,
                )
            if len(self._template_symbols) >= MAX_TEMPLATE_USES:
                message = (
                    f"templates are used in more than {MAX_TEMPLATE_USES:,} ways. "
                    f"Check that {name} does not use itself with ever longer arguments."
                )
                raise NotationError(message, name)
            symbol = self._template_symbols[use] = f"{name}{{{len(self._template_symbols)}}}"
            arguments = dict(zip(definition.parameters, use.arguments, strict=True))
            self._pending.append((symbol, _Scope(name, definition, arguments)))
        return self._template_symbols[use]

    def _category(self, name: str, content: Expression, subject: str, written: str) -> None:
        if name in self._named:
            return
        self._named.add(name)
        try:
            phrases = list_phrases(content, subject)
        except NotationError as error:
            # A terminal is easier to find than its pattern, which may lie in lark's library.
            raise NotationError(str(error), written) from None
        if () in phrases:
            message = (
                f"{subject} can match no words at all. Put ? after its use instead; "
                "the gaps between words need no terminal."
            )
            raise NotationError(message, written)
        self._builder.add_category(name, phrases)

    def _token_type(self, value: Text | Pattern) -> str:
        """The name of an equal terminal, else the word in capitals, else a numbered name."""
        if value not in self._token_types:
            name = value.text.upper() if isinstance(value, Text) else ""
            if not name.isidentifier() or name in self._taken_types:
                name = f"__ANON_{self._unnamed_types}"
                self._unnamed_types += 1
            self._taken_types.add(name)
            self._token_types[value] = name
        return self._token_types[value]

    def _width(self, expression: Expression, scope: _Scope) -> int:
        """The number of placeholders that lark leaves for an absent `[expression]`."""
        match expression:
            case Series(items):
                return sum(self._width(item, scope) for item in items)
            case Choice(alternatives):
                return max(self._width(item, scope) for item in alternatives)
            case Maybe(item):
                return self._width(item, scope)
            case Repeat(item, _, most):
                is_hidden = most is None or most >= _LARK_REPEAT_THRESHOLD
                return 0 if is_hidden else (most or 0) * self._width(item, scope)
        parts = self._lower(expression, scope)
        starts = (START, _DISPLACED_START)
        return sum(part.kept or part.slot is not None or part.symbol in starts for part in parts)


def _weighted(choice: Choice) -> list[tuple[Series, float]]:
    return with_log_weights(choice.alternatives, [each.weight for each in choice.alternatives])


def _bind(value: Expression, scope: _Scope) -> Expression:
    """A value with the parameters of the enclosing template replaced by its arguments."""
    match value:
        case Name(name):
            return scope.arguments.get(name, value)
        case Text() if scope.definition.keeps_tokens:
            return attrs.evolve(value, kept=True)
        case Use(template, arguments):
            passed = scope.arguments.get(template)
            name = passed.name if isinstance(passed, Name) else template
            return Use(name, tuple(_bind(argument, scope) for argument in arguments))
    return value


def _slot(name: str) -> str | None:
    return None if name == START or name.startswith("_") else name


def _terminals_by_content(notation: Notation) -> dict[Text | Pattern, str]:
    """The terminals that are just one string or pattern."""
    names: dict[Text | Pattern, str] = {}
    for name, body in notation.terminals.items():
        match body:
            case Choice((Series((Text() | Pattern() as content,)),)):
                names[content] = name
    return names
