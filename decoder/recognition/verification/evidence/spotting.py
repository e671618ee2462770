"""What tells a sentence inside other speech from a chance likeness.

An hour of talk holds a near match for almost any short phrase. Such a match fits loosely
throughout, so each word is given the same evidence, which is that of the whole sentence.
"""

from decoder.recognition.verification.hypothesis import Evidence, Hypothesis, Odds


def spotting_evidence(hypothesis: Hypothesis, _: Odds) -> Evidence:
    words = [each for each in hypothesis.regions if each.word]
    if not words:
        return {}
    scores = hypothesis.search_result.scores
    seconds = hypothesis.seconds(sum(each.frames for each in words))
    phones = sum(len(each.pronunciations[0]) for each in words)
    whole = {
        "seconds": seconds,
        "free_per_phone_ratio": sum(hypothesis.gain(scores.free, each) for each in words) / phones,
        "silence_rate": sum(hypothesis.gain(scores.fillers, each) for each in words) / seconds,
    }
    return dict.fromkeys(words, whole)
