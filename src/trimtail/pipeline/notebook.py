"""Stage: execute a notebook from its ``.py`` source, and store it in a reproducible form."""

import os
import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill

from trimtail.core.errors import InputError

FOLDER = Path("notebooks")


def run(name: str) -> None:
    # The kernel inherits this. Rounding in matrix products depends on the number of threads.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as scratch:
        unexecuted = Path(scratch) / f"{name}.ipynb"
        nbformat.write(jupytext.read(FOLDER / f"{name}.py"), unexecuted)
        try:
            executed = papermill.execute_notebook(
                unexecuted, None, {"output_dir": ".."}, kernel_name="python3", cwd=FOLDER
            )
        except papermill.PapermillExecutionError as error:
            raise InputError(f"notebooks/{name}.py failed.\n{error}") from error
    nbformat.write(without_run_details(executed), FOLDER / f"{name}.ipynb")


def without_run_details(notebook: Any) -> Any:
    """Drop what differs between runs, and the injected cell, which the source does not have."""
    notebook.metadata = {"kernelspec": notebook.metadata["kernelspec"]}
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    count = 0
    for number, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags")
        cell.id, cell.metadata = f"cell-{number}", {"tags": tags} if tags else {}
        if cell.cell_type == "code":
            cell.execution_count = count = count + 1
            cell.outputs = [output for output in cell.outputs if _is_lasting(output)]
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
    return notebook


def _is_lasting(output: Any) -> bool:
    """Standard error holds progress bars and local paths, and a widget dies with its kernel."""
    is_widget = "application/vnd.jupyter.widget-view+json" in output.get("data", {})
    return output.get("name") != "stderr" and not is_widget
