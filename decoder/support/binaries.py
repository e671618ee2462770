"""Naming the binary files that people offer where text is wanted."""

import re

_ARPA = "Give the ARPA file that it was made from."
_SPHINX = "Convert it with: pocketsphinx_lm_convert -i IN -o OUT -ofmt arpa"

# By how they begin.
_KINDS = {
    rb"Trie Language Model|....Darpa Trigram LM": f"a binary Sphinx language model. {_SPHINX}",
    rb"mmap lm http": f"a binary KenLM language model. {_ARPA}",
    rb"julius_bingram": f"a binary Julius language model. {_ARPA}",
    rb"SRILM_BINARY": "a binary SRILM language model. Convert it with: ngram -lm IN -write-lm OUT",
    rb"Q?blmtI? \d": "a binary IRSTLM model. Convert it with: compile-lm --text=yes IN OUT",
    rb"\xd6\xfd\xb2\x7e": "a compiled OpenFst graph. Give the grammar or ARPA file behind it.",
    rb"PK\x03\x04": "a zip archive or an office file. Unpack it, or export it as text or CSV.",
    rb"%PDF-|\{\\rtf": "a formatted document. Export it as plain text.",
    rb"RIFF.{4}WAVE|fLaC\0|fLaC\x80|OggS\0": "a recording. Check the order of the arguments.",
}
_PATTERNS = {re.compile(pattern, re.DOTALL): kind for pattern, kind in _KINDS.items()}


def binary_kind(data: bytes) -> str | None:
    """What the file is, and what to do about it."""
    return next((kind for pattern, kind in _PATTERNS.items() if pattern.match(data)), None)
