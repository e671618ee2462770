"""The benchmarks and the training scripts are run rarely, so a moved name could go unnoticed."""

import importlib
import pkgutil

import pytest
from conftest import ROOT

MODULES = [
    each.name
    for package in ("benchmarks", "training")
    for each in pkgutil.walk_packages([str(ROOT / package)], f"{package}.")
]
NOT_FOR_TESTS = {"piper", "pyopenjtalk", "torch"}


@pytest.mark.parametrize("name", MODULES)
def test_it_can_be_imported(name):
    try:
        importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name not in NOT_FOR_TESTS:
            raise
        pytest.skip(f"needs {error.name}")
