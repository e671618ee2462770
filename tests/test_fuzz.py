"""The first cases of the fuzzer in `fuzzing.py`."""

import fuzzing
import pytest

CASES = 50


@pytest.mark.parametrize("reader", fuzzing.READERS)
def test_a_damaged_file_works_or_raises_one_of_our_errors(reader):
    fuzzing.use_seeds(reader)
    outcomes = {fuzzing.is_accepted(reader, case) for case in range(CASES)}
    assert outcomes == ({True} if reader == "trigger" else {True, False})  # a bad one is left out
