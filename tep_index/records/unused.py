"""The decisions that a result did not use. Each is named, so that none is ever ignored in silence."""

from functools import cache

from tep_index.locale import Plural, Text, join, routine
from tep_index.records.log import Log
from tep_index.records.settings_file import load_settings
from tep_index.settings import Settings
from tep_index.settings.commands import uses_decisions
from tep_index.settings.decisions import Decision, Decisions

_FOR_OTHER_COMMANDS = routine(Text("These decisions are for other commands, and are not used here: {kinds}."))
_NOTHING_TO_APPLY_TO = Plural(
    "This decision found nothing to apply to, and is not used: {decisions}.",
    "These decisions found nothing to apply to, and are not used: {decisions}.",
)


def unused_decisions(settings: Settings, log: Log) -> dict[str, list[Decision]]:
    """By kind."""
    used = log.applied + [doubt.kept_by(settings.decisions) for doubt in log.doubts]
    unused = {kind: [each for each in listed if each not in used] for kind, listed in settings.decisions}
    return {kind: listed for kind, listed in unused.items() if listed}


def what_it_names(decision: Decision) -> str:
    """As the settings file has it, without the reason."""
    return ", ".join(
        f"{key} = {value}"
        for key, value in decision.model_dump(by_alias=True, exclude={"reason"}, exclude_none=True).items()
    )


@cache
def _shipped() -> Decisions:
    return load_settings("gulf-public").decisions  # the Gulf's, and one more


def notes_on_unused(command: str, settings: Settings, log: Log) -> list[Text]:
    """One of the user's own may hold a slip. The shipped ones are about the whole archive, so theirs is routine."""
    elsewhere: list[str] = []
    own: list[str] = []
    shipped: list[str] = []
    for kind, listed in unused_decisions(settings, log).items():
        if not uses_decisions(command, kind):
            elsewhere.append(f"decisions.{kind}")
            continue
        named_by_the_gulf = [what_it_names(each) for each in getattr(_shipped(), kind)]
        for named in map(what_it_names, listed):
            # The check of one cruise rightly leaves the decisions about all the others.
            is_routine = named in named_by_the_gulf or command == "check"
            (shipped if is_routine else own).append(f"decisions.{kind} (`{named}`)")
    notes = [_NOTHING_TO_APPLY_TO.format(n=len(own), decisions=join(own, "; "))] if own else []
    if shipped:
        notes.append(routine(_NOTHING_TO_APPLY_TO.format(n=len(shipped), decisions=join(shipped, "; "))))
    return notes + ([_FOR_OTHER_COMMANDS.format(kinds=join(elsewhere))] if elsewhere else [])
