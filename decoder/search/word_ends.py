"""Finished words: handed to every waiting hypothesis, stepped through the language, and merged."""

import numpy as np

from decoder.search.hashing import clear, find, mix, put
from decoder.search.intrinsics import copy
from decoder.search.narrowing import narrow
from decoder.search.records import (
    HESITATION,
    NOISE,
    NONE,
    PAUSE,
    REFUSED,
    SKIP,
    UNKNOWN,
    Tables,
    Workspace,
)
from decoder.support.arrays import Record
from decoder.support.compiled import inline


@inline
def end_word(work: Workspace, word: int, pending: int, token: Record) -> None:
    """Add a word to each hypothesis that waits in the token's word cell."""
    tally, options = work.tally[0], work.options[0]
    owner, score = work.word_cells[token.word_cell], token.score
    if word in (PAUSE, NOISE) and pending == owner.pending:
        return  # a pause is prolonged by its own loops, not by another pause
    if word == HESITATION and score + owner.cost <= tally.hesitation_floor:
        return
    is_filler = word < 0
    cost = _filler_cost(options, word) if is_filler else 0.0

    for index in range(owner.first_waiting, owner.first_waiting + owner.waiting_count):
        waiting = work.waiting[index]
        if score - waiting.lag - cost <= tally.floor:
            continue
        if tally.word_ends == len(work.word_ends):
            tally.word_ends = narrow(tally, work.word_ends, tally.word_ends, tally.word_ends // 2)
        end = work.word_ends[tally.word_ends]
        tally.word_ends += 1

        parent = work.hypotheses[waiting.hypothesis]
        language_at_start = parent.language_score - waiting.cost
        end.score = end.rank = score - waiting.lag - cost
        end.language_score = language_at_start - cost
        end.acoustic_at_start = token.score_at_start - waiting.lag - language_at_start
        end.parent = waiting.hypothesis
        end.word = word
        end.word_start = token.word_start
        end.pending = pending
        end.state = parent.state if is_filler else UNKNOWN
        is_same_sentence = is_filler or (options.merge and options.nbest == 1)
        end.sentence = parent.sentence if is_same_sentence else mix(parent.sentence, word)


@inline
def begin_sentence(work: Workspace) -> None:
    """Add a hypothesis with no words and a score of 0, as at the start of an utterance."""
    tally, options = work.tally[0], work.options[0]
    if tally.word_ends < len(work.word_ends):
        end = work.word_ends[tally.word_ends]
        tally.word_ends += 1
        end.score = end.rank = end.language_score = end.acoustic_at_start = 0.0
        end.parent, end.word, end.sentence = NONE, PAUSE, 0
        end.state, end.pending = options.start_state, options.start_pending


@inline
def _filler_cost(options: Record, word: int) -> float:
    if word in (SKIP, HESITATION):
        return float(options.skip_cost)
    return float(options.pause_cost if word == PAUSE else options.noise_cost)


@inline
def step_language(tables: Tables, work: Workspace) -> bool:
    """Give each word end its new state. False if some steps are not in the table yet."""
    tally = work.tally[0]
    all_known = True
    tally.joins = 0
    for index in range(tally.word_ends):
        end = work.word_ends[index]
        if end.state == UNKNOWN:
            key = mix(work.hypotheses[end.parent].state, end.word)
            slot = find(tables.step_slots, len(tables.step_slots), key)
            if slot.value == NONE:
                all_known = False
                continue
            step = tables.steps[slot.value]
            end.state = step.state
            end.score += step.score
            end.language_score += step.score
        if end.state != REFUSED:
            tally.joins += tables.language_states[end.state].choice_count
    return all_known


@inline
def merge_word_ends(work: Workspace) -> None:
    """Of the word ends that share a state and a pending phone, keep the N best sentences.

    Without merging, each sentence is kept, with its best timing.
    """
    tally = work.tally[0]
    size = clear(work.word_slots, tally.word_ends)
    for index in range(tally.word_ends):
        end = work.word_ends[index]
        if end.state == REFUSED or end.score <= tally.floor:
            continue
        key = mix(end.state if work.options[0].merge else end.sentence, end.pending)
        slot = find(work.word_slots, size, key)
        rival = _rival_to_beat(work, slot.value, end)
        if rival == NONE:
            end.next_rival = slot.value
            put(slot, key, tally.hypotheses)
            copy(work.hypotheses[tally.hypotheses], end)
            tally.hypotheses += 1
            tally.hypotheses_made += 1
        elif end.score > work.hypotheses[rival].score:
            end.next_rival = work.hypotheses[rival].next_rival
            copy(work.hypotheses[rival], end)
    tally.word_ends = 0


@inline
def _rival_to_beat(work: Workspace, first_rival: int, end: Record) -> int:
    """The rival with the same words, else the worst of a full list, else NONE."""
    worst, worst_score, count = NONE, np.inf, 0
    index = first_rival
    while index != NONE:
        rival = work.hypotheses[index]
        if rival.sentence == end.sentence:
            return index
        if rival.score < worst_score:
            worst, worst_score = index, rival.score
        count += 1
        index = rival.next_rival
    return worst if count == work.options[0].nbest else NONE
