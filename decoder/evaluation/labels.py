"""What the labels of a manifest mean for one grammar."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence

from decoder.audio.manifest import Entry
from decoder.evaluation.wording import normalise, readings
from decoder.grammar import Grammar, Parser, State, contents_of
from decoder.grammar.rules import WILDCARD, Words
from decoder.languages.record import HumanLanguage
from decoder.languages.registry import UNKNOWN, for_text

_LABELS_SHOWN = 5


class Labels:
    """Making one warns of the texts that do not parse."""

    def __init__(
        self, grammar: Grammar, entries: Sequence[Entry], language: HumanLanguage = UNKNOWN
    ) -> None:
        self.language = language = for_text(language)
        self._grammar = grammar
        self._parser = Parser(grammar)
        self._has_wildcard = WILDCARD in grammar.words
        self._silent_words = [word for word in grammar.words if not normalise(word, language)]
        self._words_by_text: dict[Words, list[str]] = defaultdict(list)
        for word in grammar.words:
            written = normalise(word, language)
            for text in [written, *readings(written, language)]:
                self._words_by_text[tuple(text.split())].append(word)
        self._longest = max(map(len, self._words_by_text), default=0)
        self._scored_slots: set[str] | None = None
        if contents_of(grammar).rule_set.every_rule_is_a_slot:
            self._scored_slots = {name.casefold() for each in entries for name in each.slots or ()}
        self._unparsed = {each.text for each in entries if not self._parses(each.text or "")}
        self._warn([each for each in entries if each.text in self._unparsed])

    def is_other_speech(self, entry: Entry) -> bool:
        if entry.in_grammar is not None:
            return not entry.in_grammar
        if entry.slots or entry.values or entry.text is None:
            return False
        return not normalise(entry.text, self.language) or entry.text in self._unparsed

    def scored(self, slots: Mapping[str, str]) -> Mapping[str, str]:
        """Where every rule is a slot, only those count that some label names."""
        if self._scored_slots is None:
            return slots
        return {name: text for name, text in slots.items() if name.casefold() in self._scored_slots}

    def _parses(self, text: str) -> bool:
        """It is also true if that cannot be told."""
        tokens = normalise(text, self.language).split()
        if not tokens or self._has_wildcard or self._silent_words:
            return True
        gaps: list[set[State]] = [{self._parser.start}, *(set() for _ in tokens)]
        for gap, token in enumerate(tokens):
            for end in range(gap + 1, min(gap + self._longest, len(tokens)) + 1):
                gaps[end] |= self._after(gaps[gap], tuple(tokens[gap:end]))
            for reading in readings(token, self.language):
                states = gaps[gap]
                for word in reading.split():
                    states = self._after(states, (word,))
                gaps[gap + 1] |= states
        is_whole = any(self._parser.final(state) is not None for state in gaps[-1])
        return is_whole or self._grammar.parse(text) is not None

    def _after(self, states: set[State], text: Words) -> set[State]:
        words = self._words_by_text.get(text, ())
        steps = (self._parser.step(state, word) for state in states for word in words)
        return {step[0] for step in steps if step}

    def _warn(self, unparsed: Sequence[Entry]) -> None:
        unparsed = [entry for entry in unparsed if entry.in_grammar is not False]
        if not unparsed:
            return
        lines = [f"{len(unparsed):,} of the labels are no sentence of the grammar:"]
        lines += [f"  {each.name or each.audio}: {each.text}" for each in unparsed[:_LABELS_SHOWN]]
        lines.append(
            "Without slots, such a recording counts as other speech. If that is meant, mark it "
            '"in_grammar": false. `decoder parse` shows where a text leaves the grammar.'
        )
        logging.getLogger("decoder").warning("\n".join(lines))
