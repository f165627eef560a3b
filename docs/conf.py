"""The manual as a site: `make docs`. It is built from the repository's root, so that every link is checked."""

import shutil
from pathlib import Path

from sphinx.application import Sphinx

project = "tep-index"
root_doc = "README"
include_patterns = ["*.md", "data/README.md", "docs/**.md", "docs/api.rst", "notebooks/*.ipynb"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_title = "tep-index"
myst_heading_anchors = 3
nb_execution_mode = "off"  # they hold their outputs; `make notebooks` renews them
autodoc_member_order = "bysource"
autodoc_typehints = "none"
highlight_language = "text"

CONTENTS = {
    "Walk-throughs": "walkthroughs/public-records walkthroughs/technician walkthroughs/biologist walkthroughs/assessor "
    "walkthroughs/several-cruises ../notebooks/*",
    "The survey": "plan cruise inputs own-files doubts index other-surveys diagnostics",
    "The stock": "year biology assessment concerns advice documents",
    "Reference": "outputs python api glossary comparison benchmarks upgrading ../data/README ../CONTRIBUTING",
    "En français": "walkthroughs/technician.fr cruise.fr",
}


def add_contents(_: Sphinx, name: str, source: list[str]) -> None:
    """The README is the home page, and stays plain as a file."""
    if name == root_doc:
        for caption, pages in CONTENTS.items():
            paths = [
                page.removeprefix("../") if page.startswith("../") else f"docs/{page}"
                for page in pages.split()
            ]
            source[0] += "\n".join(
                ["", "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *paths, "```", ""]
            )


def add_home(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_home)
