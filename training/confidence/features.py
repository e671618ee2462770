"""The features that each family of models uses, for each source and each kind of claim.

The fit prints what each is worth.
"""

from decoder import CtcModel
from decoder.acoustics.interface import AcousticModel, OwnsCalibration
from decoder.acoustics.models import load_model
from decoder.languages.phonetics.inventory import has_shared_phones
from decoder.recognition.verification.confidence import ACOUSTICS, RIVALS, SPOTTING, WHISPER
from decoder.recognition.verification.hypothesis import Claim
from training.confidence.fitting import FeatureNames


def _names(**lists: str) -> FeatureNames:
    return {Claim(claim): names.split() for claim, names in lists.items()}


_OF_HEADS = _names(
    word="""edit_ratio neighbour_ratio no_onset_ratio edge_more_ratio other_choice_ratio
        other_end_ratio hesitation_ratio other_pronunciation free_beside_others_ratio silence_rate
        phones words""",
    skip_word="edit_share_ratio meant_word_ratio seconds",
    hesitation="edit_ratio delay is_edge",
    gap="phones_ratio neighbour_pace is_edge",
    wildcard="empty_ratio",
)
_OF_MULTILINGUAL_HEADS = _OF_HEADS | _names(
    word="""edit_ratio edge_more_ratio other_choice_ratio other_end_ratio free_beside_others_ratio
        hesitation_ratio silence_rate phones words choices""",
    hesitation="edit_ratio is_edge",
    gap="phones_ratio is_edge",
)
_OF_SPELLERS = _names(
    word="""free_ratio free_share_ratio free_beside_others_ratio unfinished_ratio words choices
        seconds pace_beside_others""",
    skip_word="free_rate_ratio silence_rate words seconds",
    gap="sound_ratio sound_rate_ratio neighbour_pace",
    wildcard="empty_ratio",
)
_OF_GAUSSIANS = _OF_SPELLERS | _names(
    word="""free_ratio free_rate_ratio free_share_ratio free_beside_others_ratio unfinished_ratio
        other_end_share_ratio words choices choices_share seconds pace pace_beside_others
        is_narrowband"""
)
_OF_VOICES = _names(
    word="free_rate_ratio choices pace_beside_others",
    gap="sound_ratio sound_rate_ratio neighbour_free_ratio neighbour_pace seconds",
    wildcard="empty_ratio quiet_ratio",
)
_OF_RIVALS = _names(
    word="rival_ratio is_speech choices",
    skip_word="rival_ratio rival_distance",
    gap="rival_ratio is_speech",
)
_OF_WHISPER = _names(
    word="odds_so_far surprise plain_surprise whisper_lead is_speech",
    skip_word="others_surprise plain_extra_after",
    gap="extra_before",
    wildcard="has_no_text",
)
# Whisper passes over a short word such as "no", so it must not vouch for a skip word that an
# English head doubts.
_OF_WHISPER_AFTER_HEADS = _names(
    word="odds_so_far surprise plain_surprise", gap="extra_before", wildcard="has_no_text"
)
_OF_SPOTTING = _names(word="odds_so_far seconds free_per_phone_ratio silence_rate")


def of_model(model: AcousticModel) -> dict[str, FeatureNames]:
    """The sources are in the order in which they add to the odds."""
    later = {WHISPER: _OF_WHISPER, SPOTTING: _OF_SPOTTING}
    if has_shared_phones(model.units.phones):
        return {ACOUSTICS: _OF_MULTILINGUAL_HEADS, **later}
    if isinstance(model, OwnsCalibration):
        return {ACOUSTICS: _OF_HEADS, WHISPER: _OF_WHISPER_AFTER_HEADS, SPOTTING: _OF_SPOTTING}
    if is_gaussian(model):
        return {ACOUSTICS: _OF_GAUSSIANS, RIVALS: _OF_RIVALS, **later}
    if isinstance(model, CtcModel):
        return {ACOUSTICS: _OF_SPELLERS, **later}
    return {ACOUSTICS: _OF_VOICES, WHISPER: _OF_WHISPER}


def is_gaussian(model: AcousticModel) -> bool:
    return model.calibration == load_model().calibration
