"""What the files of both kinds of profile have in common."""

from decoder import limits
from decoder.errors import ModelError
from decoder.support.archives import ArchiveFormat, Arrays

# Version 2 added the profiles of neural models.
FORMAT = ArchiveFormat(
    noun="speaker", version=2, max_bytes=limits.MAX_PROFILE_BYTES, remedy="adapt again"
)


def text_in(arrays: Arrays, name: str) -> str:
    return str(FORMAT.array(arrays, name, kind="U", axes=0))


def of_other_model(source: object, own: str, given: str, reason: str = "") -> ModelError:
    """The error for a profile that was made for the model named `own`."""
    other = "another of that name" if given == own else given
    return ModelError(
        f"{source}: this profile is for the model {own}, not {other}. {reason}"
        "Name that model, or run `decoder adapt` again with this one."
    )
