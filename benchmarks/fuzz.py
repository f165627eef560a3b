"""Damaged files through every reader, which may raise only InputError and must not hang. Takes about 2 minutes."""

import faulthandler
import io
import random
import re
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from pathlib import Path

from tep_index.errors import InputError
from tep_index.records.files import unpack
from tep_index.records.formats import ices
from tep_index.records.layouts.casts import read_cast_source
from tep_index.records.layouts.columns import TOWS
from tep_index.records.layouts.table import TableReader
from tep_index.records.log import Log
from tep_index.settings import Settings

CASES = Path(__file__).parents[1] / "tests" / "records" / "cases"
TRIALS = int(sys.argv[1]) if sys.argv[1:] else 200  # for each file
HANG_S = 20
_PIECES = [
    b"",
    b"\n",
    b" ",
    b",",
    b"-",
    b"'",
    b'"',
    b"9" * 30,
    b"1e999",
    b"\x00",
    b"\xff\xff\xff\x7f",
    b"\x7f\xff\xff\xff",
    b"NA",
    "é".encode(),
]


def damaged(content: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        piece = rng.choice(
            [*_PIECES, rng.randbytes(1), rng.randbytes(1), content[other : other + rng.randrange(40)]]
        )
        content = content[:at] + piece + content[at + rng.choice([0, len(piece), len(piece), 7, 500]) :]
    return content


def damaged_inside(content: bytes, rng: random.Random) -> bytes:
    """Damage under the compression, whose checksum would otherwise catch it all."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return damaged(unpack(content, "case"), rng)
    whole, copy = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    hit = rng.choice([name for name in whole.namelist() if re.search("sheet|workbook.xml$", name)])
    with zipfile.ZipFile(copy, "w") as archive:
        for name in whole.namelist():
            archive.writestr(name, damaged(whole.read(name), rng) if name == hit else whole.read(name))
    return copy.getvalue()


def read(case: Path, path: Path) -> object:
    settings, log = Settings(), Log()
    if case.name in ("tep.dat", "two_fleets.dat", "gap_minus999.dat"):
        return ices.read_survey(path, log)
    if case.suffix == ".dat":
        return ices.read_catch(path, log) if case.name.startswith("ct") else ices.read_by_age(path, log)
    reader = TableReader(settings.read, log)
    if case.suffix.lower() in (".cnv", ".pcnv", ".odf"):
        return read_cast_source(path, "ctd", reader, settings)
    return reader.read(path, TOWS)


def main() -> None:
    rng, outcomes = random.Random(1), Counter[str]()
    cases = [path for path in sorted(CASES.rglob("*.*")) if path.suffix != ".md"]
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            path = Path(folder, case.name)
            for _ in range(TRIALS):
                path.write_bytes(damaged_inside(case.read_bytes(), rng))
                faulthandler.dump_traceback_later(HANG_S, exit=True)
                try:
                    read(case, path)
                    outcomes["read or set aside"] += 1
                except InputError:
                    outcomes["InputError"] += 1
                except Exception as error:
                    name = f"{type(error).__name__} in {traceback.extract_tb(error.__traceback__)[-1].name}"
                    if not outcomes[name]:
                        traceback.print_exc()
                    outcomes[name] += 1
    faulthandler.cancel_dump_traceback_later()
    print(dict(outcomes))
    sys.exit(len(outcomes) > 2)


if __name__ == "__main__":
    main()
