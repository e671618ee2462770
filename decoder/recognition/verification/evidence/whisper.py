"""What Whisper made of each region, if the utterance was rescored."""

from decoder.grammar.rules import WILDCARD
from decoder.recognition.verification.hypothesis import Claim, Evidence, Hypothesis, Odds

_MARGIN_SECONDS = 0.15  # A short word by itself is too little to tell from noise.
_LEAST_ODDS = -4.0  # of a word that is worth asking the model of voice activity about


def whisper_evidence(hypothesis: Hypothesis, odds: Odds) -> Evidence:
    """Whisper invents words in noise, so each word also says whether somebody spoke there.

    It skips words too, so it is evidence about a gap only where it has heard something more.
    """
    rescoring, evidence = hypothesis.search_result.rescoring, {}
    if rescoring is None:
        return {}
    for region in hypothesis.regions:
        features = dict(rescoring.at(region.start))
        if region.segment is None:
            if features["extra_before"]:
                evidence[region] = features
        elif region.claim is Claim.WILDCARD:
            evidence[region] = {"has_no_text": float(region.segment.written == WILDCARD)}
        elif region.segment not in rescoring.unjudged:
            frames, is_doubted = slice(region.start, region.end), odds[region] > _LEAST_ODDS
            is_speech = hypothesis.speech.probability(frames, _MARGIN_SECONDS) if is_doubted else 1
            evidence[region] = features | {"is_speech": is_speech}
    return evidence
