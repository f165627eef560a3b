"""The settings file of `tep init --from`: each proposal as a setting, and each question as a comment."""

import os
import textwrap
from collections import defaultdict
from pathlib import Path

from tep_index.errors import refusal
from tep_index.locale import Language, Text, say
from tep_index.records.proposal.propose import Proposal
from tep_index.report import wording
from tep_index.report.folder import publish
from tep_index.report.settings_template import settings_file, toml_value
from tep_index.settings import Settings

_PROPOSED = Text("Proposed from the headers of {file}. Check each line, and its unit (see read.units).")
_LONG = Text(
    "{file} seems to have a row for each taxon or stage. Check which columns hold the names and the values."
)
_QUESTION = Text("QUESTION: {question}")


def _comment(words: Text, language: Language) -> list[str]:
    """A user's header may hold a line break, which must not end the comment."""
    printable = "".join(
        each if each.isprintable() or each == "\u00a0" else " " for each in say(words, language)
    )
    return textwrap.wrap(
        printable, 118, initial_indent="## ", subsequent_indent="## ", break_on_hyphens=False
    )


def _lines_by_section(settings: Settings, proposals: list[Proposal]) -> dict[str, list[str]]:
    """The tables under [read], such as [read.columns.tows], come at its end."""
    language = settings.language
    lines: dict[str, list[str]] = defaultdict(list)
    named = {str(table): dict(names) for table, names in settings.read.columns.items()}
    for table, names in named.items():
        lines[f"read.columns.{table}"] += [
            f"{toml_value(name)} = {toml_value(names[name])}" for name in names
        ]
    for proposal in proposals:
        file, own = proposal.path.name, named.setdefault(proposal.table, {})
        section = lines[f"read.columns.{proposal.table}"]
        section += _comment(_PROPOSED.format(file=file), language) if proposal.columns else []
        for name, header in proposal.columns.items():
            is_taken = name in own  # by another file of this kind
            own.setdefault(name, header)
            section += _comment(proposal.remarks[name], language)
            section.append(f"{'# ' if is_taken else ''}{name} = {toml_value(header)}")
        if proposal.long and not (settings.read.long or lines["read.long.tows"]):
            lines["read.long.tows"] += _comment(_LONG.format(file=file), language)
            lines["read.long.tows"] += [
                f"{name} = {toml_value(value)}" for name, value in proposal.long if value
            ]
    for section_name, words, answers in (each for proposal in proposals for each in proposal.questions):
        question = _comment(_QUESTION.format(question=words), language)
        is_settled = section_name == "read.long.tows" and settings.read.long
        if not (is_settled or set(question) <= set(lines[section_name])):
            lines[section_name] += [
                "",
                *question,
                *(f"# {name} = {toml_value(value)}" for name, value in answers),
            ]

    for name in [name for name in lines if "." in name and lines[name]]:
        lines["read"] += ["", f"[{name}]", *lines[name]]
    return {"": [], **lines}


def write_proposed(settings: Settings, proposals: list[Proposal], folder: Path, every_setting: bool) -> Path:
    """Return the path of the settings file. Nothing is written if it exists."""
    path = folder / "settings.toml"
    if path.exists():
        raise refusal(path, wording.FILE_EXISTS)

    def from_the_folder(file: Path) -> Path:
        """Relative if the file is in the folder or beside it, so that the two can be moved together."""
        if file.resolve().is_relative_to(folder.resolve().parent):
            return Path(os.path.relpath(file.resolve(), folder.resolve()))
        return file.resolve()

    # The file spells the decisions out, so it must not add the shipped ones again.
    own = settings.with_paths(from_the_folder).changed({"extends": None})
    own = own.model_copy(update={"read": own.read.model_copy(update={"columns": {}})})
    text = settings_file(own, every_setting, _lines_by_section(settings, proposals))
    publish({path.name: text.encode()}, folder, "init", [proposal.path for proposal in proposals])
    return path
