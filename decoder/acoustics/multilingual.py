"""Choosing the language of a model whose phones serve every language."""

import functools
import os
from typing import Protocol, TypeGuard, runtime_checkable

from decoder.acoustics.interface import AcousticModel
from decoder.acoustics.packaged import PACKAGED_MODELS
from decoder.errors import ModelError
from decoder.languages.codes import is_code, standard_code
from decoder.languages.phonetics.inventory import has_shared_phones
from decoder.languages.phonetics.spelling import check_readable
from decoder.support.paths import FilePath


@runtime_checkable
class _Multilingual(AcousticModel, Protocol):
    def in_language(self, code: str) -> AcousticModel:
        """A model that shares its weights with this one."""


def split_language(name: FilePath) -> tuple[str, str] | None:
    """The two parts of a name such as `my-head:de`. A path that exists is never split."""
    model, _, code = os.fspath(name).rpartition(":")
    is_model = model in PACKAGED_MODELS or os.path.lexists(model)
    return (model, code) if is_model and not os.path.lexists(name) else None


def in_language(model: AcousticModel, code: str) -> AcousticModel:
    """The same weights, with the pronunciations and numerals of a language."""
    if not _is_multilingual(model):
        raise ModelError(f"The model {model.name} has only one language. Leave out ':{code}'.")
    if not is_code(standard_code(code)):
        raise ModelError(
            f"{model.name}:{code}: after the colon, write a language's code, such as de or pt-BR."
        )
    return _in_language(model, standard_code(code))


def with_a_language(model: AcousticModel, of_grammar: str | None) -> AcousticModel:
    """A model of many languages that has been given none takes the grammar's."""
    if not _is_multilingual(model):
        return model
    if model.language is not None:
        check_readable(model.language)
        return model
    if of_grammar is None:
        raise ModelError(
            f"The model {model.name} serves many languages, and the grammar states none. Add the "
            f"language's code to the model's path, as in {model.name}:de."
        )
    return in_language(model, of_grammar)


def _is_multilingual(model: AcousticModel) -> TypeGuard[_Multilingual]:
    return has_shared_phones(model.units.phones) and isinstance(model, _Multilingual)


@functools.cache
def _in_language(model: _Multilingual, code: str) -> AcousticModel:
    check_readable(code)
    return model.in_language(code)
