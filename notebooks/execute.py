# Runs each notebook on the kernel, and stores its outputs.
# nbconvert would leave tslab's cells unnumbered, and hide the text of their errors.
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

for path in sorted(Path().glob("*.ipynb")):
    notebook = nbformat.read(path, as_version=4)
    try:
        NotebookClient(notebook, record_timing=False, startup_timeout=120).execute()
    except CellExecutionError as error:
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        sys.exit(f"{path}: {error}" + "".join(output.text for output in outputs if output.get("name") == "stderr"))
    nbformat.write(notebook, path)
    print(path)
