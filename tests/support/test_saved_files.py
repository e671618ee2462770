"""Text files and manifests give the same result however they were saved, or say why not."""

import pytest
from click.testing import CliRunner

from decoder import ManifestError, limits
from decoder.audio.manifest import Entry, read_manifest
from decoder.cli import main
from decoder.evaluation.scores import SlotScore
from decoder.support.text import read_text


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8", name="LABELS.CSV"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_western_text_is_read_in_any_usual_encoding(saved, encoding):
    text = "café, créée, ação, þýðing, größe\n“él” «\xa0été\xa0» ¿qué? 5 m² à 3 €…\n"
    assert read_text(saved(text.replace("\n", "\r\n"), encoding), ManifestError) == text


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("нет", "cp1251"),
        ("привет", "koi8-r"),
        ("はい", "shift_jis"),
        ("コーヒー", "shift_jis"),
        ("東京都", "shift_jis"),
        ("北京", "gbk"),
        ("mały", "cp1250"),
    ],
)
def test_another_encoding_is_refused_with_its_line(saved, word, encoding):
    with pytest.raises(ManifestError, match=r":2: .*another encoding"):
        read_text(saved(f"yes\r\n{word}\r\n", encoding), ManifestError)


@pytest.mark.parametrize("start", ["café", "\ufeffcafe"])
def test_a_stray_byte_in_utf8_is_refused_with_its_line(saved, start):
    with pytest.raises(ManifestError, match=r":3: the file is UTF-8, but the byte 0x92"):
        read_text(saved(start.encode() + b"\n\ni\x92d like"), ManifestError)


def test_a_file_over_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 4)
    assert read_text(saved("four"), ManifestError) == "four"
    with pytest.raises(ManifestError, match="limit of 4 bytes"):
        read_text(saved("seven"), ManifestError)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "table",
    [
        'audio_filepath,text,slot.drink\nday/1.wav,"a café, please",café\n',
        "sep=;\r\nAudio Filepath;TEXT;Slot: drink;\r\nday\\1.wav;a café, please;café;\r\n;;;\r\n",
        "My orders\n\nfile\tnotes\ttranscript\tslots.drink\nday/1.wav\tx\ta café, please \tcafé",
        '"path";"text";"slots"\n"day/1.wav"; "a café, please" ;"{""drink"": ""café""}"',
        '{"audio_filepath": "day\\\\1.wav", "text": "a café, please", "slots": {"drink": "café"}}',
    ],
)
def test_every_form_of_a_manifest_gives_the_same_entry(saved, table, encoding):
    path = saved(table, encoding)
    expected = Entry(path.parent / "day/1.wav", "a café, please", {"drink": "café"})
    assert read_manifest(path) == [expected]


def test_a_slot_column_in_capitals_names_the_same_slot(saved):
    (entry,) = read_manifest(saved("AUDIO,SLOT.DRINK\n1.wav,latte\n"))
    score = SlotScore()
    score.add(entry.slots, {"drink": "latte"})
    score.add(entry.slots, {"drink": "mocha"})
    assert score.accuracy == 0.5


def test_a_table_marks_other_speech(saved):
    entries = read_manifest(saved("audio,text,In Grammar\n1.wav,,FALSE\n2.wav,hello,\n"))
    assert [entry.in_grammar for entry in entries] == [False, None]


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("1.wav,yes", "no header"),
        ("audio,text", "no recording is listed"),
        ("audio,text,sentence\n1.wav,a,b", ":1: the columns"),
        ("audio,text\n\n1.wav,yes, please", ':3: "please" lies beyond'),
        ('audio,text\n1.wav,"yes\n2.wav,no', ":2: a quoted cell"),
        ("audio,text\n1.wav,", ":2: there is no label"),
        ("audio,slots\n1.wav,small", ':2: "slots" must map'),
    ],
)
def test_a_faulty_table_is_reported(saved, table, reason):
    with pytest.raises(ManifestError, match=reason):
        read_manifest(saved(table))


def test_cells_does_not_write_its_table_over_a_manifest(saved):
    manifest = saved("audio,text\n1.wav,yes\n")
    run = CliRunner().invoke(main, ["cells", "any.lark", "--csv", str(manifest), "2.wav"])
    assert run.exit_code == 2
    assert "looks like an input" in run.stderr
