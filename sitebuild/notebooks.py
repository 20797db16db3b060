"""Find the book's pages and run its notebooks."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
import yaml
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
WORKERS = min(os.cpu_count() or 1, 8)


class NotebookError(Exception):
    """A notebook's cell raised an exception."""


def pages(root: Path = ROOT) -> list[str]:
    """The pages in `_toc.yml`, in order and without suffixes."""
    return list(_entries(yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))))


def _entries(node: Any) -> Iterator[str]:
    if isinstance(node, list):
        for item in node:
            yield from _entries(item)
    elif isinstance(node, dict):
        for key, value in node.items():
            if key in ("root", "file"):
                yield value.removesuffix(".ipynb").removesuffix(".md")
            else:
                yield from _entries(value)


def notebooks(root: Path = ROOT) -> list[Path]:
    """The pages that are notebooks."""
    return [path for page in pages(root) if (path := root / f"{page}.ipynb").exists()]


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def execute(path: Path, prelude: str = "") -> NotebookNode:
    """Run a notebook after the code in `prelude`, and return it with its new outputs."""
    notebook = nbformat.read(path, as_version=4)
    if prelude:
        notebook.cells.insert(0, nbformat.v4.new_code_cell(prelude))
    # With no kernel folders to search, "python3" is this interpreter, whatever else the user has registered.
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=kernel, timeout=900, record_timing=False, store_widget_state=False)
    client.coalesce_streams = True
    client.extra_arguments = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=ERROR"]
    # An empty folder, so that a chapter cannot lean on a file that its download would lack.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            client.execute(cwd=folder, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}, cleanup_kc=True)
        except CellExecutionError as error:
            raise NotebookError(f"{path} failed.\n{error}") from None
    if prelude:
        del notebook.cells[0]
    return notebook
