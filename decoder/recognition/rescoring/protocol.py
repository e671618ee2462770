"""What the pass over an utterance asks of rescoring."""

from typing import Protocol

from decoder.recognition.searcher import Findings, Searcher
from decoder.recognition.vocabulary import Vocabulary
from decoder.support.arrays import Floats


class Rescorer(Protocol):
    def check(self, vocabulary: Vocabulary) -> None:
        """Raise an error if it cannot serve this grammar."""

    def rescore(self, findings: Findings, samples: Floats, searcher: Searcher) -> Findings:
        """The findings with any more sentences, in the order of their combined scores."""


class NoRescoring:
    def check(self, vocabulary: Vocabulary) -> None:
        pass

    def rescore(self, findings: Findings, samples: Floats, searcher: Searcher) -> Findings:
        return findings
