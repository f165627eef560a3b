"""The command itself, with its help and its usage errors in the user's language."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from tep_index import __version__
from tep_index.cli.console import LANGUAGE, printable, tell
from tep_index.cli.options import Lang
from tep_index.locale import Language, Text

_ORDER = [
    "demo",
    "init",
    "app",
    "run",
    "plan",
    "check",
    "index",
    "diagnose",
    "biology",
    "assess",
    "advise",
    "mse",
    "update",
    "limits",
    "compare",
    "export",
]


def value_of(flag: str, words: Sequence[str]) -> str | None:
    """What follows a flag on the command line, the last time that it is given."""
    value = None
    for word, following in zip(words, [*words[1:], None], strict=False):
        if word == flag:
            value = following
        elif word.startswith(f"{flag}="):
            value = word.partition("=")[2]
    return value


def language_of(words: Sequence[str]) -> Language:
    """From --lang, else from the settings, else English. It is needed before the line is known to be valid."""
    flag, config = value_of("--lang", words), value_of("--config", words)
    if flag is None and config is not None:
        from tep_index.records.settings_file import declared_language

        return declared_language(Path(config))
    return "fr" if flag == "fr" else "en"


def _said(english: str | None) -> str:
    return printable(Text(english or ""))


def _write_section(formatter: Any, title: str, rows: list[tuple[str, str]]) -> None:
    if rows:
        formatter.write(f"\n{_said(title)}\n")
        with formatter.indentation():
            formatter.write_dl(rows)


def _option_row(option: Any) -> tuple[str, str]:
    name = " ".join(filter(None, [*option.opts, _said(option.metavar)]))
    words = _said(option.help)
    return name, f"{words} {_said(Text('Required.'))}" if option.required else words


def _write_help(command: Any, context: Any, formatter: Any) -> None:
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    commands = getattr(command, "commands", {})
    line = [context.command_path, "[OPTIONS]", *(_said(argument.metavar) for argument in arguments)]
    if commands:
        line.append(_said(Text("COMMAND")))
    formatter.write(printable(Text("Usage: {line}").format(line=" ".join(line))) + "\n\n")
    with formatter.indentation():
        formatter.write_text(_said(command.help))
    _write_section(
        formatter, Text("Arguments:"), [(_said(each.metavar), _said(each.help)) for each in arguments]
    )
    help_row = ("--help", _said(Text("Show this help.")))
    _write_section(formatter, Text("Options:"), [*map(_option_row, options), help_row])
    listed = [(name, _said(commands[name].help)) for name in sorted(commands, key=_ORDER.index)]
    _write_section(formatter, Text("Commands:"), listed)
    if command.epilog:
        formatter.write_paragraph()
        formatter.write_text(_said(command.epilog))


def _usage_problem(error: Any, words: Sequence[str]) -> Text:
    """What is wrong with the command line. Typer says it in English only, and exports few of its error types."""
    kind, option = type(error).__name__, getattr(error, "param", None)
    if option is not None:
        name = option.opts[0] if option.param_type_name == "option" else Text(option.metavar)
        if kind == "MissingParameter":
            return Text("{name} is missing.").format(name=name)
        return Text("{name} cannot be “{value}”.").format(name=name, value=value_of(name, words))
    if kind == "NoSuchOption":
        return Text("There is no option {name}.").format(name=error.option_name)
    if kind == "BadOptionUsage":
        return Text("{name} lacks its value, or takes none.").format(name=error.option_name)
    if error.ctx is not None and error.ctx.parent is not None:
        return Text(
            "A word belongs to no option. Put a path with spaces in quotes, and repeat the option "
            "for each file."
        )
    return Text("The command is missing or unknown.")


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)


class Commands(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)

    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        LANGUAGE.set(language_of(words))
        # --lang means the same before the name of the command as after it.
        if words[:1] == ["--lang"] and len(words) > 2:
            args = [*words[2:], *words[:2]]
        try:
            status = super().main(args, *others, **options | {"standalone_mode": False})
        except typer.TyperException as error:
            context = getattr(error, "ctx", None)
            if not words and context is not None:
                tell(context.get_help())
            else:
                command = context.command_path if context else "tep"
                tell(
                    Text("{problem} See `{command} --help`.").format(
                        problem=_usage_problem(error, words), command=command
                    ),
                    err=True,
                )
            status = 2
        sys.exit(status or 0)


app = typer.Typer(
    cls=Commands,
    help="From a fish egg survey to the egg production index, the stock assessment and the advice.",
    epilog="Exit status: 0 done; 1 the check found errors, or a model did not converge; 2 "
    "unusable input or usage.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(asked: bool) -> None:
    if asked:
        tell(f"tep-index {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
    lang: Lang = None,
) -> None:
    pass
