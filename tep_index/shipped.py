"""Where the data shipped with the package is."""

from importlib.resources import files
from pathlib import Path


def shipped(name: str) -> Path:
    return Path(str(files("tep_index.data"))) / name
