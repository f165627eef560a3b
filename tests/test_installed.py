"""The package as users get it: built from a git URL, and run outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment of a process that finds only the built package, and the libraries."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in ("tep_index", "spatial", "gsi_model", "data"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "README.md", ".gitignore", ".gitattributes"):
        shutil.copy(ROOT / name, source)
    for line in ("init -q", "add -A", "-c user.name=test -c user.email=test@localhost commit -qm source"):
        subprocess.run(["git", *line.split()], cwd=source, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, f"git+{source.as_uri()}"], check=True)
    # With -S, Python skips the hook by which the editable install points at the checkout.
    libraries = [path for path in sys.path if path.endswith("-packages")]
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(site), *libraries]), "PYTHONUTF8": "1"}


def test_it_runs_in_french_with_its_shipped_data(installed, tmp_path, cruise):
    cruise.to_csv(tmp_path / "tows.csv", index=False)
    (tmp_path / "s.toml").write_text(
        'extends = "gulf"\nlanguage = "fr"\n[inputs]\ntows = "tows.csv"', encoding="utf-8"
    )
    command = [sys.executable, "-S", "-m", "tep_index", "run", "--config", "s.toml", "--out", "out"]
    run = subprocess.run(command, env=installed, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (run.returncode, "Rapport" in run.stdout) == (0, True), run.stderr
    assert "Vérification de la mission" in (tmp_path / "out/check/report.html").read_text(encoding="utf-8")


def test_it_serves_its_page(installed, tmp_path):
    command = [sys.executable, "-S", "-m", "tep_index", "app", "--no-browser", "--lang", "fr"]
    with subprocess.Popen(
        command, env=installed, cwd=tmp_path, stdout=subprocess.PIPE, encoding="utf-8"
    ) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())[0]
            assert "indice provisoire" in build_opener(ProxyHandler({})).open(address).read().decode()
        finally:
            server.terminate()


def test_every_module_and_data_file_is_in_it(installed):
    site = Path(installed["PYTHONPATH"].split(os.pathsep)[0])
    wanted = [
        path.relative_to(ROOT)
        for name in ("tep_index", "spatial", "gsi_model")
        for path in (ROOT / name).rglob("*.py")
    ]
    wanted += [
        "tep_index" / path.relative_to(ROOT) for path in (ROOT / "data").rglob("*.*") if path.suffix != ".pyc"
    ]
    assert [path for path in wanted if not (site / path).exists()] == []
