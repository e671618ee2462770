"""Every kind of Sphinx file, through a small model that the tests write themselves."""

import json
import struct

import numpy as np
import pytest

from decoder.acoustics.interface import Position
from decoder.acoustics.models import load_model
from decoder.acoustics.sphinx.loading import PHONE_COST, load_sphinx_model
from decoder.errors import ModelError

PHONES = ["A", "B", "SIL", "+HUM+"]
A, B, SIL, HUM = range(4)
TRIPHONES = [(Position.INSIDE, A, B, B), (Position.LAST, A, B, B), (Position.FIRST, B, SIL, A)]
BASES = [A, B, SIL, HUM, A, A, B]  # of each record; record r has the senones 3r, 3r + 1, 3r + 2
SENONES = 3 * len(BASES)
STEPS = np.random.default_rng(0).integers(0, 16, (1, 2, SENONES)) * 3  # quantised weights
WEIGHTS = 1.0001 ** (-1024.0 * STEPS)


def array_file(values, sizes=None, order="<"):
    sizes = [*(sizes or values.shape), values.size]
    body = np.array(sizes, f"{order}i4").tobytes() + values.astype(f"{order}f4").tobytes()
    checksum = 0
    for word in np.frombuffer(body, f"{order}u4").tolist():
        checksum = ((checksum << 20 | checksum >> 12) + word) % 2**32
    mark, end = (struct.pack(f"{order}I", word) for word in (0x11223344, checksum))
    return b"s3\nchksum0 yes\n  endhdr\n" + mark + body + end


def gaussian_files(codebooks=4, width=39, order="<"):
    values = np.random.default_rng(1).uniform(1, 2, (codebooks, 2, width))
    content = array_file(values, (codebooks, 1, 2, width), order)
    return {"means": content, "variances": content}


def text_definition(triphones=TRIPHONES):
    heads = [f"{name} - - - {'n/a' if name in 'AB' else 'filler'}" for name in PHONES]
    for position, *phones in triphones:
        heads.append(f"{' '.join(PHONES[phone] for phone in phones)} {'ibes'[position]} n/a")
    lines = ["0.3", "4 n_base", f"{len(triphones)} n_tri", f"{4 * len(heads)} n_state_map"]
    lines += [f"{SENONES} n_tied_state", "12 n_tied_ci_state", "1 n_tied_tmat", "# phones"]
    lines += [f"{head} 0 {3 * r} {3 * r + 1} {3 * r + 2} N" for r, head in enumerate(heads)]
    return "\n".join(lines).encode()


def binary_definition(order):
    content = struct.pack(f"{order}3i", int.from_bytes(b"BMDF", "little"), 1, 0)
    content += struct.pack(f"{order}10i", 4, 7, 3, 12, SENONES, 1, 7, 3, 0, SIL)
    content += b"A\0B\0SIL\0+HUM+\0\0\0"
    contexts = [(phone >= SIL, 0, 0, 0) for phone in range(4)] + TRIPHONES
    for record, context in enumerate(contexts):
        content += struct.pack(f"{order}2i4B", record, 0, *context)
    return content + struct.pack(f"{order}i{SENONES}H", SENONES, *range(SENONES))


