"""Fitting the stages that judge without Whisper."""

from collections.abc import Sequence

from tqdm import tqdm

from decoder.recognition.verification.calibration import Stage
from decoder.recognition.verification.confidence import log_odds, worth_challenging
from decoder.recognition.verification.rivals import rivals_of
from training.confidence.examples import Example
from training.confidence.fitting import RegionFeatures, fit_stage
from training.confidence.noisy_or import Shape


def fit_first_stage(examples: Sequence[Example], shape: Shape) -> Stage:
    """It leaves its odds in the labels, for the next stage."""
    features = [{each: each.features for each in example.regions} for example in examples]
    stage = fit_stage([example.label for example in examples], features, shape)
    for example in examples:
        example.label.odds = {
            each: log_odds(stage, each, each.features) for each in example.regions
        }
    return stage


def fit_rivals_stage(examples: Sequence[Example], shape: Shape) -> Stage | None:
    """None for a model with no dictionary."""
    progress = tqdm(examples, desc="Trying rivals", leave=False, disable=None)
    features = [_features_with_rivals(each) for each in progress]
    if not any(features):
        return None
    return fit_stage([example.label for example in examples], features, shape)


def _features_with_rivals(example: Example) -> RegionFeatures:
    rivals = rivals_of(example.speech.model)
    doubtful = worth_challenging(example.label.odds) if rivals else ()
    return {each: rivals.challenge(each, example.acoustics, example.speech) for each in doubtful}
