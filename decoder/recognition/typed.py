"""Typed words in place of speech, so that a dialogue can be tested with no audio."""

import logging
import unicodedata

from decoder import limits
from decoder.errors import OptionError
from decoder.grammar.rules import Words
from decoder.lexicon.typed.matching import Departure, Matcher, TooAmbiguousError, bounded
from decoder.lexicon.typed.spellings import Spellings
from decoder.recognition.options import Options
from decoder.recognition.result import Result, Status, Word, result_of
from decoder.recognition.sentence import parsed_sentence
from decoder.recognition.vocabulary import Vocabulary


def matcher_for(text: str, vocabulary: Vocabulary, options: Options) -> Matcher:
    """It reads the text with a decoder's words, skip words and constraints."""
    skip_words = Spellings(vocabulary.skip_words.texts, vocabulary.language)
    typed = unicodedata.normalize("NFC", text)
    return Matcher(typed, vocabulary.grammar, vocabulary.spellings, skip_words, options.constraints)


def result_of_text(text: str, vocabulary: Vocabulary, options: Options) -> Result:
    _check(text)
    try:
        with bounded():
            return _result_of(text, vocabulary, options)
    except TooAmbiguousError as error:
        logging.getLogger("decoder").warning(str(error))
        return Result(status=Status.REJECTED, confidence=0.0)


def _result_of(text: str, vocabulary: Vocabulary, options: Options) -> Result:
    matcher = matcher_for(text, vocabulary, options)
    if options.spot:
        found = matcher.sentence_inside(must_end_it=options.spot == "start")
    else:
        found = matcher.sentence()
    words = found.accepted if isinstance(found, Departure) else found.words
    if not words and not any(map(str.isalnum, text)):
        return Result(status=Status.SILENCE)
    if not words:
        return Result(status=Status.REJECTED, confidence=0.0)
    if not isinstance(found, Departure):
        sentence = parsed_sentence(vocabulary, words, _untimed(found.written), score=0.0)
        return result_of(sentence, Status.OK, confidence=1.0, alternatives=(sentence,))
    if found.found is None:
        return Result(status=Status.INCOMPLETE, words=_untimed(words), confidence=1.0)
    return Result(status=Status.REJECTED, words=_untimed(words), confidence=0.0)


def _untimed(words: Words) -> tuple[Word, ...]:
    return tuple(Word(word, start=0.0, end=0.0, confidence=1.0) for word in words)


def _check(text: object) -> None:
    if not isinstance(text, str):
        raise OptionError(f"The text must be a string, not {type(text).__name__}.")
    if len(text) > limits.MAX_TYPED_CHARACTERS:
        raise OptionError(
            f"The text has over {limits.MAX_TYPED_CHARACTERS:,} characters. Pass one sentence."
        )
