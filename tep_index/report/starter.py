"""Files to start from: a project's settings and templates, and the demo's simulated records."""

import gzip
from pathlib import Path

import pandas as pd

from tep_index.errors import Fault, InputError
from tep_index.report import wording
from tep_index.report.folder import publish
from tep_index.report.formats import csv_bytes
from tep_index.report.settings_template import settings_file
from tep_index.settings import Settings
from tep_index.shipped import shipped

_TEMPLATES = {
    "tows.csv": "year,pass,station,date,time,latitude,longitude,bottom_depth_m,tow_depth_m,duration_s,volume_m3,"
    "egg_fraction,eggs_stage1,eggs_stage5,larvae_fraction,larvae,temperature_0_10m",
    "fish.csv": "date,nafo,gear,sample,fish,length_mm,weight_g,gonad_weight_g,sex,maturity_stage,age",
    "casts.csv": "date,time,station,latitude,longitude,temperature_0_10m",
    "curves.csv": "year,asym,xmid,scal",
}
_FOR_PERIODS = {
    "tows.csv": "period,date,latitude,longitude,tow_depth_m,volume_m3,eggs_stage1,temperature_c,temperature_fallback_c",
    "rectangles.csv": "west,east,south,north,area_m2,sea_ratio",
    "periods.csv": "year,period,start,end",
}


def write_project(settings: Settings, folder: Path, every_setting: bool) -> Path:
    """Return the path of the settings file. Nothing is written if any of the files exists."""
    inputs: dict[str, object] = {"tows": ["tows.csv"], "fish": ["fish.csv"], "stations": "stations.csv"}
    files = {name: f"{header}\n".encode() for name, header in _TEMPLATES.items()}
    files["stations.csv"] = shipped("stations.csv").read_bytes()
    if settings.extends == "ices":
        inputs = {"tows": ["tows.csv"], "cells": "rectangles.csv", "periods": "periods.csv"}
        files = {name: f"{header}\n".encode() for name, header in _FOR_PERIODS.items()}
    settings = settings.with_paths(Path.resolve)
    own = {name: value for name, value in settings.inputs if value}
    # The file spells the decisions out, so it must not add the shipped ones again.
    settings = settings.changed({"extends": None, "inputs": inputs | own})
    files["settings.toml"] = settings_file(settings, every_setting).encode()
    if existing := [folder / name for name in files if (folder / name).exists()]:
        raise InputError(Fault(str(path), wording.FILE_EXISTS) for path in existing)
    publish(files, folder, "init", [])
    return folder / "settings.toml"


def write_simulated(
    tables: dict[str, pd.DataFrame], folder: Path, others: dict[str, bytes] | None = None
) -> dict[str, Path]:
    """Return the path of each table. ``others`` are more files, by name."""
    names = {name: f"{name}.csv.gz" if name.endswith("fish") else f"{name}.csv" for name in tables}
    files = {names[name]: csv_bytes(table.assign(simulated="yes")) for name, table in tables.items()}
    files |= {
        name: gzip.compress(content, 3, mtime=0) for name, content in files.items() if name.endswith(".gz")
    }
    publish(files | (others or {}), folder, "simulate", [])
    return {name: folder / file for name, file in names.items()}
