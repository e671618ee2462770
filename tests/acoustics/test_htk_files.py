"""Small HTK models in every form, whole and damaged."""

import gzip
import itertools
import math
import struct
import tracemalloc

import numpy as np
import pytest

from decoder import ModelError
from decoder.acoustics.htk.frontend import FrontEnd
from decoder.acoustics.htk.settings import Kind, Settings
from decoder.acoustics.interface import Position
from decoder.acoustics.models import load_model

# Every form holds the same model: two Gaussians, which the one state of each phone mixes.
MEANS = np.array([[0.0, 1.0], [2.0, -1.0]])
VARIANCES = np.array([[1.0, 4.0], [0.5, 2.0]])
WEIGHTS = {"a": [0.25, 0.75], "sil": [0.5, 0.5]}
TRANSITIONS = np.array([[0, 1, 0], [0, 0.6, 0.4], [0, 0, 0]])
VECTORS = np.array([[0.5, 0.5], [3.0, -2.0]], np.float32)

MACROS = """~o <STREAMINFO> 1 2 <VECSIZE> 2<NULLD><MFCC_Z><DIAGC>
~t "loop" <TRANSP> 3  0 1 0  0 0.6 0.4  0 0 0
~v "wide" <VARIANCE> 2 1.0 4.0
~m "book1" <MEAN> 2 0.0 1.0 ~v "wide" <GCONST> 5.06
~m book2 <Mean> 2 2.0 -1e0 <Variance> 2 0.5 2.0
~s "quiet" <NUMMIXES> 2 <TMIX> book 0.5*2
~h "sil" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~s "quiet" ~t "loop" <ENDHMM>
"""
TEXT = f"""{MACROS}~h "a" <BeginHMM> <NumStates> 3 <State> 2 <NumMixes> 3
<Mixture> 1 0.25 ~m "book1"
<Mixture> 3 0.75 <Mean> 2 2 -1 <Variance> 2 0.5 2
<TransP> 3  0 1 0  0 0.6 0.4  0 0 0 <EndHMM>
"""
ONLY_MACROS = f"""{MACROS}~r "classes" <REGTREE> 1
~u "centre" <MEAN> 2 0 1
~m "first" ~u "centre" ~v "wide"
~w "even" <SWEIGHTS> 1 1.0
~p "mixed" <STREAM> 1 <NUMMIXES> 2 <MIXTURE> 1 0.25 ~m "first" <MIXTURE> 2 0.75 ~m "book2"
~h "a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~w "even" ~p "mixed" ~t "loop" <ENDHMM>
"""


def binary(qualifiers=None, *, tied=False, version=3, kind=0x806, streams=1):
    def section(bodies, names=None):
        names = names or [""] * len(bodies)
        records = (name.encode() + b"\0" + body for name, body in zip(names, bodies, strict=True))
        return struct.pack(">i", len(bodies)) + b"".join(records)

    def floats(values):
        return np.asarray(values, ">f4").tobytes()

    data = b"JBINHMM\n\0" if qualifiers is None else f"JBINHMMV2\0{qualifiers}\0".encode()
    qualifiers = qualifiers or ""
    if "P" in qualifiers:
        data += struct.pack(">h4if", version, 1250, 8000, 200, 100, 0.97)
        data += struct.pack(">4i2f4i", 22, 20, 2, 2, 50, 1, -1, -1, 0, 0)
        data += bytes({1: 12, 2: 4, 3: 8}[version])
    data += struct.pack(">2h98x4h?i", streams, 2, 2, 0, 0, kind, tied, 2)
    logs = np.where(TRANSITIONS > 0, np.log10(TRANSITIONS + 1e-30), -1e6)
    data += section([b"\0\3" + floats(logs)])
    variances = 1 / VARIANCES if "V" in qualifiers else VARIANCES
    data += section([b"\0\2" + floats(row) for row in variances])
    data += section([b"\0\2" + floats(MEANS[i]) + struct.pack(">If", i, 0) for i in range(2)])
    if tied:
        data += section([struct.pack(">3i", 2, 0, 1)])
        mixtures = [struct.pack(">hi", -1, 0) + floats(np.log(w)) for w in WEIGHTS.values()]
    else:
        with_an_absent_one = struct.pack(">h3i", 3, 0, 3, 1)
        mixtures = [with_an_absent_one + floats(np.log([a, 1, b])) for a, b in WEIGHTS.values()]
    if "M" in qualifiers:
        data += section([b"\0\0" + mixture for mixture in reversed(mixtures)])
        data += section([struct.pack(">i", 1), struct.pack(">i", 0)])
    else:
        data += section(mixtures)
    hmms = [struct.pack(">h4i", 3, 3, state, 3, 0) for state in range(2)]
    return data + section(hmms, list(WEIGHTS))


