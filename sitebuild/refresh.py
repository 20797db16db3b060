"""Run notebooks and store the outputs that nbval compares against."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from .notebooks import WORKERS, NotebookError, code_cells, execute, notebooks

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    """Store fresh outputs, and nothing that differs from one run to the next."""
    notebook = execute(path)
    notebook.metadata.pop("widgets", None)
    notebook.metadata["kernelspec"] = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in code_cells(notebook):
        cell.metadata.pop("execution", None)
        for output in cell.outputs:
            output.get("data", {}).pop(WIDGET_VIEW, None)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m sitebuild.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all those in _toc.yml")
    paths = parser.parse_args().notebooks or notebooks()
    for path in paths:
        if path.suffix != ".ipynb" or not path.is_file():
            parser.error(f"{path} is not a notebook")
    status = 0
    with ThreadPoolExecutor(WORKERS) as pool:
        for path, job in [(path, pool.submit(refresh, path)) for path in paths]:
            try:
                job.result()
                print(f"Refreshed {path}", flush=True)
            except NotebookError as error:
                print(error, file=sys.stderr)
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
