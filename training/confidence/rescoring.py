"""Fitting the stage that judges a sentence once Whisper has heard it too."""

from collections.abc import Sequence

from tqdm import tqdm

from decoder.recognition.connected import needs_second_opinion, well_heard
from decoder.recognition.recogniser import recogniser_of
from decoder.recognition.verification.calibration import Stage
from decoder.recognition.verification.confidence import features_with_rescoring
from decoder.recognition.verification.speech import SpeechDetector
from testbed.cases import WHISPER
from training.confidence.examples import Ear, Trial
from training.confidence.fitting import Label, RegionFeatures, fit_stage
from training.confidence.noisy_or import Shape

_SHAPE = Shape(units=4, members=6, decay=5.0)


def fit_rescored_stage(trials: Sequence[Trial]) -> Stage:
    ear = Ear()
    progress = tqdm(trials, desc="Rescoring", leave=False, disable=None)
    labels, features = zip(
        *filter(None, (_example_of(each, ear) for each in progress)), strict=True
    )
    return fit_stage(labels, features, _SHAPE)


def _example_of(trial: Trial, ear: Ear) -> tuple[Label, RegionFeatures] | None:
    """None if Whisper is not asked, or finds no sentence."""
    recogniser = recogniser_of(trial.case.decoder(rescore=WHISPER))
    acoustics, samples = ear.hear(trial.case, recogniser.vocabulary.model)
    if len(acoustics.features.frames) == 0:
        return None
    speech = SpeechDetector(recogniser.vocabulary.model, acoustics.features, samples)
    search_result = recogniser.searcher.search(acoustics)
    result = recogniser.verifier.verdict(search_result, speech, offset=0.0)
    if not needs_second_opinion(result):
        return None
    search_result = recogniser.rescorer.rescore(
        search_result, samples, well_heard(search_result, result)
    )
    if search_result.rescoring is None or not search_result.sentences[0].segments:
        return None
    path = search_result.sentences[0]
    odds = recogniser.verifier.judge.own_odds(path, search_result, speech)
    label = trial.label_of(path, recogniser.vocabulary)
    return label, features_with_rescoring(odds, search_result.rescoring)
