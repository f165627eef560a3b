"""The columns of each kind of table: their types, other names and units."""

from dataclasses import dataclass, replace
from typing import Literal

from tep_index.records.files import MAX_ROWS
from tep_index.settings import Settings

_SMALL_TABLE, _LARGE_TABLE = 5000, 100_000  # rows
Kind = Literal["number", "integer", "text", "code", "id", "station", "pass", "date", "time"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = "number"
    aliases: tuple[str, ...] = ()
    factor: float = 1.0
    # Such a column is sought only in a table that has no date, and is not kept.
    is_part_of_a_date: bool = False


@dataclass(frozen=True)
class Layout:
    """``required`` lists the alternative sets of columns of which a table needs one."""

    table: str
    columns: tuple[Column, ...]
    required: tuple[tuple[str, ...], ...]
    other_names_first: bool = False  # an export's own columns win over those that a script derived from them
    most_rows: int = MAX_ROWS


_STATION = Column("station", "station", ("stn",))
_YEAR = Column("year", "integer", ("année", "an"))
_YEAR_OF_A_DATE = replace(_YEAR, is_part_of_a_date=True)
_MONTH_AND_DAY = (
    Column("month_of_year", "integer", ("month", "mois"), is_part_of_a_date=True),
    Column("day_of_month", "integer", ("day", "jour"), is_part_of_a_date=True),
)
DATE_PARTS = ("year", "month_of_year", "day_of_month")
_DATE = (Column("date", "date"), *_MONTH_AND_DAY)
_WHEN = (*_DATE, Column("time", "time", ("heure",)))
_WHERE = (Column("latitude", aliases=("lat",)), Column("longitude", aliases=("lon", "long")))
_BOTTOM = Column("bottom_depth_m", aliases=("Prof. station (m)",))
_TEMPERATURE = Column("temperature_0_10m", aliases=("temperature", "temp", "temperature_c"))
_AREA = Column("area_m2", aliases=("superficie_m2", "aire_m2"))
_PERIOD = Column("period", "integer", ("période",))
DEP = Column("dep", aliases=("pqo",))
SIDES = ["west", "east", "south", "north"]
_EFFORT = ("station", "tow_depth_m", "volume_m3", "egg_fraction")
STAGES = [f"eggs_stage{stage}" for stage in range(1, 6)]
EGGS = [*STAGES, "eggs_stage1_5"]
COUNTS = [*EGGS, "larvae"]
DENSITIES = [f"{name}_per_m2" for name in COUNTS]
CATCHES = [*COUNTS, *DENSITIES, "dep"]

TOWS = Layout(
    "tows",
    (
        _YEAR,
        Column("pass", "pass", ("passage",)),
        _PERIOD,
        _STATION,
        *_WHEN,
        *_WHERE,
        _BOTTOM,
        Column("tow_depth_m", aliases=("Prof. bongo (m)",)),
        Column("duration_s", aliases=("Durée totale (sec)",)),
        Column("volume_m3", aliases=("Volume (m3) Bionet",)),
        Column("egg_fraction", aliases=("Sous-échan. œufs maq.",)),
        *(Column(name, aliases=(f"Stade {name[-1]}",)) for name in STAGES),
        Column("eggs_stage1_5"),
        Column("larvae_fraction", aliases=("Sous-échan. larves",)),
        Column("larvae", aliases=("S. scombrus", "larves")),
        _TEMPERATURE,
        Column("temperature_fallback_c"),
        *(
            Column(
                f"eggs_stage{n}_per_m2",
                aliases=(f"eggs_stage{n}_m2", f"density_stage{n}", f"stage{n}_per_m2"),
            )
            for n in ("1", "2", "3", "4", "5", "1_5")
        ),
        Column("larvae_per_m2", aliases=("larvae_m2",)),
        Column("event", "text", ("Conséc.",)),
        Column("net", "code", ("Bâb./Trib.",)),
        Column("gear", "code", ("engin",)),
        Column("simulated", "text"),
    ),
    (
        (*_EFFORT, "eggs_stage1", "eggs_stage5"),
        (*_EFFORT, "eggs_stage1_5"),
        ("station", "eggs_stage1_per_m2", "eggs_stage5_per_m2"),
        ("station", "eggs_stage1_5_per_m2"),
    ),
)

BIOCHEM = Layout(
    "biochem",
    (
        Column("key", "text", ("plank_sample_key_value",)),
        Column("event", "text", ("event_collector_event_id",)),
        Column("station", "station", ("event_collector_stn_name",)),
        Column("taxon", "text", ("taxons",)),
        Column("fraction", aliases=("pl_gen_split_fraction",)),
        Column("count", aliases=("pl_gen_counts",)),
        Column("mission", "text", ("mission_name",)),
        Column("date", "date", ("event_sdate",)),
        Column("time", "time", ("pl_headr_stime",)),
        Column("end_time", "time", ("pl_headr_etime",)),
        Column("latitude", aliases=("pl_headr_slat",)),
        Column("longitude", aliases=("pl_headr_slon",)),
        Column("tow_depth_m", aliases=("pl_headr_start_depth",)),
        Column("bottom_depth_m", aliases=("pl_headr_sounding",)),
        Column("volume_m3", aliases=("pl_headr_volume",)),
        Column("deployment", "code", ("pl_headr_collector_deplmt_id",)),
        Column("comment", "text", ("pl_headr_data_manager_comment",)),
        Column("bongo", "text"),
    ),
    (("key", "station", "taxon", "fraction", "count", "date", "tow_depth_m", "volume_m3", "deployment"),),
    other_names_first=True,
)
_FISH = (
    _YEAR,
    *_DATE,
    Column("nafo", "code", ("opano", "division")),
    Column("gear", "code", ("engin",)),
    Column("sample", "id", ("sample.id", "échantillon")),
    Column("fish", "id", ("id", "fish_id", "poisson")),
    Column("sex", "code", ("sexe",)),
    Column("maturity_stage", "integer", ("matur", "maturité")),
    Column("age", "integer", ("agef",)),
    Column("simulated", "text"),
)
_MEASURES = {"length_mm": "length.frozen", "weight_g": "weight", "gonad_weight_g": "wgonad"}
FISH = Layout("fish", (*_FISH, *map(Column, _MEASURES)), (("date", *_MEASURES),))
# DFO's `bio` frame is in m and kg. Its names count only together: "weight" alone says nothing of its unit.
DFO_FISH = Layout(
    "fish",
    (*_FISH, *(Column(name, "number", (own,), 1000) for name, own in _MEASURES.items())),
    FISH.required,
)

# DFO's later frames are in mm and g, under names that again count only together.
_LATER_MEASURES = {"length_mm": "length", "weight_g": "mass", "gonad_weight_g": "mass_gonad"}
LATER_DFO_FISH = Layout(
    "fish", (*_FISH, *(Column(name, aliases=(own,)) for name, own in _LATER_MEASURES.items())), FISH.required
)

CASTS = Layout(
    "casts",
    (_YEAR_OF_A_DATE, *_WHEN, *_WHERE, _STATION, _TEMPERATURE),
    (
        ("date", "latitude", "longitude", "temperature_0_10m"),
        ("date", "station", "temperature_0_10m"),
        ("date", "time", "temperature_0_10m"),
    ),
)
CURVES = Layout(
    "curves",
    (_YEAR, *map(Column, ("asym", "xmid", "scal"))),
    (("year", "asym", "xmid", "scal"),),
    most_rows=_SMALL_TABLE,
)
STATIONS = Layout(
    "stations",
    (_STATION, *_WHERE, _BOTTOM, Column("stratum", "text", ("strate",)), _AREA),
    (("station", "latitude", "longitude"),),
    most_rows=_SMALL_TABLE,
)


# The tows of a cruise under way, whose eggs may not be counted yet.
MADE = replace(TOWS, required=(("station",),), most_rows=_SMALL_TABLE)
PERIODS = Layout(
    "periods",
    (_YEAR, _PERIOD, Column("start", "date", ("début",)), Column("end", "date", ("fin",))),
    (("period", "start", "end"),),
    most_rows=_SMALL_TABLE,
)


def tows(settings: Settings) -> Layout:
    """``TOWS``, without the need for the columns that the settings make idle."""
    idle = {"egg_fraction"} if settings.read.counts_are_raised else set()
    needs = TOWS.required
    if settings.eggs.stage_1_alone:
        idle |= {"eggs_stage5", "eggs_stage5_per_m2"}
        needs = tuple(names for names in needs if not any("stage1_5" in name for name in names))
    return replace(TOWS, required=tuple(tuple(name for name in names if name not in idle) for names in needs))


def hauls(settings: Settings) -> Layout:
    """Tows at their own positions. They need no station, and may give their DEP."""
    columns = [column for column in TOWS.columns if column.name != "station"]
    columns += [Column("station", "text"), DEP]
    needs = [tuple(name for name in names if name != "station") for names in tows(settings).required] + [
        ("dep",)
    ]
    return _with_covariates(
        "tows", columns, [("latitude", "longitude", *names) for names in needs], settings.spatial.covariates
    )


def cells(covariates: list[str]) -> Layout:
    sides = [
        Column(name, aliases=(french,))
        for name, french in zip(SIDES, ("ouest", "est", "sud", "nord"), strict=True)
    ]
    columns = [_YEAR, _PERIOD, *_WHERE, *sides, _AREA, Column("sea_ratio"), _BOTTOM]
    needs = [("latitude", "longitude", "area_m2"), tuple(SIDES)]
    return replace(_with_covariates("cells", columns, needs, covariates), most_rows=_LARGE_TABLE)


def _with_covariates(
    table: str, columns: list[Column], needs: list[tuple[str, ...]], covariates: list[str]
) -> Layout:
    known = [column.name for column in columns]
    more = [Column(name) for name in covariates if name not in known]
    return Layout(table, (*columns, *more), tuple((*names, *covariates) for names in needs))


def yearly(table: str, *columns: Column, required: tuple[tuple[str, ...], ...]) -> Layout:
    """The layout of a table with a row per year."""
    return Layout(
        table, (_YEAR, *columns), tuple(("year", *names) for names in required), most_rows=_SMALL_TABLE
    )


INDEX_LABELS = [Column(name, "text") for name in ("status", "flags", "decisive_flags", "simulated")]

_OF_A_SAMPLE = [column for column in _FISH if column.name in ("date", "nafo", "gear", "sample", "simulated")]
LENGTHS = Layout(
    "lengths",
    (
        *_OF_A_SAMPLE,
        _YEAR_OF_A_DATE,
        *_MONTH_AND_DAY,
        Column("length_mm", aliases=("longueur_mm",)),
        Column("count", aliases=("n", "nombre")),
    ),
    (("date", "sample", "length_mm", "count"),),
)
_REGION, _GEAR_GROUP = Column("region", "text"), Column("gear_group", "text", ("groupe_engin",))
STRATA = Layout(
    "strata",
    (
        _YEAR,
        Column("quarter", "integer", ("trimestre", "trim")),
        _REGION,
        _GEAR_GROUP,
        *(column for column in _OF_A_SAMPLE if column.name not in ("date", "sample")),
        Column("landings_t", aliases=("débarquements_t",)),
    ),
    (("year", "landings_t"),),
    most_rows=_LARGE_TABLE,
)
REGION_GROUPS = Layout(
    "region_groups", (Column("nafo", "code"), _REGION), (("nafo", "region"),), most_rows=_SMALL_TABLE
)
GEAR_GROUPS = Layout(
    "gear_groups", (Column("gear", "code"), _GEAR_GROUP), (("gear", "gear_group"),), most_rows=_SMALL_TABLE
)
_COUNTED = ("weight_g", "gonad_weight_g", "age", "fecundity")
EGG_COUNTS = Layout("fecundity", tuple(map(Column, _COUNTED)), (_COUNTED,), most_rows=_LARGE_TABLE)
