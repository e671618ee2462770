"""Rooms and noises that are made from random numbers, so that no two are alike."""

import numpy as np
import soxr
from numpy.random import Generator

from decoder.support.arrays import Doubles, Floats

RATE = 16_000
_DIRECT_SECONDS = 0.002


def coloured(samples: Doubles, rng: Generator, decibels: float) -> Doubles:
    """Through a random smooth filter whose gains have about this spread."""
    size = 1 << len(samples).bit_length()
    spectrum = np.fft.rfft(samples, size)
    places = np.linspace(0, 1, len(spectrum)) ** 0.5
    gains = np.interp(places, np.linspace(0, 1, 6), rng.normal(0, decibels, 6))
    return np.fft.irfft(spectrum * 10 ** (gains / 20), size)[: len(samples)]


def room_response(rng: Generator) -> Doubles:
    """The direct sound, then noise that dies away, and faster at high frequencies."""
    times = np.arange(RATE) / RATE
    decay = rng.uniform(0.2, 1.1)  # seconds to fall by 60 dB
    spectrum = np.fft.rfft(rng.normal(size=RATE))
    highs = np.linspace(0, 1, len(spectrum)) ** 0.7
    tail = np.fft.irfft(spectrum * (1 - highs)) * 10 ** (-3 * times / decay)
    tail += np.fft.irfft(spectrum * highs) * 10 ** (-3 * times / (decay * rng.uniform(0.5, 1)))
    tail[times < rng.uniform(_DIRECT_SECONDS, 0.015)] = 0
    response = coloured(tail, rng, 2)
    direct_to_reverberant = rng.uniform(-10, 8)  # decibels
    response *= 10 ** (-direct_to_reverberant / 20) / np.linalg.norm(response)
    response[0] = 1
    return response


def coloured_noise(length: int, rng: Generator) -> Doubles:
    """Noise of unit power, which is steady or else swells and fades."""
    noise = coloured(rng.normal(size=length), rng, 8)
    swells = rng.normal(0, rng.choice([0, 0, 4]), 2 + length // 2000)  # decibels
    noise *= 10 ** (np.interp(np.arange(length) / 2000, np.arange(len(swells)), swells) / 20)
    return noise / noise.std()


def knocks(length: int, rng: Generator) -> Doubles:
    """Things that are struck, and ring or thud, over a bed of noise."""
    sound = coloured_noise(length, rng) * 10 ** (rng.uniform(-35, -10) / 20)
    for _ in range(1 + rng.poisson(rng.uniform(0.5, 5) * length / RATE)):
        decay = np.exp(rng.uniform(np.log(0.005), np.log(0.15)))  # seconds to fall to 1/e
        times = np.arange(round(5 * decay * RATE)) / RATE
        pitches = np.exp(rng.uniform(np.log(200), np.log(7500), rng.integers(1, 6)))
        ring = np.sin(2 * np.pi * pitches[:, None] * times).mean(axis=0)
        thud = rng.uniform(0, 1) * coloured_noise(len(times), rng)
        struck = sound[rng.integers(length) :][: len(times)]
        struck += (rng.lognormal(0, 0.8) * (ring + thud) * np.exp(-times / decay))[: len(struck)]
    return sound


def varied(recording: Floats, length: int, rng: Generator) -> Doubles:
    """A random stretch of some noise, at another speed and in another colour."""
    speed = rng.uniform(0.7, 1.4)
    places = rng.integers(len(recording)) + np.arange(round(length * speed) + 1)
    noise = soxr.resample(recording.take(places, mode="wrap"), RATE * speed, RATE, "LQ")
    return coloured(np.resize(noise, length), rng, 5)
