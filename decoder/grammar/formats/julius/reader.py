"""Lowering a Julius grammar to plain rules.

The search allows a pause before, between and after all words, so silence words are left out.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import attrs

from decoder.errors import GrammarError
from decoder.grammar.analysis import reachable
from decoder.grammar.builder import Parts, RuleBuilder, RuleSet
from decoder.grammar.formats.interface import GrammarFile
from decoder.grammar.formats.julius.files import NAME, read_pair, statements
from decoder.grammar.formats.julius.words import is_silence, read_categories
from decoder.grammar.notation import NotationError
from decoder.grammar.rules import START, Part, Shape, Transcription
from decoder.grammar.source import Source, suggestion, suggestion_or_choices

_Categories = Mapping[str, Sequence[Transcription]]
_Alternatives = Mapping[str, Sequence[Sequence[str]]]  # by the name of their rule


def read_julius(file: GrammarFile, start: str | None = None) -> RuleSet:
    """`file` is the `.grammar` or the `.voca`. By default, the first rule is the sentence."""
    rule_file, word_file = read_pair(file)
    categories = read_categories(word_file)
    rules = _read_rules(rule_file)
    _check_names(rule_file, word_file.name, rules, categories)
    try:
        return _Lowering(rules, categories, start or next(iter(rules))).run()
    except NotationError as error:
        raise GrammarError(f"{rule_file.name}: {error}") from None


def _read_rules(source: Source) -> _Alternatives:
    rules: dict[str, list[list[str]]] = {}
    for _, offset, text in statements(source):
        head, _, body = text.partition(":")
        name, symbols = head.strip(), body.split()
        if not symbols or not all(map(NAME.fullmatch, [name, *symbols])):
            message = (
                "this is not a rule. Write a name, a colon and one or more names, as in "
                "`S : NS_B FRUIT NS_E`, with a line for each alternative."
            )
            raise source.error(offset, message)
        rules.setdefault(name, []).append(symbols)
    if not rules:
        raise GrammarError(
            f"{source.name}: there are no rules. Write a rule on each line, as in: S : FRUIT"
        )
    return rules


def _check_names(
    source: Source, word_file: str, rules: _Alternatives, categories: _Categories
) -> None:
    for _, offset, text in statements(source):
        for found in NAME.finditer(text):
            name = found[0]
            if name in rules and name in categories:
                fault = (
                    f"{name} is both a rule and a category of {word_file}. "
                    "Give one of the two another name."
                )
            elif name in rules or categories.get(name):
                continue
            elif name in categories:
                fault = f"the category {name} has no words. List its words in {word_file}."
            else:
                fix = (
                    suggestion(name, [*rules, *categories])
                    or "Define it as a rule or as a category."
                )
                fault = f"{name} is neither a rule nor a category of {word_file}. {fix}"
            raise source.error(offset + found.start(), fault)


class _Lowering:
    def __init__(self, rules: _Alternatives, categories: _Categories, start: str) -> None:
        if start not in rules:
            fix = suggestion_or_choices(start, rules)
            raise NotationError(f"there is no rule {start} to start from. {fix}")
        self._rules = rules
        self._start = start
        self._builder = RuleBuilder()
        self._spoken: dict[str, list[Transcription]] = {}
        self._may_be_silent: set[str] = set()
        for name, entries in categories.items():
            for entry in entries:
                if is_silence(entry):
                    self._may_be_silent.add(name)
                else:
                    self._spoken.setdefault(name, []).append(entry)
        self._audible = self._leading_to_speech()

    def run(self) -> RuleSet:
        if self._start not in self._audible:
            raise NotationError(
                f"{self._start} has no words but silence. "
                "Add words that are spoken to its categories."
            )
        used = reachable([self._start], self._names_in)
        for name in self._rules:
            if name in used and name in self._audible:
                self._add_rule(name)
        transcriptions = []
        for name, entries in self._spoken.items():
            if name in used:
                self._builder.add_category(self._symbol(name), [(each.word,) for each in entries])
                transcriptions += entries

        unused = (name for name in [*self._rules, *self._spoken] if name not in used)
        rule_set = self._builder.build(unused)
        if not rule_set.rules:
            raise NotationError(
                f"{self._start} has no finite sentence: every alternative leads to a rule that "
                "contains itself. Give that rule an alternative that does not."
            )
        token_types = {self._symbol(name): name for name in self._spoken}
        return attrs.evolve(rule_set, token_types=token_types, transcriptions=tuple(transcriptions))

    def _names_in(self, rule: str) -> list[str]:
        return [name for alternative in self._rules.get(rule, ()) for name in alternative]

    def _leading_to_speech(self) -> set[str]:
        users = defaultdict(list)
        for rule in self._rules:
            for name in self._names_in(rule):
                users[name].append(rule)
        return reachable(self._spoken, users.__getitem__)

    def _add_rule(self, name: str) -> None:
        # Without their pauses, alternatives may be equal, and `L : L NOISE` says nothing.
        for parts in dict.fromkeys(map(self._parts, self._rules[name])):
            if [part.slot for part in parts] != [name]:
                self._builder.add_rule(self._symbol(name), parts, Shape(label=name))

    def _parts(self, alternative: Sequence[str]) -> Parts:
        parts: list[Part] = []
        for name in alternative:
            if name in self._audible:
                part = Part(self._symbol(name), kept=name in self._spoken, slot=name)
                parts += self._builder.optional((part,)) if name in self._may_be_silent else [part]
        return tuple(parts)

    def _symbol(self, name: str) -> str:
        """The sentence takes the symbol `start`, so anything else of that name gives way."""
        if name == self._start:
            return START
        return f"({START})" if name == START else name
