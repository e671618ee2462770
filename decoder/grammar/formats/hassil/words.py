"""From templates, which are written in letters, to automata over whole words.

A template is read from left to right, with the beginning of the current word in hand. What
remains to be read is a linked list, so that each remainder is worked out only once.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import hassil
from attrs import frozen
from hassil.util import remove_punctuation

from decoder.grammar.formats.hassil.automaton import Automata, Category, State, TooLargeError
from decoder.grammar.formats.hassil.lists import Lists, UnusableError, allows
from decoder.grammar.formats.hassil.names import AREA, FLOOR, NAME
from decoder.grammar.formats.hassil.templates import Templates
from decoder.limits import MAX_JOINED_SPELLINGS, MAX_PERMUTED, MAX_TEMPLATE_PLACES

_SUFFIX = re.compile(r"['\u2019]?[^\W\d_]+")
_ORDINAL = re.compile("st|nd|rd|th")  # other letters after a number are a unit, and a word
_CLOSING_MARKS = ".,?!"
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
    stems: tuple[Category, ...] = ()  # a list that has just ended, to which the letters are joined
    is_after_number: bool = False


class TooManySpellingsError(Exception):
    """The options inside the words of one template multiply."""


class TemplateReader:
    """It reads the templates of one block."""

    def __init__(
        self, data: hassil.IntentData, templates: Templates, lists: Lists, automata: Automata
    ) -> None:
        self._data = data
        self._rules = templates.rules | data.expansion_rules
        self._slot_lists = templates.lists | data.slot_lists
        self._lists = lists
        self._automata = automata
        self._ignores_spaces = templates.ignores_spaces
        self._spellings: set[str] = set()
        self._places = 0  # in the template that is being read
        self._rests: dict[object, _Rest] = {}
        self._known: dict[tuple[_Rest | None, _Progress], State | None] = {}

    def read(self, text: str) -> State:
        needs = frozenset(self._data.requires_context) - _FROM_THE_DEVICE
        self._spellings.clear()
        self._places = 0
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
            self._places += 1
            if self._places > MAX_TEMPLATE_PLACES:
                raise TooLargeError
            self._spellings.add(progress.letters)
            if len(self._spellings) > MAX_JOINED_SPELLINGS:
                raise TooManySpellingsError
            if rest is not None:
                self._known[key] = self._read(rest, progress)
            else:
                end = None if progress.needs else self._automata.end
                self._known[key] = self._after_word(progress, end)
        return self._known[key]

    def _read(self, whole: _Rest, progress: _Progress) -> State | None:
        first, rest = whole.first, whole.rest
        match first:
            case hassil.TextChunk():
                return self._text(first.text, rest, progress)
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
        return self._after_word(progress, self._list(first, rest, progress.needs))

    def _text(self, text: str, rest: _Rest | None, progress: _Progress) -> State | None:
        """Where spaces do not count, each piece of text is a word by itself."""
        first, *others = (f" {text} " if self._ignores_spaces else text).split(" ")
        progress = progress._replace(letters=progress.letters + first)
        if not others:
            return self._state(rest, progress)
        after = self._state(rest, _Progress(others[-1], progress.needs))
        return self._after_word(progress, self._after_words(others[:-1], after))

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
            stems = (self._lists.of_range(slot_list),)
            return self._state(rest, _Progress("", needs, stems, is_after_number=True))
        if slot_list is not None:
            after = self._state(rest, _Progress("", needs))
            return self._automata.before([self._lists.of_wildcard(name)], after)
        if name == NAME:
            return self._names(rest, needs)
        if name in (AREA, FLOOR):
            return self._state(rest, _Progress("", needs, (Category(name),)))
        raise UnusableError(f"there is no list {{{name}}}. Add it to lists.")

    def _names(self, rest: _Rest | None, needs: frozenset[str]) -> State | None:
        by_needs: dict[frozenset[str], list[Category]] = {}
        for kind in self._lists.kinds:
            if allows(self._data, kind.context):
                by_needs.setdefault(needs.difference(kind.context), []).append(
                    Category(kind.category)
                )
        progresses = (_Progress("", left, tuple(stems)) for left, stems in by_needs.items())
        return self._automata.union([self._state(rest, each) for each in progresses])

    def _values(
        self, values: Sequence[hassil.TextSlotValue], rest: _Rest | None, needs: frozenset[str]
    ) -> State | None:
        if not all(isinstance(value.context, dict | None) for value in values):
            raise UnusableError("the context of a list's value must map names to values.")
        allowed = [value for value in values if allows(self._data, value.context)]
        are_plain = all(isinstance(each.text_in, hassil.TextChunk) for each in allowed)
        if are_plain and len(allowed) >= _LONG_LIST and not needs:
            return self._state(rest, _Progress("", needs, (self._lists.of_texts(allowed),)))
        states = []
        for value in allowed:
            progress = _Progress("", needs.difference(value.context or ()))
            states.append(self._state(self._then(value.text_in, rest), progress))
        return self._automata.union(states)

    def _after_word(self, progress: _Progress, state: State | None) -> State | None:
        """The word that has begun ends here. After a list it may be a suffix, as in "4th"."""
        letters = progress.letters.lower().rstrip(_CLOSING_MARKS)
        is_suffix = (_ORDINAL if progress.is_after_number else _SUFFIX).fullmatch(letters)
        if progress.stems and is_suffix and state is not None:
            suffixed = [self._lists.with_suffix(each, letters) for each in progress.stems]
            return self._automata.before(suffixed, state)
        state = self._after_words([progress.letters], state)
        return self._automata.before(progress.stems, state) if progress.stems else state

    def _after_words(self, words: Sequence[str], state: State | None) -> State | None:
        for written in reversed(words):
            if word := written and remove_punctuation(written).lower():
                state = self._automata.before([word], state)
        return state
