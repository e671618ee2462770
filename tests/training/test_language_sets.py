"""The manifests for a head of many languages."""

from testbed.training_sets import language_sets


def test_no_speaker_is_both_heard_and_kept_back(shared):
    sets = dict(language_sets(shared / "corpora"))
    records = [each for records in sets.values() for each in records]
    heard = {each["speaker"] for each in records if not each["kept_back"]}
    kept_back = [each for each in records if each["kept_back"]]
    assert heard.isdisjoint(each["speaker"] for each in kept_back)
    assert {"de", "es", "fr", "it", "nl", "pl", "pt", "ru"} <= {e["language"] for e in kept_back}
