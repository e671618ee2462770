"""Rooms and noises that are made from random numbers, so that no two are alike."""

import numpy as np
import soxr
from numpy.random import Generator
from scipy.signal import fftconvolve

from decoder.support.arrays import Doubles, Floats

RATE = 16_000
_DIRECT_SECONDS = 0.002
_TURN = RATE // 2  # samples for which a distant voice talks or keeps quiet
_SCALE = np.array([0, 2, 4, 5, 7, 9, 11, 12, 14, 16, 17, 19])  # semitones above the key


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


def bustle(talk: Floats, length: int, rng: Generator) -> Doubles:
    """People `talk` now and then across an echoing room, over its hum and clatter."""
    turns = rng.random(2 + length // _TURN) < rng.uniform(0.1, 0.5)
    gate = np.interp(np.arange(length) / _TURN, np.arange(len(turns)), turns)
    voices = gate * varied(talk, length, rng) / talk.std()
    clatter = knocks(length, rng)
    sources = voices + rng.uniform(0, 0.6) * clatter / clatter.std()
    echoes = fftconvolve(sources, room_response(rng)[1:])[:length]  # without the direct sound
    return echoes / echoes.std() + rng.uniform(0.5, 2) * coloured_noise(length, rng)


def music(length: int, rng: Generator) -> Doubles:
    """A few instruments that play in one key and to one beat, and often a drum."""
    beat = round(rng.uniform(0.2, 0.7) * RATE)
    key = rng.uniform(55, 110)  # hertz
    whole = length + beat
    sound = np.zeros(whole)
    for _ in range(rng.integers(1, 6)):
        note = round(beat * rng.choice([0.5, 1, 1, 2, 4]))
        sound += rng.lognormal(0, 0.5) * _melody(whole, note, key * 2 ** rng.integers(4), rng)
    if rng.random() < 0.6:
        fading = np.exp(-np.arange(beat) / RATE / rng.uniform(0.02, 0.1))
        sound += rng.uniform(0.5, 3) * np.resize(coloured_noise(beat, rng) * fading, whole)
    return coloured(sound[rng.integers(beat) :][:length], rng, 4)


def _melody(length: int, note: int, key: float, rng: Generator) -> Doubles:
    """Notes of `note` samples each, on one instrument, at unit power."""
    places = np.arange(length)
    pitches = key * 2 ** (rng.choice(_SCALE, 1 + length // note)[places // note] / 12)
    vibrato = 1 + rng.choice([0, 0.01]) * np.sin(2 * np.pi * rng.uniform(4, 7) * places / RATE)
    cycles = np.cumsum(pitches * vibrato) / RATE

    harmonics = np.arange(1, max(min(RATE / 2 // pitches.max(), 16), 1) + 1)
    strengths = rng.uniform(0.2, 1, len(harmonics)) * harmonics ** -rng.uniform(0.5, 2)
    phases = np.linspace(0, 1, 512)
    period = strengths @ np.sin(2 * np.pi * harmonics[:, None] * phases)

    seconds = places % note / RATE
    attack = np.minimum(seconds / rng.uniform(0.005, 0.08), 1)
    tone = np.interp(cycles % 1, phases, period) * attack * np.exp(-seconds / rng.uniform(0.1, 2))
    return tone / tone.std()
