"""The fixed parameters: their names, and how they spread over ages and years."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from tep_index.assessment import wording
from tep_index.assessment.dynamics import Array
from tep_index.assessment.stock import Stock
from tep_index.errors import SETTINGS, refusal


@dataclass(frozen=True)
class Values:
    """``state_sd`` is by age, then for log F; ``catch_sd`` by age but the last; ``selectivity`` by year and age."""

    log_q: Array
    log_alpha: Array
    log_beta: Array
    index_sd: Array
    state_sd: Array
    catch_sd: Array
    selectivity: Array


_FULLY_SELECTED = 50.0  # a logit whose share is exactly 1


def _flattened(values: Values) -> np.ndarray:
    return np.concatenate([np.ravel(value) for value in vars(values).values()])


def _group_of(ages: list[int], groups: list[list[int]], setting: str) -> list[int]:
    if sorted(age for group in groups for age in group) != ages or not all(groups):
        raise refusal(
            SETTINGS,
            wording.GROUPS_MISS_AGES.format(setting=setting, first=ages[0], last=ages[-1]),
        )
    return [next(i for i, group in enumerate(groups) if age in group) for age in ages]


def _block_of(stock: Stock) -> np.ndarray:
    block = np.zeros(len(stock.years), int)
    for number, spans in enumerate(stock.options.selectivity_blocks, 1):
        inside = np.any([(first <= stock.years) & (stock.years <= last) for first, last in spans], 0)
        if not inside.any() or block[inside].any():
            raise refusal(
                SETTINGS,
                wording.BLOCK_OVERLAPS.format(number=number),
            )
        block[inside] = number
    return block


def _sd_names(kind: str, groups: list[list[int]]) -> list[str]:
    return [f"log_sd_{kind}_age{'_'.join(map(str, group))}" for group in groups]


def _selectivity_name(age: int, block: int, flat_from_age: int) -> str | None:
    if age >= flat_from_age:
        return None
    return f"logit_sel{age}_block{block}" if block else f"logit_sel{age}"


class Parameters:
    """The layout of the parameter vector for one stock."""

    def __init__(self, stock: Stock) -> None:
        options, ages = stock.options, stock.ages.tolist()
        if not ages[0] <= options.flat_from_age <= ages[-1]:
            raise refusal(SETTINGS, wording.FLAT_AGE_OUTSIDE.format(first=ages[0], last=ages[-1]))
        youngest, rarely_caught, often_caught = ages[:1], ages[1:2] + ages[6:-1], ages[2:-1][:4]
        catch_groups = options.catch_sd_groups or [
            group for group in (youngest, rarely_caught, often_caught) if group
        ]
        process_groups = options.process_sd_groups or [youngest, ages[1:]]
        catch, process = _sd_names("catch", catch_groups), _sd_names("process", process_groups)
        if process_groups == [youngest, ages[1:]]:
            process = ["log_sd_recruits", "log_sd_survival"]
        curve = ["log_alpha"] if options.recruitment == "mean" else ["log_alpha", "log_beta"]
        selectivity = [
            _selectivity_name(age, block, options.flat_from_age) for block in _block_of(stock) for age in ages
        ]
        self.names = [
            "log_q",
            "log_sd_f",
            *process,
            *catch,
            "log_sd_index",
            *curve,
            *filter(None, dict.fromkeys(selectivity)),
        ]

        self.is_sd = np.char.startswith(self.names, "log_sd")

        # The position of each value in the vector. One past its end stands for a value that is not estimated.
        def positions(names: Iterable[str | None]) -> np.ndarray:
            return np.array(
                [self.names.index(name) if name in self.names else len(self.names) for name in names]
            )

        process_by_age = [process[group] for group in _group_of(ages, process_groups, "process_sd_groups")]
        self._at = Values(
            log_q=positions(["log_q"])[0],
            log_alpha=positions(["log_alpha"])[0],
            log_beta=positions(["log_beta"])[0],
            index_sd=positions(["log_sd_index"])[0],
            state_sd=positions([*process_by_age, "log_sd_f"]),
            catch_sd=positions(
                catch[group] for group in _group_of(ages[:-1], catch_groups, "catch_sd_groups")
            ),
            selectivity=positions(selectivity).reshape(len(stock.years), -1),
        )
        self._flat_positions = _flattened(self._at)

    def gathered(self, by_value: Values) -> np.ndarray:
        """The gradient in the vector, from the derivative in each value on its log or logit scale."""
        return np.bincount(self._flat_positions, _flattened(by_value), len(self.names) + 1)[:-1]

    def unpack(self, theta: np.ndarray, years: slice = slice(None)) -> Values:
        """``theta`` may have leading axes, such as draws. ``years`` are those whose selectivity is wanted."""
        at, theta = self._at, np.concatenate([theta, np.full_like(theta[..., :1], _FULLY_SELECTED)], -1)
        return Values(
            log_q=theta[..., at.log_q],
            log_alpha=theta[..., at.log_alpha],
            log_beta=theta[..., at.log_beta],
            index_sd=np.exp(theta[..., at.index_sd]),
            state_sd=np.exp(theta[..., at.state_sd]),
            catch_sd=np.exp(theta[..., at.catch_sd]),
            selectivity=expit(theta)[..., at.selectivity[years]],
        )
