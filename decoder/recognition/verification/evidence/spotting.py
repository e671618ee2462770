"""What tells a sentence inside other speech from a chance likeness.

An hour of talk holds a near match for almost any short phrase, so a spotted sentence starts from
far worse odds than one that was said by itself, unless it is long.
"""

from decoder.recognition.verification.hypothesis import Evidence, Hypothesis, Odds


def spotting_evidence(hypothesis: Hypothesis, _: Odds) -> Evidence:
    words = [each for each in hypothesis.regions if each.word]
    seconds = hypothesis.seconds(sum(each.frames for each in words))
    return {each: {"seconds": seconds} for each in words}
