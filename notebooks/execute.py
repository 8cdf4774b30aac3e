"""Run the notebooks and store their output: python notebooks/execute.py

With --quick the chains are short, cells tagged "slow" are left out, and nothing is stored.
"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

HERE = Path(__file__).parent
_BRIEF = "from shrimpbayes.sampling import solutions; solutions._MOST_ROUNDS = 1"


def run(path: Path, quick: bool) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    if quick:
        for cell in notebook.cells:
            cell.source = cell.source.replace("DRAWS = 500", "DRAWS = 100")
        notebook.cells = [
            cell for cell in notebook.cells if "slow" not in cell.metadata.get("tags", ())
        ]
        notebook.cells.insert(0, nbformat.v4.new_code_cell(_BRIEF))
    # The kernel is started as "python", which must be this one.
    path_variable = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
    client = NotebookClient(
        notebook, timeout=900, record_timing=False, resources={"metadata": {"path": HERE}}
    )
    return client.execute(env=os.environ | {"PATH": path_variable})


def main() -> None:
    quick = "--quick" in sys.argv
    for path in sorted(HERE.glob("*.ipynb")):
        print(path.name, flush=True)
        notebook = run(path, quick)
        if not quick:
            for cell in notebook.cells:  # libraries' warnings name this machine's paths
                if "outputs" in cell:
                    cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
            nbformat.write(notebook, path)


if __name__ == "__main__":
    main()
