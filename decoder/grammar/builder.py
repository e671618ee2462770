"""What the reader of any format uses to lower its notation to plain rules.

Each group, option and repeat becomes a helper rule that leaves no node in the tree. The
rules therefore grow with the text of the grammar, not with its combinations.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs

from decoder.grammar.analysis import endless_symbols, useful_rules
from decoder.grammar.folding import fold_literals
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import (
    WEIGHT_UNIT,
    Part,
    Rule,
    Shape,
    TagsByPhrase,
    Transcription,
    Words,
    is_helper,
    literal_phrase,
    literal_symbol,
)
from decoder.grammar.table import Table
from decoder.grammar.tree import Parse
from decoder.grammar.wordset import WordSet, build_trie
from decoder.languages.library import Converter
from decoder.limits import MAX_SEQUENCE_LENGTH

Parts = tuple[Part, ...]

# A format's last word on a sentence, given its words, its parse by the rules if it has one, and
# the declared categories as they are filled.
Interpreter = Callable[[Sequence[str], Parse | None, Mapping[str, WordSet]], Parse | None]

_NO_NODE = Shape()


@attrs.frozen(eq=False)
class RuleSet:
    """All of a grammar that stays the same when its declared categories are filled."""

    rules: tuple[Rule, ...]  # none if there is no finite sentence
    categories: Mapping[str, WordSet]  # all but the declared ones
    declared: tuple[str, ...]
    token_types: Mapping[str, str]  # by the symbol of a category or a literal
    tags: Mapping[str, TagsByPhrase]  # by category, for those that are tagged lists
    converters: Mapping[str, Converter] = attrs.field(factory=dict, kw_only=True)  # by slot
    unused: tuple[str, ...] = attrs.field(default=(), kw_only=True)  # names of the author's rules
    endless: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    transcriptions: tuple[Transcription, ...] = attrs.field(default=(), kw_only=True)
    every_rule_is_a_slot: bool = attrs.field(default=False, kw_only=True)  # wanted or not
    is_keyword_list: bool = attrs.field(default=False, kw_only=True)  # and so meant for spotting
    interpret: Interpreter | None = attrs.field(default=None, kw_only=True)
    language: str | None = attrs.field(default=None, kw_only=True)  # a code such as en or fr-CA
    why_inaudible: str | None = attrs.field(default=None, kw_only=True)  # if it is only for text
    skip_words: tuple[str, ...] = attrs.field(default=(), kw_only=True)  # besides the usual ones
    # Of the declared categories: those that need no filling, and those that take any speech.
    may_stay_empty: frozenset[str] = attrs.field(default=frozenset(), kw_only=True)
    free_text: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    # Declared categories that are filled along with another: that one, and a suffix.
    suffixed: Mapping[str, tuple[str, str]] = attrs.field(factory=dict, kw_only=True)
    _tables: dict[frozenset[str], Table] = attrs.field(factory=dict, init=False)

    def table(self, filled: frozenset[str]) -> Table:
        """The table that leaves out the paths through declared categories not in `filled`."""
        if filled not in self._tables:
            self._tables[filled] = Table(self.rules, {*self.categories, *filled})
        return self._tables[filled]


class RuleBuilder:
    """Collects rules and categories. A sentence is whatever the symbol `start` derives."""

    def __init__(self) -> None:
        self._rules: list[Rule] = []
        self._phrases: dict[str, Sequence[Words]] = {}
        self._declared: list[str] = []
        self._token_types: dict[str, str] = {}
        self._tags: dict[str, TagsByPhrase] = {}
        self._helpers: dict[object, Part] = {}

    def add_rule(
        self, name: str, parts: Parts, shape: Shape = _NO_NODE, log_weight: float = 0.0
    ) -> None:
        """Add an alternative to `name`. Its weight is a log probability, so at most zero."""
        assert log_weight <= 0, "a cycle of rules would gain weight for ever"
        if len(parts) > MAX_SEQUENCE_LENGTH:
            raise NotationError(
                f"an alternative has more than {MAX_SEQUENCE_LENGTH:,} items in a row. "
                "Check for missing bars, or give parts of it names."
            )
        self._rules.append(
            Rule(name=name, parts=parts, shape=shape, weight=round(log_weight / WEIGHT_UNIT))
        )

    def add_category(self, name: str, phrases: Sequence[Words]) -> None:
        self._phrases[name] = phrases
        self._token_types[name] = name

    def declare_category(self, name: str) -> None:
        self._declared.append(name)
        self._token_types[name] = name

    def literal(self, phrase: Words, token_type: str | None = None) -> Parts:
        """A phrase that is written in a rule. With a token type, they appear in the tree."""
        if not phrase:
            return ()
        symbol = literal_symbol(phrase)
        if token_type is not None:
            self._token_types[symbol] = token_type
        return (Part(symbol, kept=token_type is not None),)

    def tag(self, text: str) -> Parts:
        """A symbol that covers no words, and reports `text` when a sentence passes it."""
        helper, is_new = self._helper("tag", text)
        if is_new:
            self.add_rule(helper.symbol, (), Shape(tag=text))
        return (helper,)

    def tagged_list(self, tags: TagsByPhrase) -> Parts:
        """A choice among phrases, each of which reports its own tags."""
        helper, is_new = self._helper("list", *tags.items())
        if is_new:
            self.add_category(helper.symbol, list(tags))
            self._tags[helper.symbol] = tags
        return (helper,)

    def any_word(self, words: Words) -> Parts:
        """One of some words, which leaves no token in the tree."""
        helper, is_new = self._helper("words", words)
        if is_new:
            self.add_category(helper.symbol, [(word,) for word in words])
        return (helper,)

    def choice(self, alternatives: Sequence[tuple[Parts, float]]) -> Parts:
        """One of some alternatives, each with a log weight. The heaviest has zero."""
        if len(alternatives) == 1:
            return alternatives[0][0]
        helper, is_new = self._helper("choice", *alternatives)
        if is_new:
            for parts, log_weight in alternatives:
                self.add_rule(helper.symbol, parts, log_weight=log_weight)
        return (helper,)

    def optional(self, parts: Parts, placeholders: int = 0) -> Parts:
        helper, is_new = self._helper("optional", parts, placeholders)
        if is_new:
            self.add_rule(helper.symbol, parts)
            self.add_rule(helper.symbol, (), Shape(placeholders=placeholders))
        return (helper,)

    def one_or_more(self, parts: Parts, log_weight: float = 0.0) -> Parts:
        """The weight counts for each time."""
        helper, is_new = self._helper("repeat", parts, log_weight)
        if is_new:
            self.add_rule(helper.symbol, parts, log_weight=log_weight)
            self.add_rule(helper.symbol, (helper, *parts), log_weight=log_weight)
        return (helper,)

    def repeat(
        self, parts: Parts, least: int, most: int, log_weights: tuple[float, float] = (0.0, 0.0)
    ) -> Parts:
        """The weights are those of going on and of stopping, where there is a choice."""
        if len(parts) > 1:
            # One symbol for the whole, or nested repeats would multiply their lengths.
            helper, is_new = self._helper("sequence", parts)
            if is_new:
                self.add_rule(helper.symbol, parts)
            parts = (helper,)
        # Nested as (x (x x?)?)?, each count has just one derivation.
        extra: Parts = ()
        for _ in range(most - least):
            extra = self.choice(list(zip((parts + extra, ()), log_weights, strict=True)))
        return parts * least + extra

    def build(self, unused: Iterable[str] = ()) -> RuleSet:
        """`unused` names the rules that the reader left out because nothing leads to them."""
        symbols = {part.symbol for rule in self._rules for part in rule.parts}
        sayable = {*self._phrases, *self._declared, *filter(literal_phrase, symbols)}
        rules, phrases = fold_literals(useful_rules(self._rules, sayable))

        used = {part.symbol for rule in rules for part in rule.parts}
        categories = {
            name: build_trie(name, entries)
            for name, entries in {**phrases, **self._phrases}.items()
            if name in used
        }
        return RuleSet(
            rules=tuple(rules),
            categories=categories,
            declared=tuple(self._declared),
            token_types=self._token_types,
            tags=self._tags,
            unused=tuple(unused),
            endless=tuple(name for name in endless_symbols(self._rules) if not is_helper(name)),
        )

    def _helper(self, *content: object) -> tuple[Part, bool]:
        """The symbol for this content, and whether it is new. Sharing lets states merge."""
        is_new = content not in self._helpers
        if is_new:
            self._helpers[content] = Part(f"({content[0]} {len(self._helpers)})")
        return self._helpers[content], is_new
