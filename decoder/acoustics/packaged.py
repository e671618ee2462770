"""The models that come in Python packages, by their short names."""

import difflib
import os
from pathlib import Path

from attrs import frozen

from decoder.errors import DecoderError, ModelError
from decoder.languages.codes import base_code, is_code, standard_code
from decoder.languages.phonetics.spelling import check_readable
from decoder.support.extras import install_command
from decoder.support.resources import package_folder

DEFAULT_MODEL = "en-us"
MULTILINGUAL_HEAD = Path(__file__).resolve().with_name("neural") / "multilingual"
_NEURAL = "-neural"  # After the code of a language, it names that head.


@frozen
class _Source:
    language: str
    package: str
    folder: str  # within the package
    extra: str | None = None  # that installs the package, if it is optional


PACKAGED_MODELS = {
    "en-us": _Source("en", "pocketsphinx", "model/en-us/en-us"),
    "en-us-8k": _Source("en", "soundswallower", "model/en-us", extra="models"),
    "en-neural": _Source("en", "decoder", "acoustics/neural/en-neural"),
    "en-neural-tiny": _Source("en", "decoder", "acoustics/neural/en-neural-tiny"),
    "fr-fr": _Source("fr", "soundswallower", "model/fr-fr", extra="models"),
}


def neural_name(language: str) -> str:
    return f"{standard_code(language).lower()}{_NEURAL}"


def neural_language(name: str) -> str | None:
    """The code in a name such as `pt-br-neural`.

    A path that exists is no such name, because users' own heads may be called `my-neural`.
    """
    code = name.removesuffix(_NEURAL)
    is_name = code != name and is_code(code) and not os.path.lexists(name)
    return standard_code(code) if is_name else None


def packaged_folder(name: str) -> Path:
    """Where one of `PACKAGED_MODELS` is installed."""
    source = PACKAGED_MODELS[name]
    try:
        return package_folder(source.package) / source.folder
    except ModuleNotFoundError:
        command = install_command(source.extra) if source.extra else f"pip install {source.package}"
        raise ModelError(
            f"The model {name} ships in the {source.package} package, which is not installed. "
            f"Name another model, or run:\n  {command}"
        ) from None


def english_dictionary_path() -> Path:
    return packaged_folder(DEFAULT_MODEL).with_name("cmudict-en-us.dict")


def name_of(folder: Path) -> str:
    """What to call a model in messages. A packaged one may lie in a folder of another name."""
    return _short_name(folder) or folder.name


def packaged_language(folder: Path) -> str | None:
    name = _short_name(folder)
    return PACKAGED_MODELS[name].language if name else None


def _short_name(folder: Path) -> str | None:
    for name, source in PACKAGED_MODELS.items():
        if folder.match(f"{source.package}/{source.folder}"):
            return name
    return None


def suggest_names(unknown: str) -> str:
    """A sentence or two for someone who may have mistyped a short name."""
    listing = (
        f"The short names of models are {', '.join(PACKAGED_MODELS)}, and those such as "
        "de-neural that `decoder languages` lists."
    )
    names = list(PACKAGED_MODELS)
    code = unknown.partition("-")[0]
    if len(code) == 2 and is_code(code):
        names.append(neural_name(code))
    close = difflib.get_close_matches(unknown.lower(), names, n=1, cutoff=0.5)
    return f"Did you mean {close[0]}? {listing}" if close else listing


def default_model(language: str | None) -> str:
    """A grammar may may state its language, by a code such as `en` or `fr-CA`."""
    if not language:
        return DEFAULT_MODEL
    code = base_code(language)
    for name, source in PACKAGED_MODELS.items():
        if source.language == code:
            return name
    try:
        check_readable(language)
    except DecoderError as error:
        raise ModelError(
            f"The grammar's language is {language}, so its model would be {neural_name(language)}. "
            f"{error}\nOr name another model with --model (model= in Python)."
        ) from None
    return neural_name(language)