def sendump(bits, order="<"):
    strings = [b"title\0", b"cluster_count is prose\0"]
    if bits == 8:
        body = struct.pack(f"{order}2i", 2, SENONES) + STEPS.astype(np.uint8).tobytes()
    else:
        strings += [b"cluster_count 15\0", b"cluster_bits 4\0"]
        nibbles = np.pad(STEPS // 3, ((0, 0), (0, 0), (0, 1))).astype(np.uint8)
        body = bytes(range(0, 48, 3)) + (nibbles[..., ::2] | nibbles[..., 1::2] << 4).tobytes()
    return b"".join(struct.pack(f"{order}i", len(text)) + text for text in [*strings, b""]) + body


FILES = {
    "mdef": binary_definition("<"),
    **gaussian_files(),
    "transition_matrices": array_file(np.array([[[2, 1, 1, 0], [0, 6, 2, 0], [0, 0, 1, 4]]])),
    "sendump": sendump(8),
    "feat.params": b"-nfilt 25\n-cmn current\n",
    "words.dict": b"ab A B\nab(2) A\nab(3) A X\n",
}


@pytest.fixture
def load(tmp_path):
    """Loads the small model with some files replaced, or removed if given as None."""

    def load_with(changes):
        folder = tmp_path / "model"
        folder.mkdir(exist_ok=True)
        for name, content in (FILES | changes).items():
            if content is not None:
                (folder / name).write_bytes(content)
        return load_sphinx_model(folder)

    return load_with


def states_of(units, position, phone, left, right):
    unit = units.by_context[position, phone, units.context[left], units.context[right]]
    return units.states[units.first_state[unit] : units.first_state[unit + 1]]


def sound():
    return np.random.default_rng(2).normal(0, 0.1, 4000).astype(np.float32)


@pytest.mark.parametrize(
    "definition",
    [text_definition(), binary_definition("<"), binary_definition(">")],
    ids=["text", "little-endian", "big-endian"],
)
def test_a_missing_triphone_backs_off_in_order(load, definition):
    units = load({"mdef": definition}).units
    assert (units.phones, units.silence, units.noises) == (tuple(PHONES), SIL, (HUM,))
    expected_records = {
        (Position.LAST, A, B, B): 5,  # exact
        (Position.ALONE, A, B, B): 4,  # at another position
        (Position.FIRST, B, HUM, A): 6,  # a noise counts as silence
        (Position.FIRST, B, A, A): 6,  # as if after a pause
        (Position.INSIDE, B, A, A): B,  # the base phone
        (Position.ALONE, HUM, A, B): HUM,
    }
    for context, record in expected_records.items():
        assert states_of(units, *context)["column"][0] == 3 * record


def test_without_triphones_all_neighbours_are_alike(load):
    units = load({"mdef": text_definition([])}).units
    assert units.by_context.shape == (4, 4, 1, 1)
    assert list(states_of(units, Position.FIRST, B, A, SIL)["column"]) == [3, 4, 5]


def test_transition_counts_become_log_probabilities(load):
    states = states_of(load({}).units, Position.ALONE, SIL, A, A)
    expected = {
        "enter": [1, 0, 0],
        "stay": [0.5, 0.75, 0.2],
        "step": [0, 0.25, 0.25],
        "skip": [0, 0, 0.25],
        "leave": [0, 0, 0.8 * np.exp(-PHONE_COST)],
    }
    for field, probabilities in expected.items():
        np.testing.assert_allclose(np.exp(states[field]), probabilities, rtol=1e-5)


@pytest.mark.parametrize("bits", [4, 8])
@pytest.mark.parametrize("order", "<>")
def test_quantised_weights_are_read(load, bits, order):
    mixtures = load({"sendump": sendump(bits, order)}).mixtures
    np.testing.assert_allclose(mixtures.streams[0].weights, WEIGHTS[0], rtol=1e-5)
    assert list(mixtures.codebooks) == list(np.repeat(BASES, 3))


def test_a_continuous_model_has_a_codebook_for_each_senone(load):
    counts = array_file(50 * WEIGHTS.transpose(2, 0, 1), order=">")
    files = {"sendump": None, "mixture_weights": counts, **gaussian_files(SENONES, order=">")}
    mixtures = load(files).mixtures
    assert list(mixtures.codebooks) == list(range(SENONES))
    np.testing.assert_allclose(mixtures.streams[0].weights, WEIGHTS[0] / WEIGHTS[0].sum(0), 1e-5)


def test_lda_transforms_the_features(load):
    plain = load({}).features(sound()).vectors
    matrix = np.random.default_rng(3).normal(size=(1, 39, 39))
    files = {"feature_transform": array_file(matrix), "feat.params": b"-nfilt 25 -ldadim 29"}
    vectors = load(files | gaussian_files(width=29)).features(sound()).vectors
    np.testing.assert_allclose(vectors, plain @ matrix[0, :29].T, atol=1e-4)


def test_the_soundswallower_layout_loads(load):
    settings = json.dumps({"samprate": 8000, "upperf": 3700, "nfilt": 20, "remove_noise": True})
    files = {"feat.params": None, "feat_params.json": settings.encode(), "dict.txt": b"ba B A"}
    model = load(files | {"mdef": None, "mdef.txt": text_definition()})
    assert (model.sample_rate, model.pronounce("ba")) == (8000, ((B, A),))
    assert np.isfinite(model.scorer(np.arange(SENONES))(model.features(sound()).vectors)).all()


def test_entries_with_phones_that_the_model_lacks_are_passed_over(load):
    assert load({}).pronounce("ab") == ((A, B), (A,))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("mdef", None, "there is no file"),
        ("mdef", b"~o <STREAMINFO> 1 39", "begins with neither"),
        ("mdef", text_definition()[:-30], "lists 6 phones"),
        ("means", FILES["means"][:-9] + b"\1" + FILES["means"][-8:], "checksum"),
        ("means", array_file(np.ones(1), (2**30, 1, 2**30, 39)), "contradict"),
        ("variances", array_file(np.full((4, 2, 39), np.nan), (4, 1, 2, 39)), "not finite"),
        ("variances", gaussian_files(width=13)["variances"], "same model"),
        ("transition_matrices", array_file(np.ones((1, 3, 4))), "going back"),
        ("feat.params", b"-feat s2_4x", "not supported"),
        ("feat.params", b"-nfft 4000000000", "out of range"),
        ("feat.params", b"-nfilt many", "no value for nfilt"),
        ("feat.params", b"-svspec 0-99999999999", "does not select"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_cause(load, name, content, cause):
    with pytest.raises(ModelError, match=cause) as error:
        load({name: content})
    assert name in str(error.value)


@pytest.mark.parametrize(
    ("name", "content"),
    [*FILES.items(), ("mdef", text_definition()), ("sendump", sendump(4))],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_random_damage_gives_a_model_error_or_a_model_that_runs(load, name, content):
    random = np.random.default_rng(4)
    for place in random.integers(0, min(len(content), 250), 25):
        changed = content[:place] + random.bytes(1) + content[place + 1 :]
        for damaged in (content[:place], changed):
            try:
                model = load({name: damaged})
            except ModelError:
                continue
            model.scorer(model.units.states["column"])(model.features(sound()).vectors)


def test_the_default_model_is_loaded_once():
    assert load_model(None) is load_model(None)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(ModelError, match="absent: there is no such folder"):
        load_model(tmp_path / "absent")
