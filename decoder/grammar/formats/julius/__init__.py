"""Julius's pair of a .grammar and a .voca file."""

from decoder.grammar.formats.interface import Evidence, Format
from decoder.grammar.formats.julius.files import RULES_SUFFIX, WORDS_SUFFIX
from decoder.grammar.formats.julius.reader import read_julius


def _sniff(_text: str) -> Evidence:
    """Only the suffix can tell, because it is also how the other file of the pair is found."""
    return Evidence.NONE


FORMAT = Format(
    name="julius",
    suffixes=(RULES_SUFFIX, WORDS_SUFFIX),
    weak_suffixes=(RULES_SUFFIX,),  # files in other formats are called `.grammar` too
    sniff=_sniff,
    read_file=read_julius,
)
