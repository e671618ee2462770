"""The table that finds the match of a site: buckets, each with a chain of matches."""

import numpy as np

from decoder.search.intrinsics import copy
from decoder.search.records import NONE, Index, Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Record
from decoder.support.compiled import inline

FIRST_BUCKETS = 1 << 10  # few, so that they stay in the cache
BUCKETS_A_MATCH = 4


@inline
def match_at(tables: Tables, work: Workspace, site: Record) -> Index:
    """The match of a site, which is opened if it is not active yet."""
    index = work.buckets[_bucket(work, site)]
    while index != NONE and work.matches[Index(index)].site.key != site.key:
        index = work.matches[Index(index)].next_in_bucket
    return _open_match(tables, work, site) if index == NONE else Index(index)


@inline
def close_match(work: Workspace, index: Index) -> None:
    match = work.matches[index]
    bucket = _bucket(work, match.site)
    if work.buckets[bucket] == index:
        work.buckets[bucket] = match.next_in_bucket
        return
    before = work.matches[Index(work.buckets[bucket])]
    while before.next_in_bucket != index:
        before = work.matches[Index(before.next_in_bucket)]
    before.next_in_bucket = match.next_in_bucket


@inline
def _open_match(tables: Tables, work: Workspace, site: Record) -> Index:
    tally = work.tally[0]
    if BUCKETS_A_MATCH * tally.matches >= tally.buckets:
        _double_buckets(work)
    index: Index = work.match_order[tally.matches]
    tally.matches += 1
    match = work.matches[index]
    copy(match.site, site)
    match.rank = match.leaving = IMPOSSIBLE
    match.first_state = tables.first_state[site.unit]
    match.state_count = tables.first_state[site.unit + 1] - match.first_state
    for place in range(match.state_count + 1):
        work.tokens[index, place].score = IMPOSSIBLE
    _chain(work, index)
    return index


@inline
def _double_buckets(work: Workspace) -> None:
    tally = work.tally[0]
    tally.buckets *= 2
    for bucket in range(tally.buckets):
        work.buckets[bucket] = NONE
    for index in work.match_order[: tally.matches]:
        _chain(work, index)


@inline
def _chain(work: Workspace, index: Index) -> None:
    bucket = _bucket(work, work.matches[index].site)
    work.matches[index].next_in_bucket = work.buckets[bucket]
    work.buckets[bucket] = index


@inline
def _bucket(work: Workspace, site: Record) -> np.uint64:
    return np.uint64(site.key & np.uint64(work.tally[0].buckets - 1))
