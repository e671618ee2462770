"""Ordinary token-passing Viterbi beam search over an expanded network: the baseline for cells."""

import math
from typing import NamedTuple

import numpy as np

from benchmarks.papers.expansion import NO_WORD, START, ExpandedNetwork
from decoder.acoustics.interface import Units
from decoder.support.arrays import IMPOSSIBLE, Floats, Ints, Record, Records
from decoder.support.compiled import inline, kernel

_NO_LINK = -1

_TOKEN = np.dtype([("score", np.float64), ("link", np.int32)], align=True)
_LINK = np.dtype([("word", np.int32), ("before", np.int32)])
_STATUS = np.dtype(
    [
        ("entry", np.float64),  # the best score that waits to enter with the next frame
        ("rank", np.float64),  # the best state's score plus the lookahead
        ("entry_link", np.int32),
        ("entry_word", np.int32),
        ("is_active", np.bool_),
    ],
    align=True,
)
_TALLY = np.dtype([(name, np.int64) for name in ("frame", "active", "links", "active_total")])


class Answer(NamedTuple):
    words: tuple[str, ...]  # none if no sentence was completed
    score: float


NO_ANSWER = Answer((), -math.inf)


class _Arrays(NamedTuple):
    instances: Records
    arcs: Records
    unit_states: Records
    tokens: Records  # [instance, state]
    statuses: Records  # [instance]
    active: Ints
    links: Records  # the words of all paths, each pointing to the one before
    tally: Records  # of length one


class TokenPassing:
    def __init__(self, network: ExpandedNetwork, units: Units) -> None:
        count = len(network.instances)
        tokens = np.zeros((count, network.instances["state_count"].max()), _TOKEN)
        statuses = np.zeros(count, _STATUS)
        tokens["score"] = statuses["entry"] = IMPOSSIBLE
        self._words = network.words
        self._arrays = _Arrays(
            instances=network.instances,
            arcs=network.arcs,
            unit_states=units.states,
            tokens=tokens,
            statuses=statuses,
            active=np.zeros(count, np.int32),
            links=np.zeros(2 * count, _LINK),
            tally=np.zeros(1, _TALLY),
        )

    @property
    def active_total(self) -> int:
        """The live instances after each frame of the last utterance, summed."""
        return int(self._arrays.tally[0]["active_total"])

    def decode(self, scores: Floats, beam: float) -> Answer:
        """The best sentence for log scores [frame, column]."""
        while not _run_frames(self._arrays, scores, beam):
            links = self._arrays.links
            self._arrays = self._arrays._replace(links=np.concatenate([links, links]))
        score, link = _best_ending(self._arrays)
        return NO_ANSWER if score == IMPOSSIBLE else Answer(self._words_up_to(link), score)

    def _words_up_to(self, link: int) -> tuple[str, ...]:
        words = []
        while link != _NO_LINK:
            word, link = self._arrays.links[link].item()
            words.append(self._words[word])
        return tuple(reversed(words))


@kernel
def _run_frames(arrays: _Arrays, scores: Floats, beam: float) -> bool:
    """Search to the last frame. If the links run out, return false and go on at the next call."""
    tally = arrays.tally[0]
    if tally.frame == 0:
        _start(arrays)
    while tally.frame < len(scores):
        if tally.links + tally.active > len(arrays.links):
            return False
        floor = _advance_all(arrays, scores[tally.frame]) - beam
        _prune(arrays, floor)
        _leave_phones(arrays, floor)
        tally.active_total += tally.active
        tally.frame += 1
    tally.frame = 0
    return True


@kernel
def _best_ending(arrays: _Arrays) -> tuple[float, int]:
    best, best_link = IMPOSSIBLE, _NO_LINK
    for index in range(arrays.tally[0].active):
        number = arrays.active[index]
        score, link = _exit(arrays, number)
        score += arrays.instances[number].final
        if score > best:
            best, best_link = score, link
    return best, best_link


@inline
def _start(arrays: _Arrays) -> None:
    tally = arrays.tally[0]
    for index in range(tally.active):
        _deactivate(arrays, arrays.active[index])
    tally.active = tally.links = tally.active_total = 0
    _follow_arcs(arrays, arrays.instances[START], 0.0, _NO_LINK, IMPOSSIBLE)


