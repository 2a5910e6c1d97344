import nbformat
import pytest
from nbclient import NotebookClient

from tests.data import ROOT


@pytest.fixture
def notebook():
    return nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_no_output_is_stored(notebook):
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(notebook))


def test_the_tutorial_runs_and_shows_what_its_text_says(notebook, tmp_path):
    NotebookClient(notebook, timeout=120).execute(cwd=tmp_path)
    shown = {"text/plain": [], "text/html": [], "image/svg+xml": []}
    for cell in code_cells(notebook):
        [output] = cell.outputs
        assert output.get("name") != "stderr"
        for kind, content in output.get("data", {"text/plain": output.get("text")}).items():
            shown.setdefault(kind, []).append(content)
    assert len(shown["image/svg+xml"]) == 2
    left_corner, earley = shown["text/html"]
    assert "reduce" in left_corner
    assert "suspend" in earley and "resume" in earley
    text = "\n".join(shown["text/plain"])
    assert "Stuck at token 1, 'him'" in text
    assert "(['wake', 'him', 'up'], ((0, 1), (2, 3)))" in text
    assert "'wake up him'" in text
    assert "['aa', 'aaaa', 'abab', 'baba', 'bb', 'bbbb']" in text
