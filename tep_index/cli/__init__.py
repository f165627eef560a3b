"""The `tep` command. Heavy libraries are imported inside the commands, so that help comes at once."""

import gc
import os

from tep_index.cli import biology, diagnose, export, start, stock, survey, year
from tep_index.cli.command import app

__all__ = ["app", "biology", "diagnose", "export", "main", "start", "stock", "survey", "year"]


def main() -> None:
    # The libraries hold millions of objects, which frequent collections would walk.
    gc.set_threshold(1_000_000)
    # The cores are shared out between processes, and the idle threads of the algebra library would compete for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="tep")
    finally:
        gc.freeze()  # nor need they be walked on the way out