@inline
def _advance_all(arrays: _Arrays, frame_scores: Floats) -> float:
    best = IMPOSSIBLE
    for index in range(arrays.tally[0].active):
        number = arrays.active[index]
        status = arrays.statuses[number]
        _link_entering_word(arrays, status)
        status.rank = _advance(arrays, number, frame_scores) + arrays.instances[number].lookahead
        status.entry = IMPOSSIBLE
        best = max(best, status.rank)
    return best


@inline
def _link_entering_word(arrays: _Arrays, status: Record) -> None:
    """Links are made only now, so that the tokens that lost at the entry need none."""
    if status.entry_word != NO_WORD:
        tally = arrays.tally[0]
        link = arrays.links[tally.links]
        link.word, link.before = status.entry_word, status.entry_link
        status.entry_word, status.entry_link = NO_WORD, tally.links
        tally.links += 1


@inline
def _advance(arrays: _Arrays, number: int, frame_scores: Floats) -> float:
    """One Viterbi step, from the last state back so that it can be made in place."""
    instance, status = arrays.instances[number], arrays.statuses[number]
    best = IMPOSSIBLE
    for offset in range(instance.state_count - 1, -1, -1):
        state = arrays.unit_states[instance.first_state + offset]
        token = arrays.tokens[number, offset]
        score, link = token.score + state.stay, token.link
        if offset >= 1:
            source = arrays.tokens[number, offset - 1]
            score, link = _better(score, link, source.score + state.step, source.link)
        if offset >= 2:
            source = arrays.tokens[number, offset - 2]
            score, link = _better(score, link, source.score + state.skip, source.link)
        score, link = _better(score, link, status.entry + state.enter, status.entry_link)
        token.score, token.link = score + frame_scores[state.column], link
        best = max(best, token.score)
    return best


@inline
def _better(score: float, link: int, other_score: float, other_link: int) -> tuple[float, int]:
    return max(score, other_score), other_link if other_score > score else link


@inline
def _prune(arrays: _Arrays, floor: float) -> None:
    tally = arrays.tally[0]
    kept = 0
    for index in range(tally.active):
        number = arrays.active[index]
        if arrays.statuses[number].rank > floor:
            arrays.active[kept] = number
            kept += 1
        else:
            _deactivate(arrays, number)
    tally.active = kept


@inline
def _deactivate(arrays: _Arrays, number: int) -> None:
    status = arrays.statuses[number]
    status.is_active = False
    status.entry = IMPOSSIBLE
    for offset in range(arrays.tokens.shape[1]):
        arrays.tokens[number, offset].score = IMPOSSIBLE


@inline
def _leave_phones(arrays: _Arrays, floor: float) -> None:
    for index in range(arrays.tally[0].active):
        number = arrays.active[index]
        instance = arrays.instances[number]
        score, link = _exit(arrays, number)
        if score + instance.lookahead > floor:
            _follow_arcs(arrays, instance, score, link, floor)


@inline
def _exit(arrays: _Arrays, number: int) -> tuple[float, int]:
    instance = arrays.instances[number]
    score, link = IMPOSSIBLE, _NO_LINK
    for offset in range(instance.state_count):
        token = arrays.tokens[number, offset]
        leave = arrays.unit_states[instance.first_state + offset].leave
        score, link = _better(score, link, token.score + leave, token.link)
    return score, link


@inline
def _follow_arcs(arrays: _Arrays, instance: Record, score: float, link: int, floor: float) -> None:
    tally = arrays.tally[0]
    for offset in range(instance.arc_count):
        arc = arrays.arcs[instance.first_arc + offset]
        if score + arc.promise <= floor:
            break
        status = arrays.statuses[arc.target]
        if score + arc.weight > status.entry:
            status.entry = score + arc.weight
            status.entry_word, status.entry_link = arc.word, link
        if not status.is_active:
            status.is_active = True
            arrays.active[tally.active] = arc.target
            tally.active += 1
