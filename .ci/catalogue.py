"""Bring the French catalogue up to date with the English in the code: `make catalogue`.

New messages get an empty entry, and those that the code no longer has are removed.
"""

import ast
import tomllib
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parents[1]
FRENCH = ROOT / "tep_index" / "locale" / "fr.po"
Message = str | tuple[str, str]
_CALLS = {"Text", "Plural"}
_CALLS_IN_REPORTS = {"page", "self.page", "page.heading", "Column"}
_KEYWORDS_OF_THE_COMMAND = {"help", "epilog", "metavar", "rich_help_panel"}


def _literal(node: ast.AST) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _in_call(call: ast.Call, folder: str) -> Iterator[Message]:
    name = ast.unparse(call.func)
    words = [_literal(argument) or "" for argument in call.args]
    if name == "Plural":
        yield words[0], words[1]
    elif name in _CALLS or (folder in ("report", "app") and name in _CALLS_IN_REPORTS):
        yield words[0]
    for keyword in call.keywords:
        if folder == "cli" and keyword.arg in _KEYWORDS_OF_THE_COMMAND:
            yield _literal(keyword.value) or ""


def _in_module(path: Path) -> Iterator[Message]:
    folder = path.relative_to(ROOT / "tep_index").parts[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call):
            yield from _in_call(node, folder)
        elif isinstance(node, ast.FunctionDef) and folder == "cli":  # a command's docstring is its help
            if any(ast.unparse(decorator).startswith("app.command") for decorator in node.decorator_list):
                yield ast.get_docstring(node) or ""
        elif isinstance(node, ast.ClassDef) and folder == "settings":  # and a setting's is in the template
            yield from (_literal(line.value) or "" for line in node.body if isinstance(line, ast.Expr))


def english() -> Iterator[tuple[Message, Path]]:
    """Every message that a user can meet, with the file that holds it."""
    for path in sorted((ROOT / "tep_index").rglob("*.py")):
        yield from ((message, path) for message in _in_module(path) if message)
    for path in sorted((ROOT / "data").glob("*.toml")):
        for decisions in tomllib.loads(path.read_text(encoding="utf-8")).get("decisions", {}).values():
            yield from ((decision["reason"], path) for decision in decisions)


def updated() -> Catalog:
    """The catalogue with exactly the code's messages, and the French that they already have."""
    with FRENCH.open("rb") as stream:
        old = read_po(stream, locale="fr")
    new = Catalog("fr", header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for message, path in english():
        known = old.get(message)
        entry = new.add(message, known.string if known else "", [(path.relative_to(ROOT).as_posix(), 0)])
        entry.flags = known.flags & {"fuzzy"} if known else set()
        entry.user_comments = known.user_comments if known else []
    return new


def save(catalogue: Catalog) -> None:
    with FRENCH.open("wb") as stream:
        write_po(stream, catalogue, width=110, include_lineno=False)


if __name__ == "__main__":
    save(updated())
