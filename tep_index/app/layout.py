"""The page before anything is dropped on it."""

from shiny import ui

from tep_index.locale import Language, Text, say
from tep_index.records.files import MAX_FILE_BYTES
from tep_index.settings import Settings

_STYLE = """
body { max-width: 82rem; margin: 0 auto; padding: 1rem; }
h2 { font-size: 1.25rem; margin-top: 1.4rem; padding-bottom: .2rem; border-bottom: 2px solid #0072b2; }
.shiny-input-container { width: 100% !important; }
.scroll { max-height: 30rem; overflow: auto; }
.shiny-file-input-progress .bg-danger, .shiny-file-input-progress { height: auto; white-space: normal; }
.shiny-file-input-progress .progress-bar:not(.bg-danger) { height: 5px; font-size: 0; }
[data-station] { cursor: pointer; }
svg, img { width: 100%; max-height: 32rem; }
.alert { white-space: pre-line; overflow-wrap: anywhere; }
"""
# A click on the map or on a finding chooses that station. Shiny's own words about uploads are English only, so the
# style hides them, and the box lists the files' names.
_SCRIPT = """
document.addEventListener("click", (event) => {
  const place = event.target.closest("[data-station]");
  if (place) $("#station").val(place.getAttribute("data-station")).trigger("change");
  const newer = event.target.closest("[data-newer]");
  if (newer) Shiny.setInputValue("newer", newer.getAttribute("data-newer"), { priority: "event" });
});
$(document).on("change", "input[type=file]", (event) => {
  const names = Array.from(event.target.files, (file) => file.name).join(", ");
  setTimeout(() => $(event.target).closest(".input-group").find("input[type=text]").val(names));
});
"""


def layout(language: Language, settings: Settings) -> ui.Tag:
    def words(text: Text) -> str:
        return say(text, language)

    def upload(kind: str, label: Text) -> ui.Tag:
        field = ui.input_file(
            kind,
            words(label),
            multiple=True,
            button_label=words(Text("Browse")),
            placeholder=words(Text("or drop here")),
        )
        return ui.column(4, field)

    title = words(Text("Cruise check and provisional index"))
    other_language = (
        ui.a("Français", href="?lang=fr") if language == "en" else ui.a("English", href="?lang=en")
    )
    archive = ", ".join(path.name for path in [*settings.inputs.tows, *settings.inputs.fish])
    return ui.page_fluid(
        ui.tags.style(_STYLE),
        ui.tags.script(_SCRIPT),
        ui.busy_indicators.use(spinners=False, pulse=True),
        ui.div(ui.input_text("language", None, language), hidden=True),
        ui.div(ui.h1(title, class_="h3"), other_language, class_="d-flex justify-content-between"),
        ui.p(
            words(
                Text(
                    "Your files stay on this computer and are never changed. Each can be up to {megabytes} MB."
                ).format(megabytes=MAX_FILE_BYTES // 10**6)
            )
        ),
        ui.p(words(Text("Already given by the settings: {names}").format(names=archive)))
        if archive
        else None,
        ui.row(
            upload("tows", Text("The cruise's workbook, and any earlier tows")),
            upload("ctd", Text("Casts")),
            upload("fish", Text("Fish (optional)")),
        ),
        ui.output_ui("problem"),
        ui.panel_conditional(
            "input.station",
            ui.h2(words(Text("Findings"))),
            ui.row(ui.column(6, ui.output_ui("findings")), ui.column(6, ui.output_ui("map"))),
            ui.h2(words(Text("What was read"))),
            ui.output_ui("understood"),
            ui.h2(words(Text("Station"))),
            ui.row(
                ui.column(
                    4,
                    ui.input_select("station", words(Text("Station")), []),
                    ui.output_ui("tow"),
                    ui.input_text("reason", words(Text("Reason to drop this tow"))),
                    ui.input_action_button("drop", words(Text("Drop the tow"))),
                    ui.input_action_button("restore", words(Text("Take it back"))),
                    ui.output_ui("dropped"),
                ),
                ui.column(4, ui.output_ui("cast")),
                ui.column(4, ui.output_ui("history")),
            ),
            ui.output_ui("efforts"),
            ui.h2(words(Text("Index"))),
            ui.input_action_button("compute", words(Text("Compute the index")), class_="btn-primary"),
            ui.output_ui("index"),
            ui.h2(words(Text("Go further"))),
            ui.row(
                ui.column(
                    6,
                    ui.p(
                        words(
                            Text(
                                "This makes a page for each year, which shows what is unusual in it and "
                                "how far that could move the index."
                            )
                        )
                    ),
                    ui.input_action_button("make_years", words(Text("Make the page of years"))),
                    ui.output_ui("years"),
                ),
                ui.column(
                    6,
                    ui.p(
                        words(
                            Text(
                                "This lists the stations in order of importance, to take to sea. It needs "
                                "the tows of earlier years."
                            )
                        )
                    ),
                    ui.input_checkbox(
                        "under_way", words(Text("The newest cruise is still at sea: list only what is left"))
                    ),
                    ui.input_action_button("make_plan", words(Text("Make the list of stations"))),
                    ui.output_ui("plan"),
                ),
                class_="mb-5",
            ),
        ),
        title=title,
        lang=language,
    )
