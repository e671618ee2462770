"""Chromium, with a recording as its microphone."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile
from playwright.sync_api import Browser, sync_playwright

_WITHOUT_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextlib.contextmanager
def chromium(recording: Path, scratch: Path) -> Iterator[Browser]:
    """It is the program that CHROMIUM names, or else the one on the path."""
    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, "Install Chromium, or name it in the variable CHROMIUM."
    samples, rate = soundfile.read(recording, dtype="int16")
    soundfile.write(scratch / "microphone.wav", np.pad(samples, (3 * rate // 2, 3 * rate)), rate)
    microphone = [
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={scratch / 'microphone.wav'}",
    ]
    with sync_playwright() as playwright:
        arguments = [*_WITHOUT_NETWORK, *microphone]
        browser = playwright.chromium.launch(executable_path=program, args=arguments)
        with contextlib.closing(browser):
            yield browser
