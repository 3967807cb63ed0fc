"""Stage: execute a notebook from its ``.py`` source, and store it in a reproducible form."""

import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from trimtail.core.errors import InputError, needs_extra
from trimtail.core.files import write_whole
from trimtail.pipeline import edits
from trimtail.pipeline.cell_warnings import surprises, warnings_in
from trimtail.pipeline.outputs import files_in, recovery_folder
from trimtail.project.recorded_settings import are_recorded

with needs_extra("notebooks"):
    import jupytext
    import nbformat
    import papermill
    from papermill.engines import NBClientEngine, papermill_engines
    from traitlets.config import Config

FOLDER = Path("notebooks")
_LONGEST_SOCKET_PATH = 100
#: The book folds or drops code with these tags. JupyterLab ignores them, and needs its own mark.
_SCAFFOLDING = {"hide-input", "remove-input", "remove-cell"}
#: Figures are made of many small objects, which the collector would otherwise visit again and again.
_KERNEL_SETTINGS = b"""import gc; gc.set_threshold(100_000)
c.HistoryManager.enabled = False
c.IPKernelApp.log_level = "CRITICAL"  # it may log the signal that shuts it down as an error
"""


class _SavingOnce(NBClientEngine):
    """Papermill saves the whole notebook twice for each cell. This saves it when it ends or stops."""

    @classmethod
    def execute_managed_notebook(cls, manager: Any, *args: Any, **options: Any) -> Any:
        path, manager.output_path = manager.output_path, None
        try:
            return super().execute_managed_notebook(manager, *args, **options)
        finally:
            manager.output_path = path


papermill_engines.register("trimtail", _SavingOnce)


def run(name: str) -> None:
    source, stored = FOLDER / f"{name}.py", FOLDER / f"{name}.ipynb"
    edits.carry_edits_over(stored, source)
    publish(jupytext.read(source), stored, Path(), strict=are_recorded())


def publish(source: Any, stored: Path, output_dir: Path, *, strict: bool = False) -> None:
    """Run a notebook aside. Only if it succeeds, replace ``stored`` and the files that it wrote.

    If ``strict``, its warnings must be those that its cells declare. The text cannot foresee the
    warnings of a user's own data or settings, so there they only stay in the stored notebook.
    """
    with tempfile.TemporaryDirectory() as folder:
        scratch, written = Path(folder), Path(folder) / "written"
        executed = _execute(source, stored.name, scratch, {"output_dir": str(written)})
        if strict and (faults := surprises(executed)):
            raise _stopped(scratch / stored.name, "\n".join(faults))
        files = [file.relative_to(written).as_posix() for file in files_in([written])]
        earlier = edits.record_of(edits.read_stored(stored)).get("files", [])
        _pass_on_warnings(executed)
        executed = without_run_details(executed)
        executed.metadata[edits.RECORD] = {"source": edits.fingerprint(executed), "files": files}
        edits.keep_if_edited(stored, executed)
        for file in files:
            write_whole(output_dir / file, (written / file).read_bytes())
    # A figure that the notebook no longer draws goes. Any other file in its folders stays.
    for path in files_in(output_dir / kind / stored.stem for kind in ("figures", "tables")):
        if path.relative_to(output_dir).as_posix() in {*earlier} - {*files}:
            path.unlink()
    edits.store(executed, stored)


def _execute(source: Any, name: str, scratch: Path, parameters: dict[str, str]) -> Any:
    unexecuted, progress = scratch / f"source_{name}", scratch / name
    nbformat.write(source, unexecuted)
    (scratch / "matplotlibrc").touch()
    write_whole(scratch / "profile_default/ipython_kernel_config.py", _KERNEL_SETTINGS)
    # The kernel inherits these. Rounding in matrix products depends on the number of threads,
    # and the user's own kernels, IPython profile and Matplotlib settings must play no part.
    os.environ.pop("MPLBACKEND", None)
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", JUPYTER_PREFER_ENV_PATH="1")
    os.environ.update(IPYTHONDIR=str(scratch), MATPLOTLIBRC=str(scratch))
    try:
        executed = papermill.execute_notebook(
            unexecuted,
            progress,
            parameters,
            kernel_name="python3",
            cwd=FOLDER,
            progress_bar=sys.stderr.isatty(),
            engine_name="trimtail",
            config=_transport(scratch),
        )
    except papermill.PapermillExecutionError as error:
        raise _stopped(progress, f"{error.ename}: {error.evalue}") from error
    except (KeyboardInterrupt, Exception) as error:  # Ctrl-C may show as the death of the kernel
        raise _stopped(progress, f"Interrupted ({error!r}).") from error
    # Papermill can also swallow a Ctrl-C or a sys.exit(), and return what it has.
    if any(cell.metadata.papermill["status"] != "completed" for cell in executed.cells):
        raise _stopped(progress, "Interrupted.")
    return executed


def _transport(scratch: Path) -> Config:
    """Talk to the kernel through a private folder and not a port, if a socket's path fits there."""
    socket = str(scratch / "kernel")
    fits = len(os.fsencode(socket)) <= _LONGEST_SOCKET_PATH
    return Config({"KernelManager": {"transport": "ipc", "ip": socket}} if fits else {})


def _stopped(progress: Path, cause: str) -> InputError:
    message = f"{progress.stem} stopped, and its outputs are as they were.\n{cause}"
    if (partial := edits.read_stored(progress)) is not None:
        partial.cells = [cell for cell in partial.cells if not _is_injected(cell)]
        edits.store(partial, path := recovery_folder("stopped") / progress.name)
        message += f"\nThe partly executed notebook is {path}."
    return InputError(message)


def _pass_on_warnings(notebook: Any) -> None:
    """Show the lines of standard error that start with "warning:", since they are not stored."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                for line in re.findall("^warning: .*", output.text, re.MULTILINE):
                    print(line, file=sys.stderr)


def _is_injected(cell: Any) -> bool:
    return "injected-parameters" in cell.metadata.get("tags", [])


def without_run_details(notebook: Any) -> Any:
    """Drop what differs between runs, and the injected cell, which the source does not have."""
    notebook.metadata = {"kernelspec": notebook.metadata["kernelspec"]}
    notebook.cells = [cell for cell in notebook.cells if not _is_injected(cell)]
    count = 0
    for number, cell in enumerate(notebook.cells):
        tags = cell.metadata.get("tags")
        cell.id, cell.metadata = f"cell-{number}", {"tags": tags} if tags else {}
        if _SCAFFOLDING.intersection(tags or []):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "code":
            cell.execution_count = count = count + 1
            cell.outputs = [
                *_as_one_output(warnings_in(cell)),
                *_joined(filter(_is_lasting, cell.outputs)),
            ]
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
    return notebook


def _joined(outputs: Iterable[Any]) -> Iterator[Any]:
    """The kernel cuts printed text into pieces by the clock, so neighbouring pieces are joined again."""
    for name, run in groupby(outputs, lambda output: output.get("name")):
        if name is None:
            yield from run
        else:
            yield nbformat.v4.new_output("stream", name=name, text="".join(x.text for x in run))


def _as_one_output(raised: list[str]) -> list[Any]:
    """A cell's warnings, as one stream."""
    text = "".join(f"{line}\n" for line in raised)
    return [nbformat.v4.new_output("stream", name="stderr", text=text)] if raised else []


def _is_lasting(output: Any) -> bool:
    """Standard error holds progress bars and local paths, and a widget dies with its kernel."""
    is_widget = "application/vnd.jupyter.widget-view+json" in output.get("data", {})
    return output.get("name") != "stderr" and not is_widget
