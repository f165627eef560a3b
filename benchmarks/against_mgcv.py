"""The Atlantic survey of 1992, beside R's mgcv. Times are of the fit and the prediction, without start-up."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import REFERENCE
from sklearn.metrics import mean_tweedie_deviance

from tep_index import compute_index

CELLS = REFERENCE / "atlantic-1992" / "cells.csv"


def main() -> None:
    tows, rng = pd.read_csv(CELLS.with_name("tows.csv")), np.random.default_rng(1)
    usual = 7 * np.arange(1, len(tows) + 1) % 5
    folds = {"fold_usual": usual} | {f"fold_random{n}": rng.permutation(usual) for n in range(1, 6)}
    scores = []
    for fold in folds.values():
        guess = np.zeros(len(tows))
        for held in range(5):
            guess[fold == held] = compute_index(
                tows[fold != held], cells=tows[fold == held].assign(area_m2=5e8)
            ).cells.dep
        scores += [mean_tweedie_deviance(tows.dep, guess, power=1.5), guess.sum() / tows.dep.sum()]
    start = time.perf_counter()
    total = compute_index(tows, cells=CELLS).daily_production.daily_production[0]
    ours = [time.perf_counter() - start, total, *scores]

    with tempfile.TemporaryDirectory() as folder:
        tows.assign(**folds).to_csv(Path(folder, "tows.csv"), index=False)
        line = ["Rscript", str(Path(__file__).with_name("mgcv.R")), str(Path(folder, "tows.csv")), str(CELLS)]
        theirs = list(
            map(float, subprocess.run(line, check=True, capture_output=True, text=True).stdout.split())
        )
    names = [
        "seconds",
        "eggs a day",
        *(f"{fold}: {score}" for fold in folds for score in ("deviance", "sum")),
    ]
    print(pd.DataFrame({"tep-index": ours, "mgcv": theirs}, names).to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