@pytest.fixture
def load(tmp_path):
    numbers = itertools.count()

    def write_and_load(content, hmm_list=None):
        path = tmp_path / f"model{next(numbers)}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_model(path, hmm_list)

    return write_and_load


def states_of(model, phone):
    units = model.units
    unit = units.free_units[units.phones.index(phone)]
    return units.states[units.first_state[unit] : units.first_state[unit + 1]]


def with_hmms(*names):
    """Each has a state of its own, so the one called `names[n]` has column n + 1."""
    body = '<BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~m "book1" ~t "loop" <ENDHMM>'
    return MACROS + "".join(f'~h "{name}" {body}\n' for name in names)


FORMS = {
    "text": TEXT,
    "text with a mark and CRLF": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "text of macros alone": ONLY_MACROS,
    "gzipped text": gzip.compress(TEXT.encode()),
    "binary": binary(),
    "gzipped binary": gzip.compress(binary()),
    "tied": binary(tied=True),
    "inverse variances": binary("_V"),
    "mixture macros": binary("_M", tied=True),
    **{f"settings {version}": binary("_P_V", version=version) for version in (1, 2, 3)},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_scores_and_transitions(load, form):
    model = load(FORMS[form])
    exponents = -0.5 * (VECTORS[:, None] - MEANS) ** 2 / VARIANCES
    densities = np.prod(np.exp(exponents) / np.sqrt(2 * np.pi * VARIANCES), axis=2)
    for phone, weights in WEIGHTS.items():
        (state,) = states_of(model, phone)
        scores = model.scorer(np.array([state["column"]], np.int32))(VECTORS)
        np.testing.assert_allclose(scores[:, 0], np.log(densities @ weights), atol=1e-3)
        transitions = [state["enter"], state["stay"], state["leave"]]
        np.testing.assert_allclose(np.exp(transitions), [1, 0.6, 0.4], atol=1e-6)


def test_the_settings_in_a_header_are_used(load):
    model = load(binary("_P"))
    assert (model.sample_rate, model.frame_rate) == (8000, 80)


def features(kind, **settings):
    swell = np.linspace(0.001, 0.1, 8000)
    samples = (np.random.default_rng(0).normal(size=8000) * swell).astype(np.float32)
    front_end = FrontEnd(Kind.from_name(kind), 12, Settings(**settings))
    return samples * 32768, front_end.features(samples).vectors


def test_a_frame_has_cepstra_then_energy_then_their_slopes():
    samples, vectors = features("MFCC_0_E_D_A", raw_energy=True)
    assert vectors.shape[1] == 3 * 14
    assert vectors[-1, 13] == pytest.approx(math.log(np.sum(samples[7520:7920] ** 2)), abs=1e-3)
    slopes = np.array([-2, -1, 0, 1, 2]) @ vectors[18:23, :28] / 10
    np.testing.assert_allclose(vectors[20, 14:], slopes, atol=1e-3)


def test_normalised_energy_spans_from_the_silence_floor_to_one():
    _, vectors = features("MFCC_E", normalise_energy=True, silence_floor=10, energy_scale=0.1)
    assert vectors[:, -1].max() == pytest.approx(1)
    assert vectors[:, -1].min() == pytest.approx(1 - 0.1 * math.log(10))


@pytest.mark.parametrize(
    ("position", "left", "right", "expected"),
    [
        (Position.INSIDE, "b", "b", "b-a+b"),
        (Position.INSIDE, "c", "b", "b-a+b"),
        (Position.FIRST, "sil", "b", "a+b"),
        (Position.LAST, "b", "sp", "b-a"),
        (Position.LAST, "c", "sp", "c-a+sil"),
        (Position.LAST, "a", "b", "a"),
        (Position.ALONE, "b", "c", "b-a"),
        (Position.ALONE, "sil", "b", "a+b"),
    ],
)
def test_a_triphone_comes_from_the_list_or_falls_back(
    load, tmp_path, position, left, right, expected
):
    names = ["a", "b", "c", "sp", "a+b", "b-a", "b-a+b", "c-a+sil"]
    (tmp_path / "tiedlist").write_text("\n".join([*names, "sil", "c-a+b b-a+b"]))
    units = load(with_hmms(*names)).units
    left, right = (units.context[units.phones.index(phone)] for phone in (left, right))
    unit = units.by_context[position, units.phones.index("a"), left, right]
    assert names[units.states["column"][units.first_state[unit]] - 1] == expected


def test_of_several_lists_the_one_named_after_the_model_is_taken(load, tmp_path):
    (tmp_path / "model0.hmmlist").write_text("sil\na+a")
    (tmp_path / "other.hmmlist").write_text("sil")
    assert load(with_hmms("a+a")).units.phones == ("a", "sil")
    with pytest.raises(ModelError, match=r"model0\.hmmlist and other\.hmmlist"):
        load(with_hmms("a+a"))


def test_a_missing_list_is_reported(load):
    with pytest.raises(
        ModelError, match=r"model0: a triphone model needs one HMM list.*--hmm-list"
    ):
        load(with_hmms("a+a"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("sil\nx y", "list:2: model0 has no HMM 'y'"),
        ("a b c", "list:1: this is not"),
        ("", "empty"),
    ],
)
def test_a_foreign_list_is_reported(load, tmp_path, content, message):
    (tmp_path / "list").write_text(content)
    with pytest.raises(ModelError, match=message):
        load(with_hmms("a+a"), tmp_path / "list")


def test_only_an_htk_model_takes_a_list():
    with pytest.raises(ModelError, match="takes no HMM list"):
        load_model(hmm_list="tiedlist")


def test_only_a_silence_may_take_no_time(load):
    skippable = TEXT.replace('"loop" <TRANSP> 3  0 1 0', '"loop" <TRANSP> 3  0 0.5 0.5')
    assert states_of(load(skippable), "sil")["enter"] == pytest.approx([math.log(0.5)])
    with pytest.raises(ModelError, match="takes no time"):
        load(TEXT.replace("<TransP> 3  0 1 0", "<TransP> 3  0 0.5 0.5"))


def test_a_name_with_a_neighbour_but_no_phone_does_not_disturb_the_others(load, tmp_path):
    (tmp_path / "tiedlist").write_text("sil\na\na- a\n")
    assert states_of(load(with_hmms("a")), "a")["column"] == [1]


FAULTS = {
    "not an acoustic model": b"RIFF....WAVE",
    "gzip data is damaged": gzip.compress(TEXT.encode())[:-20],
    "needs FBANK_Z features": binary(kind=0x807),
    "needs MFCC_D_A_T features": TEXT.replace("MFCC_Z", "MFCC_D_A_T"),
    "cannot have 2 values": TEXT.replace("MFCC_Z", "MFCC_D_A"),
    "does not name its features": TEXT.replace("<MFCC_Z>", ""),
    "3 streams": binary(streams=3),
    "2 streams": TEXT.replace("<STREAMINFO> 1 2", "<STREAMINFO> 2 1 1"),
    "full covariances": TEXT.replace("DIAGC", "FULLC"),
    "unknown qualifier": binary("_X"),
    "no silence": TEXT.replace('"sil"', '"b"'),
    '4: ~v "wide" is used, but not defined': TEXT.replace('"wide" <V', '"other" <V'),
    '"a" is defined twice': with_hmms("a", "a"),
    "3: expected a number, but found 'four'": TEXT.replace("4.0", "four"),
    "a variance in it is out of range": TEXT.replace("4.0", "0"),
    "a mean in it is out of range": TEXT.replace("-1e0", "nan"),
    "no way to its exit": TEXT.replace("0.6 0.4", "1 0"),
    "found the end of the file": TEXT[:-20],
    "expected a number, but found '~v'": TEXT.replace("<TRANSP> 3", "<TRANSP> 999999999"),
    "more than 32,767 Gaussians": TEXT.replace("<NUMMIXES> 2", "<NUMMIXES> 999999999"),
    "the rest of 2 weights": TEXT.replace("0.5*2", "0.5*999999999"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_with_its_file(load, cause):
    with pytest.raises(ModelError, match=f"model0.*{cause}"):
        load(FAULTS[cause])


def test_a_binary_model_cut_anywhere_is_refused(load):
    whole = binary("_P_M", tied=True)
    for length in range(len(whole)):
        with pytest.raises(ModelError, match="model"):
            load(whole[:length])


@pytest.mark.filterwarnings("error")
def test_a_huge_number_anywhere_allocates_little_and_raises_only_model_errors(load):
    whole = binary("_P_M", tied=True)
    load(whole)
    refused = 0
    tracemalloc.start()
    try:
        for at in range(len(whole)):
            try:
                load(whole[:at] + b"\x7f" + whole[at + 1 :])
            except ModelError:
                refused += 1
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert refused > 100
    assert peak < 50_000_000


def test_gzip_is_unpacked_only_up_to_the_limit(load, monkeypatch):
    monkeypatch.setattr("decoder.limits.MAX_MODEL_BYTES", 2000)
    with pytest.raises(ModelError, match="larger than the limit of 2,000 bytes"):
        load(gzip.compress(TEXT.encode() + b" " * 2000))
