"""What rescoring tells verification about the best sentence."""

from collections.abc import Collection, Mapping

from attrs import frozen

from decoder.search.paths import Segment


@frozen(kw_only=True)
class RescoringFeatures:
    """Named features of each word, and of the end of the sentence."""

    of_words: Mapping[Segment, Mapping[str, float]]  # in spoken order, with the skip words
    of_end: Mapping[str, float]
    unjudged: Collection[Segment]  # names and wildcards, for which Whisper chose the spelling

    def at(self, frame: int) -> Mapping[str, float]:
        """About the first word that begins there or later."""
        later = (features for segment, features in self.of_words.items() if segment.start >= frame)
        return next(later, self.of_end)
