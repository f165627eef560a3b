"""How far the default search stops short of a longer one, over the peels and the M profile. Takes about 3 minutes."""

from typing import Any

import pandas as pd

from tep_index import assess
from tep_index.assessment.refits import Refits, last_years
from tep_index.result import quiet


def main() -> None:
    result = assess()
    inputs, options = result.inputs, result.settings.assessment
    refits = Refits(inputs, result.fit, quiet)
    cases: list[dict[str, Any]] = [{"years": [1969, 2024 - peel]} for peel in range(1, options.peels + 1)]
    cases += [{"natural_mortality": m} for m in options.profile_m]

    def fitted(**more: int) -> list[float]:
        return [
            fit.mode.nll for fit in inputs.fit_all([inputs.options(case | more) for case in cases], quiet)
        ]

    table = pd.DataFrame({"30 starts": fitted(search_starts=30), "default": fitted()}, list(map(str, cases)))
    runs = dict(enumerate([*refits.peels().values(), *refits.other_m().values()]))
    table["as a refit"] = last_years(refits.table(runs, "run")).nll.to_numpy()
    print(table.sub(table["30 starts"], axis=0).assign(nll=table["30 starts"]).round(3).to_string())


if __name__ == "__main__":
    main()
