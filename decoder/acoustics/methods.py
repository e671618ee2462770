"""The matchers of isolated words by name. Listing them loads neither numpy nor numba."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decoder.acoustics.enrolled.matcher import Matcher, Take

# The module in this package, and the class in it.
_MATCHERS = {
    "linear": ("linear", "LinearMatcher"),
    "dp": ("dp", "DpMatcher"),
    "dp-asymmetric": ("dp", "AsymmetricDpMatcher"),
    "dp-slope": ("dp", "SlopeLimitedDpMatcher"),
    "sodp": ("sodp", "SodpMatcher"),
    "sodp-extended": ("sodp", "ExtendedSodpMatcher"),
    "sodp-rotated": ("sodp", "RotatedSodpMatcher"),
    "segment-distortion": ("segments", "MinimumDistortionMatcher"),
    "segment-markov": ("segments", "MarkovMatcher"),
    "segment-dendroid": ("segments", "DendroidMatcher"),
    "segment-joint": ("segments", "JointMatcher"),
    "energy-squared": ("registered", "SquaredEnergyMatcher"),
    "energy-absolute": ("registered", "AbsoluteEnergyMatcher"),
    "energy-learning": ("registered", "LearningEnergyMatcher"),
}

TWO_LEVEL = "two-level"  # the one method for connected words
WORD_METHODS = tuple(_MATCHERS)
METHOD_NAMES = (*WORD_METHODS, TWO_LEVEL)


def make_matcher(name: str, takes: "Sequence[Take]") -> "Matcher":
    if name not in _MATCHERS:
        raise ValueError(f"unknown method {name!r}: choose from {', '.join(WORD_METHODS)}")
    module, class_name = _MATCHERS[name]
    matcher_class: type[Matcher] = getattr(
        import_module(f"{__package__}.enrolled.{module}"), class_name
    )
    return matcher_class(takes)
