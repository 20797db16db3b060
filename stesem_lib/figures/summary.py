"""A figure's plotted data as a few lines of numbers.

This is a figure's text form in a notebook, so it is what nbval compares. It is read from the data and never
from pixels: a curve that moves changes it, and a font does not.
"""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.quiver import Quiver
from matplotlib.text import Annotation
from numpy.typing import ArrayLike, NDArray

HEADING = "Figure data, as size*[min max rms center probe]"
TOLERANCE = 1e-3
_NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?)")


def summarize(figure: Figure) -> str:
    """One line for each curve, image, collection, patch and arrow in the figure."""
    lines = [HEADING]
    for number, ax in enumerate(figure.axes, 1):
        lines.extend(_describe_axes(ax, f"panel {number}"))
    return "\n".join(lines)


def agree(first: str, second: str) -> bool:
    """Whether two summaries describe the same data, to a tenth of a percent.

    Rounding cannot do this job: some number always sits where another CPU's last digit tips it over.
    """
    a, b = _NUMBER.split(first), _NUMBER.split(second)
    if a[::2] != b[::2]:
        return False
    # Sizes have an exponent. The other numbers are already fractions of a size.
    return all(
        math.isclose(float(x), float(y), rel_tol=TOLERANCE, abs_tol=0 if "e" in x else TOLERANCE)
        for x, y in zip(a[1::2], b[1::2], strict=True)
    )


def _describe_axes(ax: Axes, name: str) -> Iterator[str]:
    yield name
    width, height = np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())
    for kind, points in _geometry(ax):
        x, y = _finite(points).reshape(-1, 2).T
        yield f"  {kind} x={_describe(x, width)} y={_describe(y, height)}"
    for artist in [*ax.images, *ax.collections]:
        if isinstance(artist, Quiver):
            yield f"  arrows u={_describe(artist.U, 0)} v={_describe(artist.V, 0)}"
        if (values := artist.get_array()) is not None:
            low, high = artist.get_clim()
            yield f"  colors {_describe(values, (high or 0) - (low or 0))}"
    for child in ax.child_axes:
        if isinstance(child, Axes):
            yield from _describe_axes(child, f"{name} inset")


def _geometry(ax: Axes) -> Iterator[tuple[str, Any]]:
    for line in ax.lines:
        yield "line", line.get_xydata()
    for image in ax.images:
        yield "image", np.reshape(image.get_extent(), (2, 2)).T
    for collection in ax.collections:
        yield "collection", _collection_points(collection)
    for patch in ax.patches:
        yield "patch", _patch_points(patch)
    for text in ax.texts:
        if isinstance(text, Annotation) and text.arrow_patch is not None:
            yield "arrow", [text.xyann, text.xy]


def _collection_points(collection: Collection) -> Any:
    if isinstance(collection, QuadMesh):
        return collection.get_coordinates()
    offsets = _finite(collection.get_offsets())
    if offsets.any() or isinstance(collection, Quiver):  # markers: their outlines are style, not data
        return offsets
    return np.concatenate([np.empty((0, 2)), *(path.vertices for path in collection.get_paths())])


def _patch_points(patch: Patch) -> Any:
    # An arrow's outline depends on the layout, and so on the font. Its ends do not.
    if isinstance(patch, FancyArrowPatch) and (ends := getattr(patch, "_posA_posB", None)):
        return ends
    return patch.get_patch_transform().transform(patch.get_path().vertices)


def _finite(values: ArrayLike) -> NDArray[np.float64]:
    """The values, with zero for those that are not drawn."""
    return np.ma.masked_invalid(np.ma.asarray(values, dtype=float)).filled(0.0)


def _describe(values: ArrayLike, view: float) -> str:
    """The size of an array, then numbers that follow its sign, shape and position."""
    data = _finite(values)
    size = np.abs(data).max(initial=0.0)
    if size <= max(1e-6 * view, 1e-12):  # rounding noise, which no two machines share
        return "0"
    data = data / size
    power = data**2
    centers = [
        np.average(np.linspace(0, 1, length), weights=np.moveaxis(power, axis, 0).reshape(length, -1).sum(1))
        for axis, length in enumerate(data.shape)
    ]
    # A chirp overlaps with every carrier, so this sum sees the sign and phase of a pulse whose mean is zero.
    chirp = np.cos(np.arange(data.size, dtype=np.int64) ** 2 % 1_000_003)
    probe = np.sum(chirp * data.ravel()) / np.sqrt(data.size)
    numbers = [data.min(), data.max(), np.sqrt(power.mean()), *centers, probe]
    return f"{size:.4e}*[{' '.join(f'{number:z.4f}' for number in numbers)}]"
