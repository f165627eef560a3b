"""What the benchmark scripts share."""

import os
from pathlib import Path

REFERENCE = Path(os.environ.get("TEP_REFERENCE_DATA", Path(__file__).parents[2] / "shared" / "reference"))
TOWS, FISH = REFERENCE / "gulf" / "tows.csv", REFERENCE / "gulf" / "fish.csv.gz"
SAMPLING = {
    "fecundity": REFERENCE / "sampling" / "pelletier_fecundity.csv",
    "lengths": REFERENCE / "sampling" / "length_frequencies.csv.gz",
    "landings": REFERENCE / "sampling" / "landings_by_stratum_synthesised.csv",
}
