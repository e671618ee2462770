"""What the two kinds of head tell apart: the phones of CMUdict, or those of all languages."""

from decoder.acoustics.neural.head import BLANK
from decoder.languages.phonetics.inventory import SHARED_PHONES

# fmt: off
ENGLISH_TOKENS = (
    BLANK, "AA", "AE", "AH", "AO", "AW", "AY", "B", "CH", "D", "DH", "EH", "ER", "EY", "F", "G",
    "HH", "IH", "IY", "JH", "K", "L", "M", "N", "NG", "OW", "OY", "P", "R", "S", "SH", "T", "TH",
    "UH", "UW", "V", "W", "Y", "Z", "ZH",
)
# fmt: on
SHARED_TOKENS = (BLANK, *SHARED_PHONES)
