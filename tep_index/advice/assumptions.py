"""The assumptions about catches that come with the toolkit. Each was made for one stock and one year of data."""

from dataclasses import dataclass

import numpy as np

from tep_index.advice import wording
from tep_index.assessment.inherited import is_the_shipped_stock
from tep_index.assessment.inputs import Inputs
from tep_index.locale import Text, join
from tep_index.settings import Settings

# For each section of the settings: the last year of data for which its defaults were set, and which those are.
_SHIPPED = {
    "advice": (2024, ["canada_missing_t", "us_catch_t"]),
    "mse": (2018, ["last_tac_t", "canada_missing_t"]),
}
_TACS_STILL_SUIT = 3  # within this factor of the catch that the stock could give
_ROUND_STEPS = np.array([1, 2, 2.5, 5, 10])


@dataclass(frozen=True)
class Borrowed:
    """Assumptions that were set for another stock or year. ``lines`` are the settings that would replace them."""

    flag: str
    sentence: Text
    section: str
    lines: list[str]

    @property
    def remedy(self) -> Text:
        return wording.PASTE_THESE.format(
            section=self.section, lines=join([f"`{line}`" for line in self.lines], "; ")
        )


def borrowed_catches(inputs: Inputs, section: str, last_year: int) -> Borrowed | None:
    """``data_year`` says for which data the user set the catches. Without it, only the shipped ones are known."""
    shipped_year, names = _SHIPPED[section]
    options, usual = getattr(inputs.settings, section), getattr(Settings(), section)
    if options.data_year is None:
        names = [name for name in names if getattr(options, name) == getattr(usual, name)]
    made_for = options.data_year or shipped_year
    if options.data_year is None and names and not is_the_shipped_stock(inputs.tables):
        flag, sentence = "catches_of_another_stock", wording.CATCHES_OF_ANOTHER_STOCK
    elif names and made_for != last_year:
        flag = "catches_of_another_year"
        sentence = wording.CATCHES_OF_ANOTHER_YEAR.format(made_for=made_for, year=last_year)
    else:
        return None
    values = options.model_dump(mode="json")
    lines = [f"{name} = {values[name]}" for name in names]
    return Borrowed(flag, sentence, section, [f"data_year = {last_year}", *lines])


def for_each_year(given: tuple | list, years: int) -> np.ndarray:
    """A row for each year ahead, from a list whose last row goes on, or from a single row."""
    rows = np.atleast_2d(np.array(given, float))
    return rows[np.minimum(np.arange(years), len(rows) - 1)]


def tacs_to_suit(tacs_t: list[float], possible_t: float) -> list[float]:
    """The user's own TACs, or the shipped ones if they suit the stock; else round steps up to a ``possible`` catch."""
    if (
        tacs_t != Settings().advice.tacs_t
        or 1 / _TACS_STILL_SUIT < possible_t / max(tacs_t) < _TACS_STILL_SUIT
    ):
        return tacs_t
    steps_t = _ROUND_STEPS * 10 ** np.floor(np.log10(possible_t / 10))
    step_t = steps_t[10 * steps_t >= possible_t][0]
    return (step_t * np.arange(np.ceil(possible_t / step_t) + 1)).tolist()
