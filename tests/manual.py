"""A pytest plugin that runs the manual's examples as a new user would.

It is no conftest.py, since one in tests/ would not reach README.md and docs/.
"""

import pytest


@pytest.fixture(autouse=True)
def empty_folder_without_corpora(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        monkeypatch.delenv("NLTK_DATA", raising=False)
        monkeypatch.setattr("nltk.data.path", [])
