"""From templates, which are written in letters, to automata over whole words.

A template is read from left to right, with the beginning of the current word in hand. What
remains to be read is a linked list, so that each remainder is worked out only once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import hassil
from attrs import frozen
from hassil.util import remove_punctuation

from decoder.grammar.formats.hassil.automaton import Automata, Category, State
from decoder.grammar.formats.hassil.lists import Lists, UnusableError, allows
from decoder.grammar.formats.hassil.names import AREA, FLOOR, NAME
from decoder.grammar.formats.hassil.templates import Templates
from decoder.limits import MAX_PERMUTED

_LONG_LIST = 16  # so many plain values become a category
_LONGEST_RANGE = 40  # characters
_FROM_THE_DEVICE = {"area"}  # the context that Home Assistant knows without the sentence


@frozen(eq=False)
class _Rest:
    """An expression, or those items of a permutation that are still to come, and what follows."""

    first: hassil.Expression
    rest: "_Rest | None"
    items_left: tuple[int, ...] | None


class _Progress(NamedTuple):
    letters: str  # of the word that has begun
    needs: frozenset[str]  # the keys of the required context that no list has brought yet


class TemplateReader:
    """For the templates of one block."""

    def __init__(
        self, data: hassil.IntentData, templates: Templates, lists: Lists, automata: Automata
    ) -> None:
        self._data = data
        self._rules = templates.rules | data.expansion_rules
        self._slot_lists = templates.lists | data.slot_lists
        self._lists = lists
        self._automata = automata
        self._rests: dict[object, _Rest] = {}
        self._known: dict[tuple[_Rest | None, _Progress], State | None] = {}

    def read(self, text: str) -> State:
        needs = frozenset(self._data.requires_context) - _FROM_THE_DEVICE
        whole = self._then(hassil.parse_sentence(text).expression, None)
        try:
            state = self._state(whole, _Progress("", needs))
        except RecursionError:
            raise UnusableError("it is too long, or one of its rules contains itself.") from None
        if state is None and needs:
            raise UnusableError(f"no list in it gives the context {', '.join(map(str, needs))}.")
        if state is None or not state.edges:
            raise UnusableError("it has no sentence that can be said.")
        return self._automata.without_silence(state)

    def _then(
        self, first: hassil.Expression, rest: _Rest | None, left: tuple[int, ...] | None = None
    ) -> _Rest:
        return self._rests.setdefault((id(first), rest, left), _Rest(first, rest, left))

    def _state(self, rest: _Rest | None, progress: _Progress) -> State | None:
        key = (rest, progress)
        if key not in self._known:
            self._automata.count_steps(1)
            if rest is not None:
                self._known[key] = self._read(rest, progress)
            else:
                end = None if progress.needs else self._automata.end
                self._known[key] = self._after_words([progress.letters], end)
        return self._known[key]

    def _read(self, whole: _Rest, progress: _Progress) -> State | None:
        first, rest = whole.first, whole.rest
        match first:
            case hassil.TextChunk():
                *words, letters = (progress.letters + first.text).split(" ")
                return self._after_words(
                    words, self._state(rest, _Progress(letters, progress.needs))
                )
            case hassil.Alternative():
                return self._either([self._then(item, rest) for item in first.items], progress)
            case hassil.Permutation():
                return self._permutation(first, whole, progress)
            case hassil.Group():
                for item in reversed(first.items):
                    rest = self._then(item, rest)
                return self._state(rest, progress)
            case hassil.RuleReference(rule_name=name) if name in self._rules:
                return self._state(self._then(self._rules[name].expression, rest), progress)
            case hassil.RuleReference(rule_name=name):
                raise UnusableError(f"there is no rule <{name}>. Add it to expansion_rules.")
        assert isinstance(first, hassil.ListReference)
        if progress.letters and not self._may_follow_letters(first, progress.letters):
            return None
        return self._after_words([progress.letters], self._list(first, rest, progress.needs))

    def _either(self, rests: Sequence[_Rest], progress: _Progress) -> State | None:
        return self._automata.union([self._state(each, progress) for each in rests])

    def _permutation(
        self, group: hassil.Permutation, whole: _Rest, progress: _Progress
    ) -> State | None:
        """There is a state for each subset of the items, not for each order."""
        if len(group.items) > MAX_PERMUTED:
            raise UnusableError(f"a permutation cannot have more than {MAX_PERMUTED} items.")
        left = tuple(range(len(group.items))) if whole.items_left is None else whole.items_left
        if not left:
            return self._state(whole.rest, progress)
        rests = []
        for chosen in left:
            others = tuple(each for each in left if each != chosen)
            rests.append(self._then(group.items[chosen], self._then(group, whole.rest, others)))
        return self._either(rests, progress)

    def _may_follow_letters(self, reference: hassil.ListReference, letters: str) -> bool:
        """A list always begins a new word. These are the places where hassil allows the space."""
        is_range = isinstance(self._slot_list(reference), hassil.RangeSlotList)
        return is_range or letters.endswith("'")

    def _slot_list(self, reference: hassil.ListReference) -> hassil.SlotList | None:
        if reference.is_inline_range:
            if len(reference.list_name) > _LONGEST_RANGE:
                raise UnusableError("the numbers of this range are too long.")
            start, stop, step = reference.get_inline_range() or (0, 0, 0)
            if start > stop or not step:
                raise UnusableError("this range is empty. Write the smaller number first.")
            return hassil.RangeSlotList(reference.list_name, start, stop, step)
        return self._slot_lists.get(reference.list_name)

    def _list(
        self, reference: hassil.ListReference, rest: _Rest | None, needs: frozenset[str]
    ) -> State | None:
        name, slot_list = reference.list_name, self._slot_list(reference)
        if isinstance(slot_list, hassil.TextSlotList):
            return self._values(slot_list.values, rest, needs)
        if isinstance(slot_list, hassil.RangeSlotList):
            categories = [self._lists.of_range(slot_list)]
        elif slot_list is not None:
            categories = [self._lists.of_wildcard(name)]
        elif name == NAME:
            categories, needs = self._lists.of_names(self._data), needs - {"domain"}
        elif name in (AREA, FLOOR):
            categories = [Category(name)]
        else:
            raise UnusableError(f"there is no list {{{name}}}. Add it to lists.")
        return self._automata.before(categories, self._state(rest, _Progress("", needs)))

    def _values(
        self, values: Sequence[hassil.TextSlotValue], rest: _Rest | None, needs: frozenset[str]
    ) -> State | None:
        if not all(isinstance(value.context, dict | None) for value in values):
            raise UnusableError("the context of a list's value must map names to values.")
        allowed = [value for value in values if allows(self._data, value.context)]
        are_plain = all(isinstance(each.text_in, hassil.TextChunk) for each in allowed)
        if are_plain and len(allowed) >= _LONG_LIST and not needs:
            after = self._state(rest, _Progress("", needs))
            return self._automata.before([self._lists.of_texts(allowed)], after)
        states = []
        for value in allowed:
            progress = _Progress("", needs.difference(value.context or ()))
            states.append(self._state(self._then(value.text_in, rest), progress))
        return self._automata.union(states)

    def _after_words(self, words: Sequence[str], state: State | None) -> State | None:
        for written in reversed(words):
            if word := written and remove_punctuation(written).lower():
                state = self._automata.before([word], state)
        return state
