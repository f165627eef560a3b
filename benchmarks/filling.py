"""Both spatial models and the baselines on hidden stations of the real records. Takes about 2 minutes."""

from common import FISH, TOWS

from tep_index import compute_index, load_settings
from tep_index.index.diagnostics.holdout import gap_scores, hide_stations
from tep_index.records.log import Log

DRAWS = 40

if __name__ == "__main__":
    settings = load_settings("gulf").changed({"diagnose": {"repeats": DRAWS}})
    index = compute_index(TOWS, FISH, settings=settings)
    hidden = hide_stations(index.estimate, index.spatial_starts, Log())
    print(gap_scores(hidden).round(2).to_string())
