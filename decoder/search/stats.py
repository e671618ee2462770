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
