"""The three to five sentences with which a report and its command open. Each should bear being quoted."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from tep_index.locale import Importance, Text, say
from tep_index.report.openings import stock, survey

if TYPE_CHECKING:
    from tep_index.result import Result

FEWEST, MOST = 3, 5
_SENTENCES: dict[str, Callable[..., Iterator[Text]]] = {
    "check": survey.of_check,
    "index": survey.of_index,
    "diagnose": survey.of_diagnosis,
    "plan": survey.of_plan,
    "compare": survey.of_comparison,
    "biology": stock.of_biology,
    "assess": stock.of_assessment,
    "advise": stock.of_advice,
    "mse": stock.of_rule_test,
    "update": stock.of_update,
    "export": stock.of_export,
    "limits": stock.of_limits,
}


def headlines(result: "Result") -> list[str]:
    """The sentences of the opening that are marked urgent, which the front page of `tep run` quotes."""
    chief = [words for words in _SENTENCES[result.command](result) if words.importance == Importance.URGENT]
    return [say(words, result.settings.language) for words in chief]


def opening(result: "Result") -> list[str]:
    sentences = list(_SENTENCES[result.command](result))
    if not result.converged:
        sentences.insert(0, Text("A model did not converge, so the numbers that follow cannot be trusted."))
    return [say(sentence, result.settings.language) for sentence in sentences[:MOST]]
