"""Write the synthetic call for `appointment.py`: `python -m examples.make_call`."""

from pathlib import Path

import numpy as np
import soundfile
import soxr

from examples.recording import SAMPLE_RATE
from examples.synthesis import synthesise

CALL = Path(__file__).parent / "call.ulaw"
RATE = 8_000

# Seconds of quiet, and then what the caller says. The first answer interrupts the second prompt.
SCRIPT = [
    (7.5, "next monday."),
    (1.5, "ten thirty."),
    (3.5, "no, that's wrong."),
    (3.0, "tomorrow."),
    (1.5, "half past nine."),
    (3.5, "yes, that's right."),
]

if __name__ == "__main__":
    parts = [np.pad(synthesise(text), (round(quiet * SAMPLE_RATE), 0)) for quiet, text in SCRIPT]
    call = soxr.resample(np.concatenate([*parts, np.zeros(SAMPLE_RATE)]), SAMPLE_RATE, RATE)
    hiss = np.random.default_rng(0).normal(0, 5e-4, len(call))
    soundfile.write(CALL, call + hiss, RATE, format="RAW", subtype="ULAW")
