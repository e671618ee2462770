"""Lowering a finite-state grammar to plain rules, with a symbol for each state."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

from decoder.errors import GrammarError
from decoder.grammar.builder import RuleBuilder, RuleSet
from decoder.grammar.formats.sentences import refuse_start
from decoder.grammar.rules import START, Part, Shape
from decoder.grammar.source import Source

# In the order in which they must come, with their short forms.
_HEADER = {"NUM_STATES": "N", "START_STATE": "S", "FINAL_STATE": "F"}
_TRANSITION = ("TRANSITION", "T")
_FILLER = re.compile(r"<.+>|\[.+\]|\+\+.+\+\+")  # the search allows pauses and noises anyway
_ALTERNATE = re.compile(r"(?<=.)\(\d+\)$")


class _Line(NamedTuple):
    offset: int
    fields: list[str]


class _Transition(NamedTuple):
    origin: int
    target: int
    log_probability: float
    word: str  # empty for a null transition


def read_fsg(source: Source, start: str | None = None) -> RuleSet:
    refuse_start(source, start)
    lines = _body(source)
    count, first, final = (_header_number(source, lines, name) for name in _HEADER)
    if max(first, final) >= count:
        raise source.error(0, f"START_STATE and FINAL_STATE must be below NUM_STATES, {count}.")
    transitions = [_transition(source, line, count) for line in lines[len(_HEADER) :]]
    rule_set = _lower(transitions, first, final)
    if not rule_set.categories:
        raise GrammarError(
            f"{source.name}: no words lead from state {first} to state {final}. "
            "Check the transitions."
        )
    return rule_set


def _body(source: Source) -> list[_Line]:
    lines = [_Line(offset, text.split()) for offset, text in source.lines()]
    keywords = [line.fields[0] for line in lines]
    if "FSG_BEGIN" not in keywords:
        raise source.error(0, "a finite-state grammar begins with a line FSG_BEGIN.")
    first = keywords.index("FSG_BEGIN") + 1
    if "FSG_END" not in keywords[first:]:
        raise source.error(lines[-1].offset, "the file ends early. Copy it again, or add FSG_END.")
    return lines[first : keywords.index("FSG_END", first)]


def _header_number(source: Source, lines: list[_Line], name: str) -> int:
    place = list(_HEADER).index(name)
    offset, fields = lines[place] if place < len(lines) else (0, [""])
    if fields[0] not in (name, _HEADER[name]) or len(fields) < 2 or not _is_count(fields[1]):
        raise source.error(offset, f"{name} and a number belong here, as in {name} 2.")
    return int(fields[1])


def _transition(source: Source, line: _Line, count: int) -> _Transition:
    keyword, *fields = line.fields
    if keyword not in _TRANSITION or len(fields) < 3 or not all(map(_is_count, fields[:2])):
        raise source.error(line.offset, "write TRANSITION FROM TO PROBABILITY WORD, or no word.")
    origin, target = map(int, fields[:2])
    if max(origin, target) >= count:
        raise source.error(line.offset, f"a state must be below NUM_STATES, which is {count}.")
    try:
        log_probability = math.log(float(fields[2]))
    except ValueError:
        log_probability = math.nan
    if not log_probability <= 0:
        raise source.error(line.offset, "a probability must be above 0, and at most 1.")
    word, *others = [*fields[3:], "#"]
    if others and not others[0].startswith("#"):
        raise source.error(line.offset, "a transition has one word. Add a state for each other.")
    is_null = word.startswith("#") or _FILLER.fullmatch(word)
    return _Transition(origin, target, log_probability, "" if is_null else _ALTERNATE.sub("", word))


def _is_count(field: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,9}", field))


def _lower(transitions: list[_Transition], first: int, final: int) -> RuleSet:
    """Each probability counts against the likeliest way out of its state."""
    likeliest: dict[int, float] = defaultdict(lambda: -math.inf)
    bundles: dict[_Transition, list[str]] = defaultdict(list)
    for each in transitions:
        likeliest[each.origin] = max(likeliest[each.origin], each.log_probability)
        bundles[each._replace(word="any" if each.word else "")].append(each.word)

    builder = RuleBuilder()
    builder.add_rule(START, (_state(first),), Shape(label=START))
    builder.add_rule(_state(final).symbol, ())
    for (origin, target, log_probability, has_words), words in bundles.items():
        said = builder.any_word(tuple(words)) if has_words else ()
        log_weight = log_probability - likeliest[origin]
        builder.add_rule(_state(origin).symbol, (*said, _state(target)), log_weight=log_weight)
    return builder.build()


def _state(number: int) -> Part:
    return Part(f"(state {number})")
