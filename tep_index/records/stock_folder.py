"""Which file of a folder holds each table of the assessment."""

import json
from contextlib import suppress
from pathlib import Path

from tep_index.errors import Fault, refusal
from tep_index.locale import join
from tep_index.records import wording
from tep_index.records.log import Log

# The ICES file of each table, as CCAM and SAM name it; then its name in the older Lowestoft programs.
ICES_FILES = {
    "landings_at_age_thousands": ("cn.dat", "canum"),
    "catch_weight_kg": ("cw.dat", "weca"),
    "stock_weight_kg": ("sw.dat", "west"),
    "maturity": ("mo.dat", "matprop"),
    "fecundity": ("fec.dat",),
    "january_weight_kg": ("sw0.dat",),
    "natural_mortality": ("nm.dat", "natmor"),
    "female_share": ("propFemale.dat",),
    "m_before_spawning": ("pm.dat", "mprop"),
    "f_before_spawning": ("pf.dat", "fprop"),
    "landings": ("ct.dat",),
    "us": ("ctUSA.dat",),
    "unaccounted": ("ctUnaccounted.dat",),
    "tep": ("tep.dat", "survey", "fleet"),
}
_TABLE_SUFFIXES = (".csv", ".xlsx", ".xls", ".csv.gz", ".tsv", ".txt", ".rds")
_CATCH = "landings_at_age_thousands"


class StockFolder:
    def __init__(self, folder: Path, log: Log) -> None:
        if not folder.is_dir():
            raise refusal(folder, wording.NOT_A_FOLDER)
        self.folder, self.log = folder, log
        self.present = {path.name.lower(): path for path in sorted(folder.iterdir())}
        self.is_ices = bool(self._ices_files(_CATCH))
        if self.is_ices and self._tables(_CATCH):
            raise refusal(folder, wording.TWO_SETS_OF_INPUTS)

    def _ices_files(self, table: str) -> list[Path]:
        """The first that is there."""
        usual, *older = ICES_FILES[table]
        names = [usual.lower(), *(name + suffix for name in older for suffix in (".dat", ".txt"))]
        return [self.present[name] for name in names if name in self.present][:1]

    def _tables(self, table: str) -> list[Path]:
        return [self.present[table + suffix] for suffix in _TABLE_SUFFIXES if table + suffix in self.present]

    def find(self, table: str, needed: bool = False) -> Path | None:
        """A needed file that is missing leaves a fault in the log."""
        found = self._ices_files(table) if self.is_ices else self._tables(table)
        if len(found) > 1:
            self.log.faults.append(Fault(str(found[0]), wording.TABLE_TWICE.format(file=found[1].name)))
        if needed and not found:
            name = ICES_FILES[table][0] if self.is_ices else f"{table}.csv"
            self.log.faults.append(Fault(str(self.folder / name), wording.FILE_MISSING))
        return found[0] if found else None

    def note_unused_files(self) -> None:
        """Name every data file that was not read, but for the workings that `tep biology` leaves beside its tables."""
        workings = ["ctBounds.dat"]
        with suppress(OSError, ValueError, KeyError, TypeError):
            workings += list(json.loads((self.folder / "run.json").read_bytes())["outputs"])
        data = [
            path for name, path in self.present.items() if name.endswith((*_TABLE_SUFFIXES, ".dat", ".rdata"))
        ]
        unused = [
            path.name for path in data if str(path) not in self.log.checksums and path.name not in workings
        ]
        if unused:
            self.log.notes.append(wording.FILES_NOT_USED.format(folder=self.folder, names=join(unused)))
