"""Every message has its French, and a French run shows no English."""

import ast
import pickle
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest
import typer
from babel.messages.pofile import read_po

from tep_index import InputError, Settings, check_cruise, load_settings
from tep_index.cli import app
from tep_index.errors import Fault
from tep_index.locale import Plural, Text, say

ROOT = Path(__file__).parents[2]
TOOL = runpy.run_path(str(ROOT / ".ci/catalogue.py"))
ENGLISH = re.compile(
    r"(?<![-_.\w])(the|is|are|not|and|with|from|this|must|cannot|row|rows|column|of|for|it|Usage)(?![-_\w])",
    re.I,
)


def fields(words):
    return sorted((name, form) for _, name, form, _ in Formatter().parse(words) if name is not None)


def forms(message):
    return [message] if isinstance(message, str) else list(message)


def test_every_message_has_french_with_the_same_fields():
    with TOOL["FRENCH"].open("rb") as stream:
        catalogue = {entry.id: entry for entry in read_po(stream) if entry.id}
    messages = {message for message, _ in TOOL["english"]()}
    assert len(messages) > 700
    assert messages == set(catalogue), "run `make catalogue`"
    for message, entry in catalogue.items():
        assert not entry.fuzzy, message
        for english, french in zip(forms(message), forms(entry.string), strict=True):
            assert french, f"no French for: {english}"
            if not re.search(r"\{\s|\{\}", english):  # braces that show TOML are no fields
                assert fields(french) == fields(english), english
            assert len(english.split()) < 4 or french != english or not ENGLISH.search(english), english


def test_no_sentence_is_written_outside_the_catalogue():
    """A sentence is four plain words in a row, in a string that is neither a message nor documentation."""
    known = {form for message, _ in TOOL["english"]() for form in forms(message)}
    for path in (ROOT / "tep_index").rglob("*.py"):
        if path == ROOT / "tep_index/index/columns.py":  # its sentences are those of docs/outputs.md
            continue
        tree = ast.parse(path.read_text(encoding="utf-8"))
        documentation = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            if (
                isinstance(node, ast.Constant)
                and isinstance(node.value, str)
                and id(node) not in documentation
            ):
                is_sentence = re.search(r"([a-z]+,? ){3}[a-z]+", node.value) and ENGLISH.search(node.value)
                assert not is_sentence or node.value in known or "no attribute" in node.value, (
                    path.name,
                    node.value,
                )


def test_plurals_and_numbers_follow_the_language():
    errors = Plural("{n:,} error", "{n:,} errors")
    assert [say(errors.format(n=n), "en") for n in (0, 1, 1200)] == ["0 errors", "1 error", "1,200 errors"]
    assert [say(errors.format(n=n), "fr") for n in (0, 1, 1200)] == [
        "0 erreur",
        "1 erreur",
        "1\u202f200 erreurs",
    ]


def test_an_error_keeps_its_french_between_processes(cruise):
    with pytest.raises(InputError) as caught:
        check_cruise(cruise, year=1950, settings=Settings(language="fr"))
    assert "aucun trait n'est de 1950" in str(pickle.loads(pickle.dumps(caught.value)))


def test_a_fault_that_repeats_is_said_once():
    negative = Text("{value:g} is negative. Correct it.")
    faults = [Fault("a.csv", negative.format(value=-row), row, "age") for row in range(6, 61)]
    faults += [Fault("a.csv", negative.format(value=-1), row, "larvae") for row in (2, 9)]
    error = InputError(faults)
    assert len(error.faults) == 57
    assert str(error).splitlines() == [
        "a.csv, 55 rows, from row 6, column age: -6 is negative. Correct it. (The first is shown.)",
        "a.csv, rows 2, 9, column larvae: -1 is negative. Correct it.",
    ]


@pytest.mark.parametrize("command", ["", *typer.main.get_command(app).commands])
def test_help_is_french(tep, command):
    run = tep(f"{command} --help --lang fr")
    assert run.exit_code == 0
    assert "Utilisation" in run.output
    assert not ENGLISH.search(run.output)
    assert "Usage" in tep(f"{command} --help").output


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "index --tows bad.csv --out out --lang fr",
        "--lang fr index --tows bad.csv --out out",
        "index --tows bad.csv --out out --config fr.toml",
        "check --tows bad.csv --out out --lang=fr",
        "check --tows none.csv --out out --lang fr",
        "check --tows zip.xlsx --ctd bad.cnv --ctd bad.rds --out out --lang fr",
        "check --tows bad.csv --out bad.csv --lang fr",
        "check --tows bad.csv --out out --config wrong.toml",
        "check --tows bad.csv --out out --config broken.toml",
        "check --tows bad.csv --lang fr",
        "check --tows bad.csv --out out --year x --lang fr",
        "check --tows bad.csv other.csv --out out --lang fr",
        "check --tow bad.csv --lang fr",
        "chek --lang fr",
        "assess --data . --out out --lang fr",
        "limits --series bad.csv --out out --lang fr",
    ],
)
def test_a_french_run_on_bad_input_prints_no_english(tep, cruise, line):
    cruise.assign(volume_m3=-1, eggs_stage1="x", date=["2019-13-45", *cruise.date[1:]]).to_csv(
        "bad.csv", index=False
    )
    Path("fr.toml").write_text('language = "fr"', encoding="utf-8")
    Path("wrong.toml").write_text(
        'language = "fr"\nseed = "a"\nsead = 1\n[mse]\nruns = -1\n[eggs]\nincubation = "x"\n',
        encoding="utf-8",
    )
    Path("broken.toml").write_text('language = "fr"\nseed = \n', encoding="utf-8")
    Path("zip.xlsx").write_bytes(b"PK\x03\x04 damaged")
    Path("bad.cnv").write_text("* Sea-Bird\n# name 0 = depSM: Depth [salt water, m]\n", encoding="utf-8")
    Path("bad.rds").write_bytes(b"X\n\0\0\0\3damaged")
    run = tep(line)
    assert run.exit_code in (1, 2)
    assert len(run.output) > 30
    assert not ENGLISH.search(run.output), run.output


def test_the_french_template_holds_the_same_decisions_in_french(tep):
    assert not ENGLISH.search(tep("init projet --gulf --all --lang fr").output)
    text = Path("projet/settings.toml").read_text(encoding="utf-8")
    assert not ENGLISH.search(re.sub(r"(?m)^(# )?\w+ =", "", text))  # but for the names of the settings
    dropped = load_settings("projet/settings.toml").decisions.drop_years
    assert [(year.year, year.reason) for year in dropped] == [(1982, "Le relevé n'a pas suivi le protocole.")]
