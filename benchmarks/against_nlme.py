"""The GSI fit against R's nlme with corAR1, on the same real fish. Needs Rscript and nlme, and many minutes."""

import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd
from common import FISH, TOWS

from gsi_model import GsiModel, daily_proportion, select_fish
from tep_index import compute_index, load_settings
from tep_index.index.season.curves import fish_rules


def main() -> None:
    fish = select_fish(pd.read_csv(FISH), fish_rules(load_settings("gulf"))).fish
    start = time.perf_counter()
    fit = GsiModel().fit(fish)
    seconds = time.perf_counter() - start
    index = compute_index(TOWS, FISH).tep.set_index("year")
    with tempfile.TemporaryDirectory() as name:
        ordered, fitted = Path(name, "fish.csv"), Path(name, "curves.csv")
        fit.fish[["year", "day", "gsi"]].to_csv(ordered, index=False)
        subprocess.run(["Rscript", Path(__file__).with_name("nlme.R"), ordered, fitted], check=True)
        nlme = pd.read_csv(fitted, index_col="year").loc[index.index]
    gap = (index.spawned_proportion / daily_proportion(index.median_day, nlme.xmid, nlme.scal) - 1).abs()
    theirs = nlme.iloc[0]
    print(
        f"{len(fish)} fish: {seconds:.2f} s here, {theirs.seconds:.0f} s in nlme, "
        f"{theirs.seconds / seconds:.0f} times"
    )
    print(
        f"rho {fit.rho:.4f} and {theirs.rho:.4f}; "
        f"log-likelihood {fit.log_likelihood:.2f} and {theirs.log_likelihood:.2f}"
    )
    print(f"S differs by {gap.median():.4%} in the median year and {gap.max():.4%} at most")


if __name__ == "__main__":
    main()
