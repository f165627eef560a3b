"""The way for rectangles: the rules of the ICES working group, with a surface over the same ground beside them."""

from collections.abc import Iterator

import numpy as np

from tep_index.errors import SETTINGS, refusal
from tep_index.index import wording
from tep_index.index.checks.coverage import MissedGround, about_edges_and_holes
from tep_index.index.checks.models import ModelCheck, checks_of
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise, cruises_of, notes_on_the_area
from tep_index.index.production.over_surface import Surface, refuse_cells_elsewhere
from tep_index.index.production.rectangles import by_all_rectangles, tally_of
from tep_index.index.production.surface import by_surfaces
from tep_index.index.production.unsampled import with_unsampled
from tep_index.index.production.way import ProductionWay
from tep_index.locale import Text
from tep_index.records.hauls import are_summed_by_rectangles
from tep_index.records.survey import Records
from tep_index.records.validation.hauls import are_rectangles


class Rectangles(ProductionWay):
    """Each rectangle has the mean DEP (eggs/m²/day) of its tows, or else of its neighbours::

        daily production (eggs/day) = Σ DEP × area of sea (m²)

    With ``spatial.model = "calibrated"``, the surface gives the DEP of the same rectangles instead.
    """

    own_settings = Surface.own_settings

    @classmethod
    def suits(cls, records: Records) -> bool:
        is_asked_for = records.settings.spatial.model == "rectangles"
        return is_asked_for or are_summed_by_rectangles(records.tows, records.grid, records.settings)

    def estimate(self) -> list[MappedCruise]:
        settings, uses_surface = self.settings, self.settings.spatial.model == "calibrated"
        if not are_rectangles(self.survey.records.grid):
            raise refusal(SETTINGS, wording.NO_RECTANGLES)
        cruises = cruises_of(self.survey.tows, self.survey.records.grid, settings)
        tallies = [tally_of(cruise) for cruise in cruises]
        by_model = {"rectangles": by_all_rectangles(tallies, settings)}
        self._checks: list[ModelCheck] = []
        if uses_surface or all(tally.is_sampled.sum() > 1 for tally in tallies):
            surfaces = by_surfaces([tally.covered for tally in tallies], settings, self.progress)
            by_model["calibrated"] = surfaces.cruises
            if uses_surface:
                refuse_cells_elsewhere(surfaces.cruises)
                self._checks = checks_of("spatial", surfaces.checks)

        self._by_model: dict[str, list[MappedCruise]] = {model: [] for model in by_model}
        for position, tally in enumerate(tallies):
            one_cruise = {model: mapped[position] for model, mapped in by_model.items()}
            for model, mapped in with_unsampled(one_cruise, tally, settings).items():
                self._by_model[model].append(mapped)
        return self._by_model["calibrated" if uses_surface else "rectangles"]

    def by_each_model(self) -> dict[str, list[MappedCruise]]:
        return self._by_model if len(self._by_model) > 1 else {}

    def concerns(self, mapped: MappedCruise, missed: MissedGround) -> Iterator[Concern]:
        yield from super().concerns(mapped, missed)
        yield from about_edges_and_holes(mapped)

    def model_checks(self) -> list[ModelCheck]:
        return self._checks

    def notes(self) -> list[Text]:
        notes = []
        for model, cruises in self._by_model.items():
            if cruises is not self.cruises and not all(mapped.converged for mapped in cruises):
                notes.append(wording.OTHER_MODEL_FAILED.format(model=wording.MODEL_NAMES[model]))
        group_cvs = [mapped.details["daily_production_cv_group"] for mapped in self._by_model["rectangles"]]
        if self.cruises is self._by_model["rectangles"] and np.isnan(group_cvs).all():
            notes.append(wording.NO_REPEATS)
        return notes + notes_on_the_area(self.settings)
