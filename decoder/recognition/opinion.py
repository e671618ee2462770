"""What rescoring tells verification about the best sentence."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from attrs import frozen

from decoder.search.paths import Segment


class HeardFeatures(NamedTuple):
    """About a word, or about the end of the sentence. Each is scaled to lie near 0 and 1."""

    surprise: float  # at its tokens
    surprise_after: float  # at the token that follows it
    others_surprise: float  # a speaker or a grammar may surprise throughout
    is_first: float
    is_misheard: float  # whether the free transcript has something else in its place
    misheard_share: float  # of its letters
    extra_before: float  # letters that the transcript has between it and its neighbour
    extra_after: float
    others_misheard_share: float
    lead: float  # over the best sentence that lacks it, by both models
    regret: float  # how far rescoring has moved from the search's own best sentence


@frozen(kw_only=True)
class Opinion:
    of_words: Mapping[Segment, HeardFeatures]  # in spoken order, with the skip words
    of_end: HeardFeatures
    unjudged: Collection[Segment]  # names and wildcards, for which Whisper chose the spelling

    def at(self, frame: int) -> HeardFeatures:
        """About the first word that begins there or later."""
        later = (features for segment, features in self.of_words.items() if segment.start >= frame)
        return next(later, self.of_end)
