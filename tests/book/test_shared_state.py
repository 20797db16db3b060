"""A live slider calls its function long after its own cell has run, so later cells must not disturb it."""

import nbformat
import pytest

from sitebuild.notebooks import code_cells, notebooks
from stesem_lib.figures.summary import agree, summarize

CHAPTERS = [path for path in notebooks() if "st.explore(" in path.read_text(encoding="utf-8")]


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_explorers_draw_the_same_after_the_whole_chapter_has_run(path):
    scope = {"explorers": []}
    for cell in code_cells(nbformat.read(path, as_version=4)):
        exec(cell.source.replace("st.explore(", "explorers += [None]; explorers[-1] = st.explore("), scope)
    assert scope["explorers"]
    for explorer in scope["explorers"]:
        assert agree(summarize(explorer.figure(explorer.start)), explorer.summary), explorer.function.__name__
