import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["processing_a_cruise", "examining_a_suspect_year", "assessing_the_stock"])
def test_the_notebook_runs_to_its_end(name, tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "notebooks" / f"{name}.ipynb", as_version=4)
    stored = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("image/png" in data for data in stored), "run `make notebooks`"
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert notebook.cells[-1].outputs[-1].output_type == "execute_result"


def test_the_example_in_r_gives_the_same_index(tmp_path, survey, index):
    if not shutil.which("Rscript"):
        (pytest.fail if os.environ.get("TEP_TEST_EVERYTHING") else pytest.skip)("R is not installed")
    inputs = tmp_path / "tep-demo" / "simulated-inputs"
    inputs.mkdir(parents=True)
    survey.tows.to_csv(inputs / "tows.csv", index=False)
    survey.fish.to_csv(inputs / "fish.csv.gz", index=False)
    command = ["Rscript", Path(__file__).parents[1] / "notebooks" / "from_r.R"]
    tep = shutil.which("tep", path=Path(sys.executable).parent)
    run = subprocess.run(command, cwd=tmp_path, env=os.environ | {"TEP": tep}, capture_output=True, text=True)
    assert (run.returncode, "tep_upper" in run.stdout) == (0, True), run.stderr
    assert pd.read_csv(tmp_path / "results/tep.csv").tep.tolist() == pytest.approx(index.tep.tep.tolist())
