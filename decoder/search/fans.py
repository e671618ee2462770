"""A node's fan: the sites of its children after one phone. Fans are made on demand, and kept."""

from decoder.search.hashing import Key, find, mix, put
from decoder.search.intrinsics import bit
from decoder.search.records import MOST_MEMBERS, NONE, Index, Tables, Workspace
from decoder.support.arrays import IMPOSSIBLE, Record
from decoder.support.compiled import inline


@inline
def fan_of(tables: Tables, work: Workspace, parent: Record, row: int) -> Index:
    """Where the fan begins in `fan_sites`. It is sorted by lookahead, and ends with IMPOSSIBLE."""
    key = mix(parent.first_child, row)
    slot = find(work.fan_slots, len(work.fan_slots), key)
    return _new_fan(tables, work, parent, row, key) if slot.value == NONE else Index(slot.value)


@inline
def _new_fan(tables: Tables, work: Workspace, parent: Record, row: int, key: Key) -> Index:
    tally = work.tally[0]
    if tally.fan_sites + parent.child_count >= len(work.fan_sites):
        _forget_fans(work)
    first = tally.fan_sites
    for offset in range(parent.child_count):
        _add_to_site(tables, work, first, Index(parent.first_child + offset), row)
    for index in range(first, tally.fan_sites):
        site = work.fan_sites[index]
        site.key = mix(mix(mix(site.members, site.first_node), site.unit), site.left)
    work.fan_sites[tally.fan_sites].lookahead = IMPOSSIBLE
    tally.fan_sites += 1
    put(find(work.fan_slots, len(work.fan_slots), key), key, first)
    return Index(first)


@inline
def _add_to_site(tables: Tables, work: Workspace, first: int, child: Index, row: int) -> None:
    """Put a child into the site of an earlier sibling with the same unit, or into a new site."""
    tally, node = work.tally[0], tables.nodes[child]
    unit = tables.unit_by_context[row, tables.context[node.phone]]
    elder = work.site_of_unit[unit]
    site = work.fan_sites[elder]
    is_in_fan = first <= elder < tally.fan_sites and site.unit == unit
    if is_in_fan and child - site.first_node < MOST_MEMBERS:
        site.members |= bit(child - site.first_node)
        return
    work.site_of_unit[unit] = tally.fan_sites
    site = work.fan_sites[tally.fan_sites]
    tally.fan_sites += 1
    site.members, site.first_node, site.unit = bit(0), child, unit
    site.lookahead = node.lookahead
    played = row // tables.unit_by_context.shape[1] % len(tables.context)
    site.left = tables.context[played] if node.left == NONE else node.left


@inline
def _forget_fans(work: Workspace) -> None:
    for index in range(len(work.fan_slots)):
        work.fan_slots[index].value = NONE
    work.tally[0].fan_sites = 0
