"""The tables that the kernels read, filled in as the search meets new states and words.

Nothing is expanded ahead of time: the parser runs once for each step that some hypothesis takes,
and a tree is built when a state first expects it.
"""

import functools
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from decoder.acoustics.interface import Position, Tuning, Units
from decoder.grammar import WordSet
from decoder.grammar.language import Language, State
from decoder.lexicon.protocol import Pronounce, Pronunciation
from decoder.search import records
from decoder.search.hashing import index_steps
from decoder.search.memory import empty_slots, grown
from decoder.search.phone_tree import Leaf, phone_tree
from decoder.search.records import HESITATION, NOISE, NONE, PAUSE, PAUSE_TREE, REFUSED, SKIP, Tables
from decoder.support.arrays import IMPOSSIBLE, Records, table
from decoder.support.garbage import collection_paused


class Network:
    def __init__(
        self,
        language: Language,
        pronounce: Pronounce,
        units: Units,
        tuning: Tuning,
        skip_words: Sequence[Pronunciation],
        hesitations: Sequence[Pronunciation],
    ) -> None:
        """The last phone of the `units` must be the start phone."""
        self.words: list[str] = []
        self._language = language
        self._pronounce = pronounce
        self._units = units

        self._word_ids: dict[str, int] = {}
        self._first_with_sound: dict[object, int] = {}
        self._states: list[State] = []
        self._state_ids: dict[State, int] = {}
        self._roots: dict[WordSet, int] = {}
        self._sequel_ids: dict[Hashable, int] = {}

        self._nodes = _List(records.NODE)
        self._tree_words = _List(np.int32)
        self._homophones = _List(np.int32)
        self._language_states = _List(records.LANGUAGE_STATE)
        self._choices = _List(records.CHOICE)
        self._steps = _List(records.STEP)
        self._questions = _List(np.int32)  # state and word of each step, in turn
        self._step_slots = empty_slots(0)

        self._add_pause_tree(tuning.noise_cost)
        self._skip_trees = self._add_filler_tree(skip_words, SKIP, tuning.skip_cost)
        self._hesitation_trees = self._add_filler_tree(hesitations, HESITATION, tuning.skip_cost)
        self.start_state = self._state_id(language.start())

    @property
    def start_pending(self) -> int:
        _, phones, classes, _ = self._units.by_context.shape
        return int((Position.ALONE * phones + phones - 1) * classes)

    @property
    def step_count(self) -> int:
        return self._steps.count

    def tables(self) -> Tables:
        units = self._units
        return Tables(
            unit_by_context=units.by_context.reshape(-1, units.by_context.shape[-1]),
            context=units.context,
            first_state=units.first_state,
            unit_states=units.states,
            nodes=self._nodes.array,
            tree_words=self._tree_words.array,
            homophones=self._homophones.array,
            language_states=self._language_states.array,
            choices=self._choices.array,
            step_slots=self._step_slots,
            steps=self._steps.array,
        )

    def learn_steps(self, states_and_words: Iterable[tuple[int, int]]) -> None:
        """Ask the language about these steps. If it raises an error, the tables stay valid."""
        questions = list(dict.fromkeys(states_and_words))
        first = self._steps.extend([self._step(state, word) for state, word in questions])
        self._questions.extend([number for question in questions for number in question])
        if 2 * self._steps.count > len(self._step_slots):
            self._step_slots = empty_slots(2 * self._steps.count)
            first = 0
        unindexed = self._questions.array[2 * first : self._questions.count]
        index_steps(self._step_slots, first, unindexed.reshape(-1, 2))

    def _step(self, state: int, word: int) -> tuple[int, float]:
        step = self._language.step(self._states[state], self.words[word])
        if step is None:
            return REFUSED, 0.0
        return self._state_id(step[0]), step[1]

    def _state_id(self, state: State) -> int:
        if state not in self._state_ids:
            final = self._language.final(state)
            is_start = not self._states
            fillers = [] if is_start else self._hesitation_trees
            if is_start or final > IMPOSSIBLE:
                fillers = fillers + self._skip_trees
            choices = self._choices_in(state, fillers)
            word_cost = self._language.word_cost(state)
            record = (self._choices.extend(choices), len(choices), word_cost, final)
            self._state_ids[state] = self._language_states.extend([record])
            self._states.append(state)
        return self._state_ids[state]

    def _choices_in(self, state: State, fillers: list[int]) -> list[tuple[int, int]]:
        """Each tree that may come next, with its sequel. A filler keeps the state."""
        own = len(self._states)
        choices = [(PAUSE_TREE, own)]
        for word_set, sequel in self._language.sequels(state).items():
            number = self._sequel_ids.setdefault(sequel, len(self._sequel_ids))
            choices.append((self._root(word_set), number))
        return choices + [(tree, own) for tree in fillers]

    def _root(self, word_set: WordSet) -> int:
        if word_set not in self._roots:
            self._roots[word_set] = self._add_tree(self._leaves(word_set.words))
            new_words = range(self._homophones.count, len(self.words))
            self._homophones.extend([self._homophone(word) for word in new_words])
        return self._roots[word_set]

    def _homophone(self, word: int) -> int:
        usual = self._pronounce(self.words[word])[0]
        return self._first_with_sound.setdefault(usual, word)

    def _word_id(self, word: str) -> int:
        if word not in self._word_ids:
            self._word_ids[word] = len(self.words)
            self.words.append(word)
        return self._word_ids[word]

    def _leaves(self, words: Iterable[str]) -> Iterator[Leaf]:
        return ((phones, self._word_id(word)) for word in words for phones in self._pronounce(word))

    def _add_filler_tree(
        self, pronunciations: Sequence[Pronunciation], word: int, cost: float
    ) -> list[int]:
        """Gives its root, or nothing if there are no ways to say it."""
        if not pronunciations:
            return []
        root = self._add_tree((phones, word) for phones in pronunciations)
        self._nodes.array["lookahead"][root : self._nodes.count] = -cost
        return [root]

    @collection_paused()
    def _add_tree(self, leaves: Iterable[Leaf]) -> int:
        tree = phone_tree(leaves)
        context = self._units.context.tolist()
        root, first_word = self._nodes.count, self._tree_words.count
        word_counts = np.array([len(node.words) for node in tree])
        self._tree_words.extend([word for node in tree for word in node.words])
        nodes = table(
            records.NODE,
            phone=[node.phone or 0 for node in tree],
            left=[context[tree[node.parent].phone or 0] if node.parent else NONE for node in tree],
            first_child=[root + node.children.start for node in tree],
            child_count=[len(node.children) for node in tree],
            first_word=first_word + word_counts.cumsum() - word_counts,
            word_count=word_counts,
            lookahead=[self._language.cost_of_choosing(node.words_below) for node in tree],
            is_junction=[node.parent == 0 for node in tree],
        )
        return self._nodes.extend(nodes)

    def _add_pause_tree(self, noise_cost: float) -> None:
        units = self._units
        left = units.context[units.silence]  # a filler takes no notice of what came before
        filler = functools.partial(table, records.NODE, left=left, word_count=1, is_junction=True)
        root = table(records.NODE, left=NONE, first_child=1, child_count=1 + len(units.noises))
        self._nodes.extend(root)
        self._nodes.extend(filler(phone=units.silence, first_word=0))
        self._nodes.extend(filler(phone=units.noises, first_word=1, lookahead=-noise_cost))
        self._tree_words.extend([PAUSE, NOISE])


class _List:
    """An array with spare room at its end."""

    def __init__(self, dtype: Any) -> None:
        self.array: Records = np.zeros(64, dtype)
        self.count = 0

    def extend(self, rows: Sequence[Any] | Records) -> int:
        """Append rows, and return the index of the first."""
        first = self.count
        self.array = grown(self.array, first + len(rows))
        self.array[first : first + len(rows)] = np.array(rows, self.array.dtype)
        self.count += len(rows)
        return first
