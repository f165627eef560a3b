"""The `tep` command. Heavy libraries are imported inside the commands, so that help comes at once."""

import gc

from tep_index.cli import biology, start, stock, survey, year
from tep_index.cli.command import app

__all__ = ["app", "biology", "main", "start", "stock", "survey", "year"]


def main() -> None:
    gc.set_threshold(200_000)  # the libraries hold millions of objects, which frequent collections would walk
    app(prog_name="tep")
