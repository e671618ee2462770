"""The counters that explain what a decode cost."""

from attrs import frozen


@frozen
class Stats:
    """The work that one utterance took."""

    word_cells: int = 0
    phone_cells: int = 0
    phone_matches: int = 0
    hypotheses: int = 0
    frames: int = 0  # that were searched; long silences are not
    beam_narrowed: bool = False  # a limit on active cells was met, so a better answer may exist
    searches: int = 0  # the counters above are their sums, but a frame counts only once
    rescored: bool = False  # whether the model of `rescore=` was asked


def combined(first: Stats, second: Stats) -> Stats:
    """The work of two searches through the same utterance."""
    return Stats(
        word_cells=first.word_cells + second.word_cells,
        phone_cells=first.phone_cells + second.phone_cells,
        phone_matches=first.phone_matches + second.phone_matches,
        hypotheses=first.hypotheses + second.hypotheses,
        frames=max(first.frames, second.frames),
        beam_narrowed=first.beam_narrowed or second.beam_narrowed,
        searches=first.searches + second.searches,
        rescored=first.rescored or second.rescored,
    )
