"""The fixed parameters: their names, and how they spread over ages and years."""

from dataclasses import dataclass

import numpy as np
import torch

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


class Parameters:
    """The layout of the parameter vector for one stock."""

    def __init__(self, stock: Stock) -> None:
        options, ages = stock.options, stock.ages.tolist()
        if not ages[0] <= options.flat_from_age <= ages[-1]:
            raise refusal(SETTINGS, wording.FLAT_AGE_OUTSIDE.format(first=ages[0], last=ages[-1]))
        by_default = [ages[:1], ages[1:2] + ages[6:-1], ages[2:-1][:4]]
        catch_groups = options.catch_sd_groups or [group for group in by_default if group]
        process_groups = options.process_sd_groups or [ages[:1], ages[1:]]

        def named(kind: str, groups: list[list[int]]) -> list[str]:
            return [f"log_sd_{kind}_age{'_'.join(map(str, group))}" for group in groups]

        catch, process = named("catch", catch_groups), named("process", process_groups)
        if process_groups == [ages[:1], ages[1:]]:
            process = ["log_sd_recruits", "log_sd_survival"]
        selectivity = [
            [
                f"logit_sel{age}" + f"_block{block}" * bool(block) if age < options.flat_from_age else ""
                for age in ages
            ]
            for block in _block_of(stock)
        ]
        curve = ["log_alpha"] + ["log_beta"] * (options.recruitment != "mean")
        estimated = dict.fromkeys(name for year in selectivity for name in year if name)
        self.names = ["log_q", "log_sd_f", *process, *catch, "log_sd_index", *curve, *estimated]
        self._at = {name: i for i, name in enumerate(self.names)}
        by_age = [process[i] for i in _group_of(ages, process_groups, "process_sd_groups")]
        self._state = [self._at[name] for name in (*by_age, "log_sd_f")]
        self._catch = [self._at[catch[i]] for i in _group_of(ages[:-1], catch_groups, "catch_sd_groups")]
        self._selectivity = torch.tensor([[self._at.get(name, -1) for name in year] for year in selectivity])

    def unpack(self, theta: torch.Tensor, years: slice = slice(None)) -> Values:
        """``theta`` may have leading axes, such as draws. ``years`` are those whose selectivity is wanted."""
        share = torch.cat([theta.sigmoid(), torch.ones_like(theta[..., :1])], -1)  # position −1 is flat
        return Values(
            log_q=theta[..., 0],
            log_alpha=theta[..., self._at["log_alpha"]],
            log_beta=theta[..., self._at.get("log_beta", 0)],
            index_sd=theta[..., self._at["log_sd_index"]].exp(),
            state_sd=theta[..., self._state].exp(),
            catch_sd=theta[..., self._catch].exp(),
            selectivity=share[..., self._selectivity[years]],
        )
