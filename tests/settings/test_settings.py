import pytest

import tep_index
from tep_index import InputError, Settings, load_settings
from tep_index.report.settings_template import settings_file


@pytest.fixture
def load(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "s.toml").write_text(text, encoding=encoding)
        return load_settings(tmp_path / "s.toml")

    return from_text


def test_every_slip_is_named_with_its_line(load):
    with pytest.raises(InputError) as caught:
        load(
            '[eggs]\nincubaton = "mendiola"\n[mse]\nruns = -1\n[decisions]\nexclude_years = [{ year = 1 }]\n'
        )
    text = str(caught.value)
    assert "row 2: unknown setting eggs.incubaton. Did you mean eggs.incubation?" in text
    assert "row 4: setting mse.runs" in text
    assert "exclude_years.reason is missing" in text


@pytest.mark.parametrize(
    "text",
    [
        "format_version = 2",
        "[assessment]\nus_share = [0.8, 0.2]",
        "[assessment]\nnatural_mortality = -0.2",
        "[mse]\nhorizons = [40]",
        "[mse]\nruns = 200000\nyears = 200",
        "[advice]\ntacs_t = [-1]",
        "[reference]\nlrp_fraction = 0.9",
        "seed = ",
    ],
)
def test_impossible_settings(load, text):
    with pytest.raises(InputError, match="s.toml"):
        load(text)


def test_gulf_decisions_come_only_when_asked_for(load, tmp_path):
    own = '[inputs]\ntows = "é.csv"\n[decisions]\nexclude_years = [{ year = 2006, reason = "Tard." }]\n'
    assert [d.year for d in load(own, "cp1252").decisions.exclude_years] == [2006]
    extended = load('extends = "gulf"\n' + own, "utf-16")
    assert [d.year for d in extended.decisions.exclude_years] == [1991, 1999, 2006]
    assert extended.inputs.tows == [tmp_path / "é.csv"]


def test_a_table_of_m_is_found_beside_the_settings(load, tmp_path):
    settings = load('[mse]\noperating_models = [{ name = "a", assessment.natural_mortality = "m.csv" }]')
    assert settings.mse.operating_models[0].assessment == {"natural_mortality": str(tmp_path / "m.csv")}


def test_the_template_holds_the_settings_and_true_defaults(load):
    gulf = load_settings("gulf").changed({"extends": None})
    assert load(settings_file(gulf)) == gulf
    lines = [
        line.removeprefix("# ") for line in settings_file(Settings()).splitlines() if not line.endswith("=")
    ]
    assert load("\n".join(lines)) == Settings()


def test_the_public_names_exist():
    assert all(getattr(tep_index, name).__doc__ for name in tep_index.__all__)
