"""The records that the kernels read and write. Scores are natural logs; higher is better.

A phone's model depends on the phone after it, so the search runs one phone late: the tree node
of a phone plays the phone *before* it. A word therefore ends with its last phone still *pending*,
and the first nodes of the next tree, the *junctions*, play that phone in its true context. In "call
Ada", the node for the EY of "Ada" plays the L of "call", since only then is its neighbour known.

A *token* is one path on its way through a tree. Its *rank* is its score plus the *lookahead* of its
node, and is what pruning compares. All that ranks at or below the frame's *floor* is dropped.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from decoder.support.arrays import Records

# Unsigned, because numba checks every signed index for being negative. The sum of two of them
# must not meet a signed number, which would make it a float.
Index = np.uint32

NONE = -1  # in place of an index

# In place of a word.
PAUSE = -1
NOISE = -2
SKIP = -3  # any of the words that may be said around a sentence and mean nothing
HESITATION = -4

# In place of a language state.
UNKNOWN = -1  # the parser has not been asked yet
REFUSED = -2

# The tree of pauses and noises is built first, and its first junction is the pause.
PAUSE_TREE = 0
PAUSE_NODE = 1


def _record(**fields: type | np.dtype[np.void]) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


NODE = _record(
    phone=Index,
    left=np.int32,  # context class of the phone before; NONE where that is the pending phone
    first_child=Index,
    child_count=Index,
    first_word=Index,  # the words that end here, in `tree_words`
    word_count=Index,
    lookahead=np.float32,  # added for pruning only, to spread a word's cost along its phones
    is_junction=np.bool_,
)

LANGUAGE_STATE = _record(
    first_choice=Index,  # what may come next, in `choices`
    choice_count=Index,
    word_cost=np.float64,  # paid for entering any of them but the tree of pauses
    final=np.float64,  # score for ending the sentence here
)

# A tree that a language state expects.
CHOICE = _record(
    tree=Index,  # its root node
    sequel=Index,  # the same for all states that go on alike after any word of that tree
)

STEP = _record(state=np.int32, score=np.float64)

SLOT = _record(key=np.uint64, value=np.int32)  # of a hash table

# A sequence of words, linked backwards, that ended at one frame.
HYPOTHESIS = _record(
    score=np.float64,
    language_score=np.float64,  # the part of `score` that is not acoustic
    acoustic_at_start=np.float64,  # the acoustic score of all that came before the last word
    rank=np.float64,  # what pruning compares
    sentence=np.uint64,  # hash of the words, if the search has to tell them apart; else 0
    parent=np.int32,
    word=np.int32,
    word_start=np.int32,  # frame
    state=np.int32,
    pending=Index,  # row of `unit_by_context`
    next_rival=np.int32,  # a hypothesis of the same frame, state and pending phone
)

# One tree started at one frame after one pending phone, for all hypotheses that wait for it.
WORD_CELL = _record(
    score=np.float64,  # of the best of those hypotheses
    family=np.uint64,  # tokens of one family have the same future, so only the best need go on
    tree=Index,  # its root node
    pending=Index,
    first_waiting=Index,
    waiting_count=Index,
    best=Index,  # that hypothesis; valid only while the cell is being opened
    last_word=np.int32,  # of that one, or its homophone
    cost=np.float64,  # what that one paid to enter
    is_walked=np.bool_,  # has had a phone cell
)

WAITING = _record(
    lag=np.float64,  # how far this hypothesis is behind the best of its word cell
    cost=np.float64,  # what it paid to enter
    hypothesis=Index,
)

# A hypothesis that will wait in a word cell, while the cells of a frame are being opened.
JOIN = _record(score=np.float64, cost=np.float64, hypothesis=Index, word_cell=Index)

# A path on its way through the tree of a word cell.
TOKEN = _record(
    score=np.float64,  # for the word cell's best hypothesis
    score_at_start=np.float64,  # the same at `word_start`
    word_cell=Index,
    word_start=np.int32,  # the frame at which the pending phone ended
)

# Sibling nodes that play the same unit. Each is a phone cell, and they share one match.
SITE = _record(
    key=np.uint64,  # paths with the same key face the same future
    members=np.uint64,  # a bit for each of them, counted from `first_node`
    first_node=Index,
    unit=Index,
    left=np.int32,  # context class of the phone that the unit plays
    lookahead=np.float32,  # the best of theirs
)
MOST_MEMBERS = 64

# A token that enters a site with the next frame.
ENTRANT = _record(rank=np.float64, token=TOKEN, site=SITE)

# A site's unit, matched against the frames. Each of its states keeps the best token only.
PHONE_MATCH = _record(
    site=SITE,
    rank=np.float64,  # of its best token
    leaving=np.float64,  # the score of the best token that leaves with this frame
    leaving_place=Index,  # of that token
    first_state=np.int32,
    state_count=np.int32,
    next_in_bucket=np.int32,
)

# The best paths that left a word with one frame.
BOUNDARY = _record(
    best=np.float64,  # these two are for different words; confidence uses them
    second=np.float64,
    best_word=np.int32,
    ending=np.float64,  # of a whole sentence, if sentences begin anywhere
    ending_start=np.int32,  # the frame at which its first word began
    could_go_on=np.bool_,  # whether the grammar expects more words after it
)

OPTIONS = _record(
    widest_beam=np.float64,
    narrowest_beam=np.float64,
    target_active=np.float64,
    pause_cost=np.float64,
    noise_cost=np.float64,
    skip_cost=np.float64,
    nbest=np.int32,
    share_word_cells=np.bool_,
    merge=np.bool_,
    begins_anywhere=np.bool_,
    start_state=np.int32,
    start_pending=Index,
    most_matches=np.int64,
)

TALLY = _record(
    beam=np.float64,
    floor=np.float64,  # ranks at or below this are pruned in this frame
    hesitation_floor=np.float64,  # a hesitation must end above this
    frame=np.int64,
    # How much of each array is in use.
    entrants=np.int64,
    matches=np.int64,
    buckets=np.int64,
    fan_sites=np.int64,  # kept from one utterance for the next
    word_ends=np.int64,
    hypotheses=np.int64,
    word_cells=np.int64,
    waiting=np.int64,
    joins=np.int64,  # the most entries that this frame's word ends can add to `waiting`
    # Totals for the utterance.
    hypotheses_made=np.int64,
    word_cells_made=np.int64,
    phone_cells_made=np.int64,
    matches_made=np.int64,
    is_mid_frame=np.bool_,  # word ends are collected and wait for Python
    was_narrowed=np.bool_,
)


class Tables(NamedTuple):
    """What the kernels only read: the model, and as much of the language as has been met."""

    unit_by_context: NDArray[np.int32]  # [(position, phone, left), right]
    context: NDArray[np.int32]  # [phone]
    first_state: NDArray[np.int32]  # [unit + 1]
    unit_states: Records
    nodes: Records
    tree_words: NDArray[np.int32]
    homophones: NDArray[np.int32]  # [word]: the first word that is usually said in the same way
    language_states: Records
    choices: Records
    step_slots: Records  # (state, word) to an index into `steps`
    steps: Records


class Workspace(NamedTuple):
    """What the kernels write while they decode one utterance."""

    options: Records  # one element
    tally: Records  # one element
    moving: Records  # one element: the token that is being passed on
    entrants: Records
    matches: Records
    match_order: NDArray[Index]  # the active matches, then the free ones
    tokens: Records  # [match, place]: the one that enters, and then one for each state
    buckets: NDArray[np.int32]  # from a site's key to the first of a chain of matches
    fan_slots: Records  # (node, row of `unit_by_context`) to an index into `fan_sites`
    fan_sites: Records
    site_of_unit: NDArray[Index]  # in `fan_sites`; may be stale
    word_ends: Records  # hypotheses before they are merged
    word_slots: Records
    joins: Records
    hypotheses: Records
    word_cells: Records
    waiting: Records
