"""Telephone-band audio for a wide-band model: the empty upper bands are filled in.

Left empty, they would look like a steady hiss once their mean is taken off. Each is predicted from
the lower bands instead, by the linear regression that the model's own cepstra imply.
"""

import numpy as np
from attrs import frozen

from decoder.acoustics.filterbank import project
from decoder.support.arrays import Doubles, Floats

_CUT_OFF = 4000.0  # Hz
_TOP_OF_TELEPHONE = 2500.0  # Hz; bands from here to the cut-off are compared with those beyond it
# Wide-band speech seldom falls by more than 20 dB between them, and resampled speech by 30 to 50.
_CLIFF = 25 / 10 * np.log(10)  # nats
_FINE_STRUCTURE = 0.2  # variance of a band's log energy that the cepstra do not describe


@frozen(eq=False)
class UpperBands:
    top_kept: slice  # of the bands
    surely_empty: slice
    regression: Floats  # [lower band, upper band]

    def are_empty(self, log_energies: Floats) -> bool:
        peaks = log_energies.max(axis=0)
        return bool(peaks[self.top_kept].max() > peaks[self.surely_empty].max() + _CLIFF)

    def fill(self, log_energies: Floats) -> None:
        """Overwrite them. Each band's mean is arbitrary afterwards."""
        lower = len(self.regression)
        log_energies[:, lower:] = project(log_energies[:, :lower], self.regression)


def upper_bands(corners: Doubles, cosines: Floats, covariance: Doubles) -> UpperBands | None:
    """From the corners of the filters in Hz, and the covariance of the model's cepstra.

    None for a model that has no bands on both sides of the cut-off.
    """
    first_top = int(np.sum(corners[:-2] < _TOP_OF_TELEPHONE))
    lower = int(np.sum(corners[2:] <= _CUT_OFF))
    first_empty = int(np.sum(corners[:-2] < _CUT_OFF))
    if not first_top < lower <= first_empty < len(cosines):
        return None
    to_bands = np.linalg.pinv(cosines.astype(np.float64))
    of_bands = to_bands.T @ covariance @ to_bands + _FINE_STRUCTURE * np.eye(len(cosines))
    regression, *_ = np.linalg.lstsq(of_bands[:lower, :lower], of_bands[:lower, lower:])
    return UpperBands(
        slice(first_top, lower), slice(first_empty, None), regression.astype(np.float32)
    )
