"""Putting the search's candidates and a sequence model's own together, and ranking them all."""

from attrs import evolve

from decoder.audio.reading import load_audio
from decoder.errors import OptionError
from decoder.grammar import Grammar
from decoder.grammar.language import Language
from decoder.grammar.sampling import Sampler
from decoder.recognition.rescoring.candidates import TextScorer
from decoder.recognition.rescoring.whisper import LONGEST_SECONDS, load_whisper
from decoder.recognition.searcher import Findings, Searcher
from decoder.recognition.vocabulary import Vocabulary
from decoder.search.stats import combined
from decoder.support.arrays import Floats

_PROMPT_SENTENCES = 4


class WhisperRescorer:
    def __init__(self, name: str) -> None:
        self._whisper = load_whisper(name)

    def check(self, vocabulary: Vocabulary) -> None:
        if vocabulary.has_wildcard:
            raise OptionError(
                f"{vocabulary.grammar.source}: a wildcard has no text to rescore. Take it out of "
                "the grammar, or leave out --rescore (rescore= in Python)."
            )

    def rescore(self, findings: Findings, samples: Floats, searcher: Searcher) -> Findings:
        whisper, rate = self._whisper, searcher.vocabulary.model.sample_rate
        if len(samples) > LONGEST_SECONDS * rate:
            return findings
        audio = load_audio(samples, rate, whisper.sample_rate)
        heard = whisper.hear(audio, _prompt(searcher.vocabulary.grammar))
        scorer = TextScorer(whisper.tokens_of, heard.next_scores, whisper.end, whisper.longest)
        return ranked_again(findings, searcher, scorer)


def ranked_again(findings: Findings, searcher: Searcher, scorer: TextScorer) -> Findings:
    paths = {path.words: path for path in findings.sentences}
    language = Language(searcher.vocabulary.grammar, 0.0, searcher.options.constraints)
    if new := [words for words in scorer.propose(language) if words not in paths]:
        aligned = searcher.align(findings.scores, new)
        paths.update((path.words, path) for path in aligned.sentences)
        findings = evolve(findings, stats=combined(findings.stats, aligned.stats))
    if not paths:
        return findings

    weight = findings.scores.acoustics.tuning.rescoring_weight
    scores = scorer.score(list(paths))
    ranked = [
        evolve(path, rescoring_score=weight * score)
        for path, score in zip(paths.values(), scores, strict=True)
    ]
    ranked.sort(key=lambda path: -path.total)
    return evolve(findings, sentences=tuple(ranked))


def _prompt(grammar: Grammar) -> str:
    """Left to itself, the model writes "12 oz." where the grammar has "twelve ounce"."""
    sampler = Sampler(grammar, seed=0)
    return " ".join(" ".join(sampler.sentence()) for _ in range(_PROMPT_SENTENCES))
