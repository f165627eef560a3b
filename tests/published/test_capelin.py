"""The limits of 2J3KL capelin against those of Research Document 2025/068."""

import pytest

from tep_index import Settings, limit_points


def test_capelin(reference, comparison):
    found = limit_points(reference / "other-series/capelin_2j3kl.csv").limits.set_index("method")
    assert found.basis.b0_proxy.endswith("1985–1990.")
    assert found.value[["b0_proxy", "b_recover"]].tolist() == [pytest.approx(741, rel=0.01), 446]
    comparison(
        "(1985–1990), its B0 limit (# kt) and its B-recover (# kt)", *found.value[["b0_proxy", "b_recover"]]
    )


def test_capelin_and_cod(reference, comparison):
    """With another seed than that of the manual's figures, which it gives as rough for that reason."""
    capelin, cod = (reference / f"other-series/{name}.csv" for name in ("capelin_2j3kl", "cod_2j3k"))
    found = (
        limit_points(capelin, predator=cod, settings=Settings(seed=5))
        .limits.set_index("method")
        .loc["predator"]
    )
    assert 400 < found.value < 900
    comparison(
        "gives about # kt, with an interval of about # to # kt",
        found.value,
        found.lower,
        found.upper,
        rel=0.1,
    )
    comparison("#% of its draws have no limit", found.pct_no_limit)
