"""What the document takes from the report of each stage, in the order of the papers. docs/documents.md has the key."""

from fnmatch import fnmatchcase
from typing import NamedTuple

from tep_index.locale import Text
from tep_index.report.page import Block


class Chapter(NamedTuple):
    """Each entry is a stage and the name of a table or figure on its page; ``*`` stands for any ending.

    The chapter opens with the opening sentences of the stage that ``opens`` it, if any.
    """

    title: Text
    opens: str | None
    entries: list[str]


CHAPTERS = [
    Chapter(
        Text("The egg index"),
        "index",
        [
            "index cautions",
            "index surveys",  # 2024/037, Table 1
            "index daily_production",
            "index index_by_year",  # Table 2
            "index years_to_look_at",
            "index season_parts",
            "index tep",
            "index map_latest",  # Figure 1
            "index maps_*",  # Figure 2
            "index season_2*",
            "index periods_*",
            "index field_[0-9]*",
            "diagnose curves_*",  # Figure 3
            "diagnose timing",  # Figure 4
            "diagnose season",  # Figure 5
            "diagnose season_trend",
            "diagnose truncated",  # Figure 6
            "diagnose stage6",  # Figure 7
            "diagnose larvae",  # Figure 8
            "diagnose sensitivity_tep",  # Figure 9
            "diagnose sensitivity",  # Figure 10
        ],
    ),
    Chapter(
        Text("The tows and the two models of the index"),
        None,
        [
            "check tow_volumes",  # Figure A.1.1
            "check tow_depths",  # A.1.2 and A.1.3
            "diagnose incubation",  # A.1.4
            "diagnose field_presence",  # A.2.2
            "diagnose field_positive",  # A.2.3
            "diagnose field_correlation",
            "diagnose hidden_stations",  # A.2.4
            "diagnose residuals",  # A.2.5 and A.3.3
            "diagnose fitted",
            "diagnose fish_used",  # A.3.1 and A.3.2
            "diagnose station_dates",  # A.3.6
        ],
    ),
    Chapter(
        Text("The landings and the biology"),
        None,
        [
            "assess landed_ages",  # 2025/054, Figures 2 and S1
            "biology maturity",  # Figure 4
            "biology stock_weight_kg",
            "biology fecundity",
            "biology l50",  # Figure 7
        ],
    ),
    Chapter(
        Text("State of the stock"),
        "assess",
        [
            "assess index_sources",
            "assess concerns",
            "assess failed_checks",
            "assess stock_concerns",
            "assess reference_points",
            "assess stock",  # Figure 5
            "assess numbers_at_age",
            "assess methods",
        ],
    ),
    Chapter(
        Text("Catch advice"),
        "advise",
        [
            "advise cautions",
            "advise decision_table",  # Table 2
            "advise missing_catch_ranges",
            "advise rebuilding_times",
            "advise rebuilding",  # Figure 6
            "advise deadlines",
        ],
    ),
    Chapter(
        Text("Supplement on the stock"),
        None,
        [
            "assess parameters",
            "assess stock_by_year",
            "assess scenario_ends",
            "assess scenarios_by_method",
            "assess fit",  # Figure S7
            "assess residuals_at_age",
            "assess against_predictions",
            "assess retrospective",  # S10
            "assess retrospective_relative",  # S11
            "assess scenario_series",  # S12
            "advise chance_above_lrp",  # S13
            "advise missing_catches",  # S14
            "biology gillnets",  # S16 and S17
        ],
    ),
]


def is_entry(entry: str, stage: str, block: Block) -> bool:
    return fnmatchcase(f"{stage} {block.get('name', '')}", entry)


def taken_from(stage: str, blocks: list[Block]) -> list[Block]:
    entries = [entry for chapter in CHAPTERS for entry in chapter.entries]
    return [block for block in blocks if any(is_entry(entry, stage, block) for entry in entries)]
