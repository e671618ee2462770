"""A judged path as the caller sees it: words and gaps, with times in seconds."""

from attrs import frozen

from decoder.recognition.result import Gap, Word
from decoder.recognition.verification.confidence import Confidence
from decoder.recognition.verification.hypothesis import Claim, Hypothesis
from decoder.support.arrays import Ints

_QUIET_ENOUGH = 0.9  # a region between words with so much confidence is not shown as a gap
_TOUCHING_SECONDS = 0.1


@frozen(eq=False)
class Timeline:
    frames: Ints  # as in `Features`
    frame_rate: float
    offset: float  # seconds at which the utterance began

    def words_and_gaps(
        self, hypothesis: Hypothesis, confidence: Confidence
    ) -> tuple[tuple[Word, ...], tuple[Gap, ...]]:
        """The words and gaps, whose confidences multiply to that of the path.

        A gap that is hardly in doubt, or holds no sound, passes its doubt to the word before it.
        """
        words = [each.segment for each in confidence.of_regions if each.word]
        of_words = dict.fromkeys(words, 1.0)
        gaps: list[Gap] = []
        bearer = words[0] if words else None
        for region, own in confidence.of_regions.items():
            frames = slice(region.start, region.end)
            if region.word:
                bearer = region.segment
            elif region.claim is Claim.GAP and own < _QUIET_ENOUGH:
                frames, _ = hypothesis.loudest_sound(region)
            if not region.word and own < _QUIET_ENOUGH and frames.start < frames.stop:
                _add(gaps, Gap(*self.seconds(frames.start, frames.stop), own))
            elif bearer is not None:
                of_words[bearer] *= own
        timed = (
            Word(each.written, *self.seconds(each.start, each.end), of_words.get(each))
            for each in hypothesis.path.segments
        )
        return tuple(timed), tuple(gaps)

    def seconds(self, start: int, end: int) -> tuple[float, float]:
        first, after = int(self.frames[start]), int(self.frames[end - 1]) + 1
        return (
            round(self.offset + first / self.frame_rate, 6),
            round(self.offset + after / self.frame_rate, 6),
        )


def _add(gaps: list[Gap], gap: Gap) -> None:
    """The search may have spread one stretch of speech over several pauses and skip words."""
    if gaps and gap.start - gaps[-1].end < _TOUCHING_SECONDS:
        last = gaps.pop()
        gap = Gap(last.start, gap.end, last.confidence * gap.confidence)
    gaps.append(gap)
