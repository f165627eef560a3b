"""The surplus-production model on the albacore series, against JAGS with the same model and priors. Needs `jags`."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import REFERENCE

from tep_index import limit_points
from tep_index.advice.production_model import LEAST_DEPLETION, PARAMETERS, ProductionModel

MODEL = """model {{
  for (j in 1:5) {{ value[j] ~ dlnorm(prior_mean[j], pow(prior_sd[j], -2)) }}
  log_qk ~ dunif(-20, 40)
  p[1] <- value[3]
  for (t in 2:n) {{
    expected[t] <- p[t-1] + value[1] * p[t-1] * {growth} - taken[t-1] / value[2]
    p[t] ~ dlnorm(log(max(expected[t], {least})), pow(value[4], -2))
  }}
  for (t in 1:n) {{ log_index[t] ~ dnorm(log_qk + log(p[t]), pow(value[5], -2)) }}
}}"""
GROWTH = {"schaefer": "(1 - p[t-1])", "fox": "(-log(p[t-1]))"}
SCRIPT = """model in model.bug
data in data.R
compile, nchains(1)
parameters in start.R
initialize
update 50000
monitor value, thin(100)
update 1000000
coda *
"""


def jags_draws(model: ProductionModel) -> pd.DataFrame:
    means, sds = model.priors
    data = {"prior_mean": means, "prior_sd": sds, "taken": model.catch, "log_index": model.log_index}
    lines = [f"{name} <- c({', '.join(map(str, values))})" for name, values in data.items()]
    files = {
        "model.bug": MODEL.format(growth=GROWTH[model.form], least=LEAST_DEPLETION),
        "data.R": "\n".join([*lines, f"n <- {len(model.catch)}"]),
        "start.R": '".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- 1\nlog_qk <- 4\n',
        "script": SCRIPT,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        values = np.loadtxt(Path(folder, "CODAchain1.txt"))[:, 1]
    return pd.DataFrame(values.reshape(len(PARAMETERS), -1).T, columns=PARAMETERS)


def main() -> None:
    for form, fitted in limit_points(REFERENCE / "other-series/albacore_south_atlantic.csv").models.items():
        theirs = jags_draws(fitted.model)
        theirs["msy"] = theirs.r * theirs.k / (4 if form == "schaefer" else np.e)
        table = pd.DataFrame({"tep-index": fitted.draws.median()[theirs.columns], "JAGS": theirs.median()})
        print(form, table.assign(gap_pct=100 * (table["tep-index"] / table.JAGS - 1)).round(3), sep="\n")


if __name__ == "__main__":
    main()
