"""Lowering templates to plain rules: one for each bundle of edges of their joint automaton."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import attrs

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleBuilder, RuleSet
from decoder.grammar.formats.hassil.automaton import Automata, Category, State, TooLargeError
from decoder.grammar.formats.hassil.lists import Lists, UnusableError
from decoder.grammar.formats.hassil.meaning import Recogniser
from decoder.grammar.formats.hassil.names import AREA, FLOOR, TRIGGER
from decoder.grammar.formats.hassil.templates import Block, Templates
from decoder.grammar.formats.hassil.words import TemplateReader, TooManySpellingsError
from decoder.grammar.rules import START, Part
from decoder.grammar.source import suggestion_or_choices
from decoder.languages.en.record import ENGLISH
from decoder.languages.record import HumanLanguage
from decoder.languages.registry import language_named
from decoder.languages.text import Folding, only_letters
from decoder.limits import MAX_JOINED_SPELLINGS
from decoder.support.garbage import collection_paused

_SIGNS = re.compile(r"[\W_]+|\d+/\d+")
_UNCOMMON = -4.0  # the log weight of all other phrasings, where some are known to be common


@collection_paused()
def lower(templates: Templates, common: Templates | None, intent: str | None) -> RuleSet:
    _check_intent(templates, intent)
    lists, automata = Lists(templates), Automata()
    try:
        states = _read_blocks(templates, intent, lists, automata)
        whole = favoured = automata.union(states.values())
        if common is not None:
            added = (state for block, state in states.items() if block.is_addition)
            usual = _read_blocks(common, intent, lists, automata).values()
            favoured = automata.intersection(automata.union([*usual, *added]), whole)
    except (TooLargeError, RecursionError):
        raise GrammarError(
            f"{templates.name}: the templates combine in too many ways. "
            "Use fewer permutations, and fewer options inside one word."
        ) from None
    for document in dict.fromkeys(block.document for block in templates.blocks):
        document.sum_up()
    if whole is None:
        raise GrammarError(f"{templates.name}: there are no sentences that can be used.")

    names = [*(kind.category for kind in lists.kinds), AREA, FLOOR, TRIGGER, *lists.suffixed]
    builder = RuleBuilder()
    for name in dict.fromkeys([*names, *lists.wildcards]):
        builder.declare_category(name)
    for name, phrases in lists.phrases.items():
        builder.add_category(name, phrases)
    roots = {whole: _UNCOMMON} | {favoured or whole: 0.0}
    builder.add_rule(START, (Part(TRIGGER),))
    _add_rules(builder, roots, language_named(templates.language))
    return attrs.evolve(
        builder.build(),
        interpret=Recogniser(attrs.evolve(templates, blocks=list(states))),
        language=templates.language,
        skip_words=tuple(templates.skip_words),
        may_stay_empty=frozenset([*names, *lists.wildcards]),
        suffixed=lists.suffixed,
        free_text=tuple(lists.wildcards),
    )


def _check_intent(templates: Templates, intent: str | None) -> None:
    intents = sorted({block.intent for block in templates.blocks})
    if intent is not None and intent not in intents:
        fix = suggestion_or_choices(intent, intents)
        raise GrammarError(f"{templates.name}: there is no intent {intent} to start from. {fix}")


def _read_blocks(
    templates: Templates, intent: str | None, lists: Lists, automata: Automata
) -> dict[Block, State | None]:
    """Each block without the templates that cannot be used, and its sentences."""
    states = {}
    for block in templates.blocks:
        if intent in (None, block.intent):
            usable = dict(_usable(block, TemplateReader(block.data, templates, lists, automata)))
            data = dataclasses.replace(block.data, sentence_texts=list(usable))
            states[attrs.evolve(block, data=data)] = automata.union(usable.values())
    return states


def _usable(block: Block, reader: TemplateReader) -> Iterator[tuple[str, State]]:
    for text in block.data.sentence_texts:
        try:
            yield text, reader.read(text)
        except UnusableError as error:
            block.document.leave_out(text, str(error))
        except TooManySpellingsError:
            raise block.document.error(
                text,
                f"a template joins its options into over {MAX_JOINED_SPELLINGS:,} different words. "
                "Put spaces between them. A language that is written without spaces needs "
                "ignore_whitespace among its settings.",
            ) from None


def _add_rules(builder: RuleBuilder, roots: Mapping[State, float], language: HumanLanguage) -> None:
    """Each root has its log weight."""
    states = list(roots)
    symbols = {state: f"(state {number})" for number, state in enumerate(states)}
    for root, log_weight in roots.items():
        builder.add_rule(START, (Part(symbols[root]),), log_weight=log_weight)
    for state in states:
        if state.is_final:
            builder.add_rule(symbols[state], ())
        words_before: dict[State, list[str]] = defaultdict(list)
        for label, target in state.edges.items():
            if target not in symbols:
                symbols[target] = f"(state {len(symbols)})"
                states.append(target)
            if isinstance(label, Category):
                builder.add_rule(symbols[state], (Part(label.name), Part(symbols[target])))
            else:
                words_before[target].append(label)
        for target, words in words_before.items():
            if spoken := _distinct_in_speech(words, language):
                builder.add_rule(symbols[state], (*builder.any_word(spoken), Part(symbols[target])))


def _distinct_in_speech(words: Sequence[str], language: HumanLanguage) -> tuple[str, ...]:
    """Templates also serve typed text, so they list "what's" beside "whats", and "%" too."""
    says_signs = language is ENGLISH
    spellings: dict[str, str] = {}
    for word in sorted(words, key=lambda word: (word.startswith("-"), word.isascii(), word)):
        if not _SIGNS.fullmatch(word) and (says_signs or not re.search(r"[\d%°]", word)):
            spellings.setdefault(_letters(word, language.folding), word)
    return tuple(sorted(spellings.values() or (words if says_signs else ())))


def _letters(word: str, folding: Folding) -> str:
    """An accent at the end is heard, as in "ferme" and "fermé"."""
    return folding.letters(word[:-2]) + only_letters(word[-2:])
