"""The language that a model's files state."""

from pathlib import Path

from decoder.acoustics.packaged import packaged_language
from decoder.errors import ModelError
from decoder.languages.codes import is_code
from decoder.support.text import read_text

_LANGUAGE_FILE = "language.txt"


def stated_language(folder: Path) -> str | None:
    """The code of a packaged model's language, or else the one in the folder's own file."""
    path = folder / _LANGUAGE_FILE
    if not path.is_file():
        return packaged_language(folder)
    code = read_text(path, ModelError).strip()
    if not is_code(code):
        raise ModelError(
            f"{path}: this must hold only the code of the model's language, such as de or pt-BR."
        )
    return code
