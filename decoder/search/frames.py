"""The frame loop. It returns to Python only for a new parser step or for more memory."""

import enum

from decoder.search.matches import admit_entrants, advance_matches, prune_matches
from decoder.search.phone_cells import leave_phones
from decoder.search.records import Tables, Workspace
from decoder.search.word_cells import open_word_cells
from decoder.search.word_ends import begin_sentence, merge_word_ends, step_language
from decoder.support.arrays import Floats, Records
from decoder.support.compiled import inline, kernel


class Halt(enum.IntEnum):
    DONE = 0
    NEEDS_STEPS = 1
    NEEDS_ROOM = 2


@kernel
def run_frames(
    tables: Tables, work: Workspace, scores: Floats, boundaries: Records, first_frame: int
) -> int:
    """Search through `scores`, whose row 0 is `first_frame`. After a halt, call it again."""
    tally = work.tally[0]
    while tally.frame - first_frame < len(scores):
        if not tally.is_mid_frame:
            row = tally.frame - first_frame
            best = advance_matches(tables, work, scores[row])
            prune_matches(work, best)
            leave_phones(tables, work, boundaries[row])
            if work.options[0].begins_anywhere:
                begin_sentence(work)
            tally.is_mid_frame = True

        if not step_language(tables, work):
            return Halt.NEEDS_STEPS.value
        if not _has_room(work):
            return Halt.NEEDS_ROOM.value

        first_hypothesis = tally.hypotheses
        merge_word_ends(work)
        open_word_cells(tables, work, first_hypothesis)
        admit_entrants(tables, work)
        tally.is_mid_frame = False
        tally.frame += 1
    return Halt.DONE.value


@inline
def _has_room(work: Workspace) -> bool:
    tally = work.tally[0]
    return bool(
        tally.hypotheses + tally.word_ends <= len(work.hypotheses)
        and tally.word_cells + tally.joins <= len(work.word_cells)
        and tally.waiting + tally.joins <= len(work.waiting)
        and tally.joins <= len(work.joins)
        and 2 * max(tally.word_ends, tally.joins) <= len(work.word_slots)
    )
