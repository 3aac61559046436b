"""A plugin, so that the examples in docstrings run in an empty folder too."""

import pytest


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ZPDESIGN_DB", raising=False)
