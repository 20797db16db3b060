"""What nbval notices in a figure, and what it lets pass."""

import shutil
import sys

import nbformat
import numpy as np
import pytest
from matplotlib.collections import LineCollection
from sample_book import run, write_chapter

import stesem_lib as st
from sitebuild.notebooks import ROOT
from sitebuild.refresh import refresh
from stesem_lib.figures.summary import agree, summarize


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = write_chapter(tmp_path_factory.mktemp("stored") / "chapter.ipynb")
    refresh(path)
    return path


def nbval_after_edit(stored, folder, old, new):
    notebook = nbformat.read(stored, as_version=4)
    (cell,) = (cell for cell in notebook.cells if old in cell.source)
    cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, folder / "chapter.ipynb")
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    return run(sys.executable, "-m", "pytest", "chapter.ipynb", cwd=folder).stdout


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("np.cos(6 * z)", "1.01 * np.cos(6 * z)", "mismatch 'text/plain'"),
        ("right.plot(z, height", "right.plot(z, 1.01 * height", "mismatch 'text/plain'"),
        ("    return fig", "    1 / 0\n    return fig", "ZeroDivisionError"),
    ],
    ids=["figure moved 1%", "explorer moved 1%", "explorer raises"],
)
def test_nbval_fails(stored, tmp_path, old, new, complaint):
    report = nbval_after_edit(stored, tmp_path, old, new)
    assert "1 failed, 3 passed" in report
    assert complaint in report


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("import numpy", "import matplotlib\nmatplotlib.rc('font', family='serif', size=14)\nimport numpy"),
        ("import numpy", "import matplotlib.pyplot as plt\nplt.close(plt.figure())\nimport numpy"),
        ("np.cos(6 * z)", "1.0002 * np.cos(6 * z)"),
    ],
    ids=["another font", "pyplot in use", "last printed digit"],
)
def test_nbval_passes(stored, tmp_path, old, new):
    assert " 4 passed in " in nbval_after_edit(stored, tmp_path, old, new)


def test_refreshing_twice_changes_nothing_and_stores_no_widget(stored, tmp_path):
    again = tmp_path / "again.ipynb"
    shutil.copy(stored, again)
    refresh(again)
    assert again.read_bytes() == stored.read_bytes()
    assert b"widget" not in again.read_bytes()
    assert again.read_bytes().count(b'"image/png": "') == 2


Z = np.linspace(-8, 8, 400)
ARTISTS = {
    "line": lambda ax, y: ax.plot(Z, y),
    "image": lambda ax, y: ax.imshow(np.outer(np.exp(-(Z**2)), y), vmin=-1, vmax=1),
    "mesh": lambda ax, y: ax.pcolormesh(np.outer([1, 2], y)),
    "polygon": lambda ax, y: ax.fill(Z, y),
    "band": lambda ax, y: ax.fill_between(Z, y),
    "markers": lambda ax, y: ax.scatter(Z, y),
    "segments": lambda ax, y: ax.add_collection(LineCollection([np.c_[Z, y]])),
    "arrow": lambda ax, y: ax.annotate("", (1, y[205]), (0, 0), arrowprops={}),
    "quiver": lambda ax, y: ax.quiver(Z, Z, y, y),
    "inset": lambda ax, y: ax.inset_axes((0, 0, 0.5, 0.5)).plot(Z, y),
}


def summary(kind, y):
    figure, ax = st.panels()
    ARTISTS[kind](ax, y)
    return summarize(figure)


def pulse(z):
    return np.sin(6 * z) * np.exp(-(z**2))  # odd, so its extremes and its mean hide its sign


@pytest.mark.parametrize("kind", ARTISTS)
def test_summary_sees_size_sign_and_position_but_not_rounding(kind):
    original = summary(kind, pulse(Z))
    for changed in (1.01 * pulse(Z), -pulse(Z), pulse(Z - 0.01 * np.ptp(Z))):
        assert not agree(original, summary(kind, changed))
    assert agree(original, summary(kind, pulse(Z) + 1e-13 * np.cos(40 * Z)))


def test_a_curve_that_should_be_zero_is_zero_whatever_its_noise():
    first, second = np.random.default_rng(0).normal(scale=1e-16, size=(2, Z.size))
    assert agree(summary("line", first), summary("line", second))
    assert not agree(summary("line", first), summary("line", 1e-9 * pulse(Z)))
