"""The commands on survey records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tep_index.cli.shell import Config, Lang, Out, Run, Seed, conclude, running

if TYPE_CHECKING:
    from tep_index.index import IndexResult
    from tep_index.records import Records

Tows = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Tows: a table, BioChem export or workbook. Can be repeated."),
]
Fish = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="Fish with gonad weights. Can be repeated.")
]
Ctd = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE|DIR", help="Casts: a table, or .cnv and .ODF files. Can be repeated."),
]
Curves = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Known spawning curves: year, asym, xmid, scal.")
]
Stations = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The station grid, if it is not the Gulf's.")
]
_ERRORS_SHOWN = 20


def _records(run: Run, tows: Tows, fish: Fish, ctd: Ctd, curves: Curves, stations: Stations) -> "Records":
    from tep_index.records import load_records

    flags = {"tows": tows, "fish": fish, "ctd": ctd, "curves": curves, "stations": stations}
    paths = {name: run.path(name, flag, needed=name == "tows") for name, flag in flags.items()}
    return load_records(**paths, settings=run.settings, changes=run.changes)


def index_lines(result: "IndexResult") -> list[str]:
    last, checks = result.tep.iloc[-1], result.sanity
    lines = checks.message[~checks.ok | (checks.check == "converged")].tolist()
    value, lower, upper = (
        format(last[name] / 1e12, ",.1f" if last.tep >= 1e12 else ".3g")
        for name in ("tep", "tep_lower", "tep_upper")
    )
    status = last.status + (f" ({last['flags']})" if last["flags"] else "")
    return [*lines, f"TEP in {last.year}: {value} trillion eggs (95% interval {lower} to {upper}), {status}."]


def check(
    out: Out,
    tows: Tows = None,
    ctd: Ctd = None,
    year: Annotated[int | None, typer.Option(help="Check this year only.")] = None,
    stations: Stations = None,
    config: Config = None,
    lang: Lang = None,
) -> None:
    """Look for faults in a cruise. Needs no fish and no model."""
    with running() as progress:
        from tep_index.cruise import check_records
        from tep_index.records import load_records

        run = Run(config, lang)
        paths = {
            "tows": run.path("tows", tows, True),
            "ctd": run.path("ctd", ctd),
            "stations": run.path("stations", stations),
        }
        result = check_records(
            load_records(**paths, settings=run.settings, changes=run.changes, strict=False), year
        )
        folder = run.write(result, out, progress)
    errors, warnings = (result.findings[result.findings.severity == level] for level in ("error", "warning"))
    lines = [
        f"Error: {row.file}, row {row.row}: {row.message}" for row in errors.head(_ERRORS_SHOWN).itertuples()
    ]
    lines.append(
        f"{len(result.checked_tows)} tows: {len(errors)} error(s), {len(warnings)} warning(s); "
        "see findings.csv."
    )
    conclude(result, folder, lines, result.ok)


def index(
    out: Out,
    tows: Tows = None,
    fish: Fish = None,
    ctd: Ctd = None,
    curves: Curves = None,
    stations: Stations = None,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Compute total egg production by year, with intervals and flags."""
    with running() as progress:
        from tep_index.index import index_of

        run = Run(config, lang, seed)
        result = index_of(_records(run, tows, fish, ctd, curves, stations), progress)
        folder = run.write(result, out, progress)
    conclude(result, folder, index_lines(result))


def diagnose(
    out: Out,
    tows: Tows = None,
    fish: Fish = None,
    ctd: Ctd = None,
    curves: Curves = None,
    stations: Stations = None,
    egg_mortality: Annotated[
        float | None, typer.Option(help="Rate per day of the egg mortality run.")
    ] = None,
    config: Config = None,
    lang: Lang = None,
    seed: Seed = None,
) -> None:
    """Test the index: sensitivity runs, validation, residuals and influence."""
    with running() as progress:
        from tep_index.diagnostics import diagnosis_of

        run = Run(config, lang, seed)
        if egg_mortality is not None:
            run.changes["diagnose"] = {"egg_mortality_per_day": egg_mortality}
        result = diagnosis_of(_records(run, tows, fish, ctd, curves, stations), progress)
        folder = run.write(result, out, progress)
    changes = result.sensitivity.groupby("scenario", sort=False).change_pct.agg(["mean", "min", "max"])
    lines = [
        f"  {name}: {mean:+.1f}% on average ({low:+.0f} to {high:+.0f}%)"
        for name, mean, low, high in changes.itertuples()
    ]
    conclude(result, folder, [*index_lines(result.index), "Change in TEP:", *lines])
