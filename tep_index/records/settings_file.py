"""Settings from a TOML file, or from those that are shipped."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path

from tep_index.errors import InputError, refusal, speaking
from tep_index.locale import Language
from tep_index.records import wording
from tep_index.records.files import decode, read_bytes, split_lines
from tep_index.settings import FORMAT_VERSION, PRESETS, Settings, preset_values, validated
from tep_index.settings.base import Values, merged


def load_settings(path: str | Path = "gulf") -> Settings:
    """The settings of a TOML file, or shipped ones.

    Args:
        path: The file; or ``"gulf"``, ``"gulf-public"``, ``"ices"`` or ``"rebuilding-2018"``.
    """
    if str(path) in PRESETS and not Path(path).is_file():
        return validated(preset_values(str(path)) | {"extends": str(path)}, str(path))
    path = Path(path)
    with speaking(declared_language(path)):
        text = _text(path)
        values = _parsed(text, path)
        version = values.get("format_version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise refusal(path, wording.LATER_SETTINGS.format(version=version))
        if values.get("extends") in PRESETS:
            values = merged(preset_values(values["extends"]), values)
        settings = validated(values, str(path), text)
    return settings.with_paths(lambda relative: path.parent / relative.expanduser())


def declared_language(path: Path) -> Language:
    """The language that a settings file asks for, even if the rest of it cannot be used."""
    with suppress(InputError):
        if re.search(r"""^\s*["']?language["']?\s*=\s*["']fr["']""", _text(path), re.M):
            return "fr"
    return "en"


def _text(path: Path) -> str:
    return "\n".join(split_lines(decode(read_bytes(path), str(path))))


def _with_pasted_decisions(text: str) -> Values:
    """TOML cannot add a [[decisions.name]] block to a list in brackets. Such blocks are read apart, and added."""
    tables = re.split(r"(?m)^(?=[ \t]*\[\[?[\w.]+\]\]?[ \t]*$)", text)
    pasted = [table for table in tables if table.lstrip().startswith("[[decisions.")]
    rest = [table for table in tables if table not in pasted]
    return merged(tomllib.loads("".join(rest)), tomllib.loads("".join(pasted)))


def _parsed(text: str, path: Path) -> Values:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        with suppress(tomllib.TOMLDecodeError):
            return _with_pasted_decisions(text)
        lines = text.rstrip().split("\n")
        at = re.search(r"at line (\d+)", str(error))
        row = min(int(at[1]), len(lines)) if at else len(lines)
        if "\\" in lines[row - 1]:
            message = wording.BACKSLASH_IN_TOML
        elif re.search("overwrite|twice|redefine|Duplicate", str(error)):
            message = wording.TWICE_IN_TOML
        else:
            message = wording.NOT_TOML
        raise refusal(path, message, row) from error
