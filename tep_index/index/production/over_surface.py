"""The way for tows at their own positions, and cells of any shape: a surface through the tows."""

from collections.abc import Iterator

from tep_index.errors import refusal
from tep_index.index import wording
from tep_index.index.checks.coverage import MissedGround, about_far_cells
from tep_index.index.checks.models import ModelCheck, checks_of
from tep_index.index.judge import Concern
from tep_index.index.production.cruises import MappedCruise, cruises_of, notes_on_the_area
from tep_index.index.production.surface import by_surfaces
from tep_index.index.production.way import ProductionWay
from tep_index.locale import Text
from tep_index.records.survey import Records


class Surface(ProductionWay):
    """The calibrated model predicts DEP (eggs/m²/day) in every cell::

    daily production (eggs/day) = Σ DEP × area (m²)
    """

    own_settings = ("spatial.covariates", "spatial.far_km", "survey.cell_km")

    @classmethod
    def suits(cls, records: Records) -> bool:
        return not records.on_stations

    def estimate(self) -> list[MappedCruise]:
        cruises = cruises_of(self.survey.tows, self.survey.records.grid, self.settings)
        self._surfaces = by_surfaces(cruises, self.settings, self.progress)
        refuse_cells_elsewhere(self._surfaces.cruises)
        return self._surfaces.cruises

    def concerns(self, mapped: MappedCruise, missed: MissedGround) -> Iterator[Concern]:
        yield from super().concerns(mapped, missed)
        yield from about_far_cells(mapped)

    def model_checks(self) -> list[ModelCheck]:
        return checks_of("spatial", self._surfaces.checks)

    def notes(self) -> list[Text]:
        return notes_on_the_area(self.settings)


def refuse_cells_elsewhere(cruises: list[MappedCruise]) -> None:
    """If no cell is near any tow, the two files are not of one sea."""
    if all(mapped.cells.far.all() for mapped in cruises):
        raise refusal("--cells", wording.CELLS_ELSEWHERE)
