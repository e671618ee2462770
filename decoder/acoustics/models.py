"""Finding a model by its name, and loading each one once."""

import functools
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

from decoder.acoustics.interface import AcousticModel, PartMatcher, ScoreReader, WordMatcher
from decoder.acoustics.multilingual import in_language, split_language, with_a_language
from decoder.acoustics.neural import HEAD_FILE
from decoder.acoustics.packaged import (
    DEFAULT_MODEL,
    MULTILINGUAL_HEAD,
    PACKAGED_MODELS,
    default_model,
    neural_language,
    packaged_folder,
    suggest_names,
)
from decoder.errors import GrammarError, ModelError, OptionError
from decoder.grammar import Grammar, contents_of
from decoder.languages.codes import base_code
from decoder.languages.phonetics.spelling import check_readable
from decoder.lexicon.model_language import warn_of_other_language
from decoder.support.paths import FilePath
from decoder.support.text import read_unpacked

if TYPE_CHECKING:
    from decoder.acoustics.enrolled.model import TemplateModel

_WHAT_TO_NAME = "Name the folder of a Sphinx or neural model, or the file of an HTK model or voice."
_HUB_NAME = re.compile(r"\w[\w-]*/\w[\w.-]*(@[\w./-]+)?")
_HEAD_BYTES = 1024  # enough to tell the families apart
_ZIP_MARK = b"PK"


def load_model(
    name: FilePath | AcousticModel | None = None, hmm_list: FilePath | None = None
) -> AcousticModel:
    """The model with this short name or path; by default the US English one of PocketSphinx.

    HTK triphones need their `hmm_list`, which by default is looked for beside the model. A head
    for many languages takes one after a colon, as in `my-head:de`.
    """
    if name is not None and not isinstance(name, str | os.PathLike):
        return _given_model(name, hmm_list)
    if name is not None and (parts := split_language(name)):
        return in_language(load_model(parts[0], hmm_list), parts[1])
    if isinstance(name, str) and name not in PACKAGED_MODELS and (code := neural_language(name)):
        _refuse_hmm_list(name, hmm_list)
        return _load_neural(code)
    path = _locate(DEFAULT_MODEL if name is None else name)
    try:
        if isinstance(name, str) and _is_hub_name(name):
            _refuse_hmm_list(name, hmm_list)
            return _load_network(name)
        return _load_local(path, None if hmm_list is None else Path(hmm_list).absolute())
    except OSError as cause:
        raise ModelError(f"{path}: {cause.strerror}. Check the path.") from None


def load_model_for(
    grammar: Grammar, name: FilePath | AcousticModel | None, hmm_list: FilePath | None
) -> AcousticModel:
    """The default is the one for the language that the grammar states. Any other gets a warning."""
    rule_set = contents_of(grammar).rule_set
    if rule_set.why_inaudible is not None:
        raise GrammarError(f"{grammar.source}: {rule_set.why_inaudible}")
    model = load_model(default_model(rule_set.language) if name is None else name, hmm_list)
    model = with_a_language(model, rule_set.language)
    warn_of_other_language(model, grammar)
    return model


def load_word_matcher(model: AcousticModel, method: str) -> WordMatcher:
    from decoder.acoustics.enrolled.isolated import EnrolledWords

    return EnrolledWords(_as_voice(model), method)


def load_part_matcher(model: AcousticModel) -> PartMatcher:
    from decoder.acoustics.enrolled.two_level import EnrolledParts

    return EnrolledParts(_as_voice(model))


def _as_voice(model: AcousticModel) -> "TemplateModel":
    from decoder.acoustics.enrolled.model import TemplateModel

    if not isinstance(model, TemplateModel):
        raise OptionError(
            f"A method matches enrolled words, and {model.name} is not a voice. "
            "Make one with `decoder enroll`, and pass it as --model (model= in Python)."
        )
    return model


def _given_model(model: AcousticModel, hmm_list: FilePath | None) -> AcousticModel:
    if not isinstance(model, ScoreReader):
        raise OptionError(
            f"The model must be a name, a path or a CtcModel, not {type(model).__name__}."
        )
    _refuse_hmm_list(model.name, hmm_list)
    return model


def _refuse_hmm_list(model: FilePath, hmm_list: FilePath | None) -> None:
    if hmm_list is not None:
        raise ModelError(
            f"{model}: this is not an HTK model, so it takes no HMM list. "
            "Leave out --hmm-list (hmm_list= in Python)."
        )


def _load_neural(language: str) -> AcousticModel:
    if base_code(language) == "en":
        return load_model("en-neural")
    check_readable(language)  # before anything is downloaded
    return in_language(load_model(MULTILINGUAL_HEAD), language)


def _load_local(path: Path, hmm_list: Path | None) -> AcousticModel:
    if not path.exists():
        raise ModelError(f"{path}: there is no such folder or file. {_WHAT_TO_NAME}")
    # A link to a file is not followed, because what belongs to it lies beside the link.
    full_path = path.resolve() if path.is_dir() else path.absolute()
    if hmm_list is None and _is_voice(full_path):
        return _load_voice(full_path)
    return _load(full_path, hmm_list)


@functools.cache
def _load(path: Path, hmm_list: Path | None) -> AcousticModel:
    """Tell the family by the content. Each is imported late, so that none waits for another."""
    if path.is_dir():
        _refuse_hmm_list(path, hmm_list)
        return _load_folder(path)
    from decoder.acoustics.htk.model import is_htk_model, load_htk_model

    if path.is_file() and is_htk_model(read_unpacked(path, ModelError, _HEAD_BYTES)):
        return load_htk_model(path, hmm_list)
    _refuse_hmm_list(path, hmm_list)
    raise ModelError(f"{path}: this is not an acoustic model of a known kind. {_WHAT_TO_NAME}")


def _load_folder(folder: Path) -> AcousticModel:
    if (folder / HEAD_FILE).is_file():
        from decoder.acoustics.neural.model import NeuralModel

        return NeuralModel(folder)
    if (folder / "config.json").is_file():
        return _load_network(str(folder))
    from decoder.acoustics.sphinx.loading import load_sphinx_model

    return load_sphinx_model(folder)


@functools.cache
def _load_network(name: str) -> AcousticModel:
    from decoder.acoustics.ctc.network import CtcNetwork

    return CtcNetwork(name)


def _is_voice(path: Path) -> bool:
    """A voice is the only kind of model that is a zip archive."""
    return path.is_file() and read_unpacked(path, ModelError, _HEAD_BYTES).startswith(_ZIP_MARK)


def _load_voice(path: Path) -> AcousticModel:
    """Never cached: enrolling changes the file, and it is quick to read."""
    from decoder.acoustics.enrolled.model import TemplateModel
    from decoder.acoustics.enrolled.voice import Voice

    return TemplateModel(Voice.load(path).takes, path.name)


def _is_hub_name(name: str) -> bool:
    """Whether it looks like `owner/model`, and `owner` is no folder here."""
    return bool(_HUB_NAME.fullmatch(name)) and not Path(name.partition("/")[0]).exists()


def _locate(name: FilePath) -> Path:
    """Only a string can be a short name, so `./fr-fr` and `Path("fr-fr")` are local folders."""
    if isinstance(name, str) and name in PACKAGED_MODELS:
        return packaged_folder(name)
    path = Path(name)
    if name == path.name and not os.path.lexists(path):
        raise ModelError(f"{name}: there is no such model or path. {suggest_names(path.name)}")
    return path
