"""The tables and figures that the document takes from each stage. docs/documents.md has the key to the papers' own."""

from fnmatch import fnmatchcase

from tep_index.report.page import Block

# By their names on the stage's page, where * stands for any ending. They are numbered as the text first cites them.
TAKEN = {
    "check": ["tow_volumes", "tow_depths"],
    "index": [
        *("surveys", "daily_production", "index_by_year", "years_to_look_at", "season_parts"),
        *("tep", "map_latest", "maps_*", "season_[0-9]*", "periods_*", "field_[0-9]*"),
    ],
    "diagnose": [
        *("curves_*", "timing", "season", "season_trend", "truncated", "stage6", "larvae", "fish_used"),
        *("sensitivity_tep", "sensitivity", "station_dates", "incubation"),
        *(
            "field_presence*",
            "field_positive*",
            "field_correlation",
            "hidden_stations",
            "residuals",
            "fitted",
        ),
    ],
    "biology": ["maturity", "stock_weight_kg", "fecundity", "l50", "gillnets"],
    "assess": [
        *("stock", "stock_by_year", "reference_points", "numbers_at_age", "landed_ages", "stock_concerns"),
        *(
            "parameters",
            "fit",
            "residuals_at_age",
            "against_predictions",
            "retrospective",
            "retrospective_relative",
        ),
        *("methods", "scenario_ends", "scenarios_by_method", "scenario_series"),
    ],
    "advise": [
        *("decision_table", "missing_catch_ranges", "missing_catches", "chance_above_lrp"),
        *("rebuilding_times", "rebuilding", "deadlines"),
    ],
    "mse": ["rules", "models", "worst_scores", "scorecard"],
}


def taken_from(stage: str, blocks: list[Block]) -> list[Block]:
    shown = [block for block in blocks if block["kind"] in ("table", "figure")]
    return [block for block in shown if any(fnmatchcase(block["name"], name) for name in TAKEN[stage])]
