"""Putting the search's candidates and a sequence model's own together, and ranking them all."""

from collections.abc import Iterable

from attrs import evolve

from decoder.acoustics.interface import Features
from decoder.audio.reading import load_audio
from decoder.grammar.language import Language
from decoder.grammar.sampling import Sampler
from decoder.recognition.engine import Engine, Findings
from decoder.recognition.rescoring.candidates import TextScorer, Words
from decoder.recognition.rescoring.whisper import LONGEST_SECONDS, load_whisper
from decoder.support.arrays import Floats

_PROMPT_SENTENCES = 4


def rescored(engine: Engine, samples: Floats, features: Features, findings: Findings) -> Findings:
    """The findings with more sentences, in the order of their combined scores."""
    assert engine.options.rescore is not None
    if len(samples) > LONGEST_SECONDS * engine.model.sample_rate:
        return findings
    whisper = load_whisper(engine.options.rescore)
    audio = load_audio(samples, engine.model.sample_rate, whisper.sample_rate)
    hearing = whisper.hear(audio, _prompt(engine))
    scorer = TextScorer(whisper.tokens_of, hearing.next_scores, whisper.end, whisper.longest)
    return combined(engine, features, findings, scorer)


def combined(
    engine: Engine, features: Features, findings: Findings, scorer: TextScorer
) -> Findings:
    paths = {path.words: path for path in findings.sentences}
    language = Language(engine.grammar, 0.0, engine.options.constraints)
    if new := [words for words in scorer.propose(language) if words not in paths]:
        aligned = engine.aligner(_OneOf(new), nbest=len(new)).search(features)
        paths.update((path.words, path) for path in aligned.sentences)
    if not paths:
        return findings

    weight = engine.model.tuning.rescoring_weight
    scores = scorer.score(list(paths))
    ranked = [
        evolve(path, rescoring_score=weight * score)
        for path, score in zip(paths.values(), scores, strict=True)
    ]
    ranked.sort(key=lambda path: -path.total)
    return evolve(findings, sentences=tuple(ranked))


def _prompt(engine: Engine) -> str:
    """Left to itself, the model writes "12 oz." where the grammar has "twelve ounce"."""
    sampler = Sampler(engine.grammar, seed=0)
    return " ".join(" ".join(sampler.sentence()) for _ in range(_PROMPT_SENTENCES))


class _OneOf:
    """The constraint that allows only some sentences."""

    def __init__(self, sentences: Iterable[Words]) -> None:
        self._sentences = set(sentences)
        self._prefixes = {each[: end + 1] for each in self._sentences for end in range(len(each))}

    def start(self) -> Words:
        return ()

    def step(self, state: Words, word: str) -> tuple[Words, float] | None:
        longer = (*state, word)
        return (longer, 0.0) if longer in self._prefixes else None

    def final(self, state: Words) -> float | None:
        return 0.0 if state in self._sentences else None
