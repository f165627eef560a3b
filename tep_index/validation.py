"""What a record must satisfy to be used at all. Anything merely suspicious is for ``checks``."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from tep_index.read.columns import STAGES
from tep_index.read.log import Log
from tep_index.read.tows import KEY
from tep_index.text import Text

_EMPTY = Text("the value is missing. Fill it in.", "la valeur manque. Inscrivez-la.")
_NEEDED = Text(
    "the value is missing, and is never taken as zero. Fill it in, or list the tow in decisions.drop_tows.",
    "la valeur manque et n'est jamais prise pour un zéro. Inscrivez-la, "
    "ou ajoutez le trait à decisions.drop_tows.",
)
_POSITIVE = Text("{value:g} must be above 0. Correct it.", "{value:g} doit dépasser 0. Corrigez la valeur.")
_NOT_NEGATIVE = Text("{value:g} is negative. Correct it.", "{value:g} est négatif. Corrigez la valeur.")
_WITHIN = Text(
    "{value:g} is outside {low:g} to {high:g}. Correct it.",
    "{value:g} est hors de {low:g} à {high:g}. Corrigez la valeur.",
)
_FRACTION = Text(
    "{value:g} is outside (0, 1]. Give the share sorted, such as 0.25 for a quarter.",
    "{value:g} est hors de (0, 1]. Donnez la part triée, par exemple 0,25 pour un quart.",
)
_TEMPERATURE = Text(
    "{value:g} °C cannot give an incubation time; it must be above 0 and under 40. Correct it, "
    "or leave it empty.",
    "{value:g} °C ne donne pas de temps d'incubation; il faut plus de 0 et moins de 40. "
    "Corrigez ou videz la cellule.",
)
_OFF_GRID = Text(
    "station {value} is not on the grid. Correct the name, give another grid with --stations, "
    'or set read.off_grid = "set_aside".',
    "la station {value} n'est pas sur la grille. Corrigez le nom, donnez une autre grille avec --stations, "
    'ou réglez read.off_grid = "set_aside".',
)
_SECOND_TOW = Text(
    "station {value} already has a tow in this year and pass ({first}). "
    "Correct the station or the pass, or keep one tow (see decisions.drop_events).",
    "la station {value} a déjà un trait pour cette année et ce passage ({first}). "
    "Corrigez la station ou le passage, ou gardez un seul trait (voir decisions.drop_events).",
)
_TWICE = Text(
    "{value} is also in {first}. Keep one of the two.", "{value} figure aussi à {first}. Gardez-en un seul."
)
_SAME_FISH = Text(
    "this fish is also in {first}, so it would count twice. Give files that do not overlap.",
    "ce poisson figure aussi à {first} et compterait deux fois. Donnez des fichiers sans recoupement.",
)
_SAME_FISH_NOTE = Text(
    "{n} fish repeat another row of their file, sample and fish number included; all were kept.",
    "{n} poissons répètent une autre ligne de leur fichier, numéros compris; tous ont été gardés.",
)
_OTHER_YEAR = Text(
    "the date is not in {year:.0f}. Correct one of the two.", "la date n'est pas en {year:.0f}. Corrigez."
)
_SUM = Text(
    "{value:g} is not stage 1 plus stage 5. Correct it, or leave it empty.",
    "{value:g} n'est pas la somme des stades 1 et 5. Corrigez ou videz la cellule.",
)
_FALLING = Text(
    "{value:g} must be negative, as GSI falls through the season. Correct it.",
    "{value:g} doit être négatif, car l'IGS diminue pendant la saison. Corrigez la valeur.",
)
_AT = Text("{file}, row {row}", "{file}, ligne {row}")


@dataclass(frozen=True)
class Rules:
    """Notes a fault for each row of a table that breaks a rule. Empty cells break only ``filled``."""

    table: pd.DataFrame
    log: Log

    def forbid(self, which: pd.Series, column: str, rule: str, message: Text, **fields: Any) -> None:
        for record in self.table[which].to_dict("records") if which.any() else ():
            self.log.fault(
                record, column, rule, message.format(**record | fields | {"value": record[column]})
            )

    def filled(self, *columns: str) -> None:
        for column in columns:
            self.forbid(self.table[column].isna(), column, "missing_value", _EMPTY)

    def positive(self, column: str, rule: str = "bad_value") -> None:
        self.forbid(self.table[column] <= 0, column, rule, _POSITIVE)

    def not_negative(self, *columns: str) -> None:
        for column in columns:
            self.forbid(self.table[column] < 0, column, "bad_value", _NOT_NEGATIVE)

    def within(self, column: str, low: float, high: float, rule: str = "bad_value") -> None:
        outside = (self.table[column] < low) | (self.table[column] > high)
        self.forbid(outside, column, rule, _WITHIN, low=low, high=high)

    def unique(self, key: list[str], rule: str = "repeated", message: Text = _TWICE) -> None:
        table = self.table.dropna(subset=key)
        for _, same in table[table.duplicated(key, keep=False)].groupby(key):
            first, *others = same.to_dict("records")
            for record in others:
                value = f"{record[key[-1]]:g}" if isinstance(record[key[-1]], float) else record[key[-1]]
                self.log.fault(record, key[-1], rule, message.format(value=value, first=_AT.format(**first)))

    def position(self) -> None:
        self.within("latitude", -90, 90, "position_impossible")
        self.within("longitude", -180, 360, "position_impossible")

    def temperature(self) -> None:
        heat = self.table.temperature_0_10m
        self.forbid((heat <= 0) | (heat >= 40), "temperature_0_10m", "temperature_implausible", _TEMPERATURE)


def validate_tows(tows: pd.DataFrame, grid: pd.DataFrame, log: Log) -> None:
    rules = Rules(tows, log)
    rules.filled(*KEY)
    rules.within("year", 1800, 2200, "date_implausible")
    rules.positive("pass")
    rules.forbid(
        tows.station.notna() & ~tows.station.isin(grid.index), "station", "station_off_grid", _OFF_GRID
    )
    rules.unique(KEY, "station_repeated", _SECOND_TOW)
    rules.forbid(
        tows.date.notna() & (tows.date.dt.year != tows.year), "date", "date_implausible", _OTHER_YEAR
    )
    rules.position()
    rules.temperature()
    rules.positive("volume_m3", "volume_impossible")
    rules.positive("tow_depth_m", "depth_impossible")
    for name in ("egg_fraction", "larvae_fraction"):
        rules.forbid((tows[name] <= 0) | (tows[name] > 1), name, "fraction_implausible", _FRACTION)
    densities = [name for name in tows if name.endswith("_per_m2")]
    rules.not_negative(*STAGES, "eggs_stage1_5", "larvae", "duration_s", "bottom_depth_m", *densities)

    has_density = tows[[name for name in densities if name.startswith("eggs")]].notna().any(axis=1)
    counted = tows.file.map(lambda file: "volume_m3" in log.headers[file]).astype(bool) & ~has_density
    for unit, applies in (("", counted), ("_per_m2", ~counted)):
        first, fifth, total = (f"eggs_stage{stage}{unit}" for stage in ("1", "5", "1_5"))
        only_total = tows.file.map(
            lambda file, a=first, b=total: a not in log.headers[file] and b in log.headers[file]
        ).astype(bool)
        for name, given in (
            (first, ~only_total),
            (fifth, ~only_total),
            (total, only_total),
        ):
            rules.forbid(
                applies & given & tows[total].isna() & tows[name].isna(), name, "missing_value", _NEEDED
            )
        gap = (tows[first] + tows[fifth] - tows[total]).abs()
        rules.forbid(gap > 0.005 * tows[total] + 1e-9, total, "conflict", _SUM)
    for name in ("egg_fraction", "volume_m3", "tow_depth_m"):
        rules.forbid(counted & tows[name].isna(), name, "missing_value", _NEEDED)


def validate_fish(fish: pd.DataFrame, log: Log) -> None:
    rules = Rules(fish, log)
    rules.not_negative("length_mm", "weight_g", "gonad_weight_g")
    key = ["date", "sample", "fish", "length_mm", "weight_g", "gonad_weight_g"]
    measured = fish.dropna(subset=key[-3:])
    if measured.file.nunique() > 1:
        copies = measured[measured.duplicated(key, keep=False)].groupby(key, dropna=False)
        first = copies[["file", "row"]].transform("first")
        # One fault a file says it all; there may be thousands of rows.
        for index, record in (
            measured.loc[first.index].query("file != @first.file").groupby("file").head(1).iterrows()
        ):
            log.fault(
                dict(record), "fish", "repeated", _SAME_FISH.format(first=_AT.format(**first.loc[index]))
            )
    if repeated := measured.dropna(subset=["sample", "fish"]).duplicated(["file", *key]).sum():
        log.notes.append(_SAME_FISH_NOTE.format(n=repeated))


def validate_casts(casts: pd.DataFrame, log: Log) -> None:
    rules = Rules(casts, log)
    rules.position()
    rules.temperature()


def validate_curves(curves: pd.DataFrame, log: Log) -> None:
    rules = Rules(curves, log)
    rules.filled("year", "asym", "xmid", "scal")
    rules.unique(["year"])
    rules.positive("asym")
    rules.within("xmid", 1, 365)
    rules.forbid(curves.scal >= 0, "scal", "bad_value", _FALLING)


def validate_grid(stations: pd.DataFrame, log: Log) -> None:
    rules = Rules(stations, log)
    rules.filled("station", "latitude", "longitude", *(["stratum"] if stations.stratum.notna().any() else []))
    rules.unique(["station"])
    rules.position()
    rules.positive("bottom_depth_m")
