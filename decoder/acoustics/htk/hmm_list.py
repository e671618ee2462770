"""The HMM list, which says which of a model's HMMs stands for each triphone."""

from pathlib import Path

from decoder.acoustics.htk.definition import Definition, Hmm
from decoder.errors import ModelError
from decoder.support.text import read_bytes, read_text

_BINARY_MARK = bytes(4)
_USUAL_NAMES = ("logicaltri", "tiedlist", "hmmlist")  # a file's name contains one, in any case


def logical_hmms(definition: Definition, path: Path | None) -> dict[str, Hmm]:
    """The HMM of each name, by the list at `path` or beside the model. Monophones need no list."""
    if path is None and not any("-" in name or "+" in name for name in definition.hmms):
        return definition.hmms
    return _read_list(path or _find_beside(definition.path), definition)


def _find_beside(model: Path) -> Path:
    """Of several lists, it takes the one that is named after the model."""
    lists = sorted(
        path
        for path in model.parent.iterdir()
        if any(name in path.name.lower() for name in _USUAL_NAMES) and path.is_file()
    )
    lists = [path for path in lists if path.suffix != ".bin"] or lists  # Julius's kits have both
    stem = model.name.partition(".")[0]
    lists = [path for path in lists if path.name.partition(".")[0] == stem] or lists
    if len(lists) == 1:
        return lists[0]
    found = " and ".join(path.name for path in lists) or "no logicalTri, tiedlist or hmmlist"
    raise ModelError(
        f"{model}: a triphone model needs one HMM list, and its folder has {found}. "
        "Name the list with --hmm-list FILE (hmm_list= in Python)."
    )


def _read_list(path: Path, definition: Definition) -> dict[str, Hmm]:
    if read_bytes(path, ModelError, len(_BINARY_MARK)) == _BINARY_MARK:
        raise ModelError(
            f"{path}: this is a binary HMM list from Julius's mkbinhmmlist. Name the text list "
            "that it was made from, such as logicalTri, with --hmm-list (hmm_list= in Python)."
        )
    hmms = {}
    for number, line in enumerate(read_text(path, ModelError).split("\n"), start=1):
        names = line.split()
        if len(names) > 2:
            raise ModelError(
                f"{path}:{number}: this is not a line of an HMM list, which has a name and "
                "perhaps the HMM that stands for it. Check the path."
            )
        if not names:
            continue
        if names[-1] not in definition.hmms:
            raise ModelError(
                f"{path}:{number}: {definition.path.name} has no HMM {names[-1]!r}. "
                "Name the list that came with the model."
            )
        hmms[names[0]] = definition.hmms[names[-1]]
    if not hmms:
        raise ModelError(f"{path}: the HMM list is empty. Copy it again.")
    return hmms
