"""Warnings about new takes that are likely to be recognised badly."""

from collections.abc import Iterator, Mapping

from decoder.acoustics.enrolled.matcher import Take
from decoder.acoustics.enrolled.spread import distance_to_nearest, own_spread, patterns_of
from decoder.acoustics.enrolled.voice import Voice

# Multiples of the voice's own spread, which ordinary takes of spoken digits seldom pass.
_UNLIKE = 1.45
_CONFUSABLE = 1.1


def advice_on(voice: Voice, new_takes: Mapping[Take, str]) -> Iterator[str]:
    """`new_takes` are among the voice's takes, each with the name of its recording."""
    patterns = patterns_of(voice.takes)
    spread = own_spread(patterns)
    confusable = set()
    for take, name in new_takes.items():
        pattern = patterns[take.word][take]
        for word, of_word in patterns.items():
            if list(of_word) == [take]:
                continue
            distance = distance_to_nearest(pattern, of_word.values()) / spread
            if word == take.word and distance > _UNLIKE:
                yield f'{name}: this is unlike the other takes of "{word}". Check what it holds.'
            elif word != take.word and distance < _CONFUSABLE:
                confusable.add((min(word, take.word), max(word, take.word)))
    for first, second in sorted(confusable):
        yield f'"{first}" and "{second}" are easily confused. Say one differently, or replace it.'
