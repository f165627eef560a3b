"""The wording of the exports, in English. The French is in locale/fr.po."""

from tep_index.locale import Text, urgent

PROGRAMS = {
    "ss3": Text("Stock Synthesis"),
    "asap": Text("ASAP and WHAM"),
    "spict": Text("SPiCT"),
    "fsar": Text("the four panels of an advisory report"),
}
# What each file takes for granted about the user's model.
ASSUMED = {
    "ss3": Text(
        "It assumes that the survey is fleet {fleet} (export.fleet), in a model of {years} (export.years)."
    ),
    "asap": Text(
        "It assumes a model of {years} (export.years) with {ages} ages (export.ages). Rows for other years or ages "
        "than the model's are read without an error, and scrambled."
    ),
    "spict": Text("It assumes a model of {years} (export.years), whose time is the year plus its fraction."),
    "fsar": Text(
        "It covers {years} (export.years). The catch is the model's estimate, with the unreported catch, and the limit "
        "of F is the reference F."
    ),
}
HOW_TO_USE = {
    "ss3": Text(
        "Paste the rows among the indices of the data file, above the closing row (-9999) that it already has. The "
        "fleet must be a new one: count it and describe it there, with the units 30 and the error type 0, and in the "
        "control file give it a catchability line and the selectivity pattern 0."
    ),
    "asap": Text(
        "Paste the rows as the data of one index, whose selectivity follows the eggs of each age. On the lines that "
        "describe the indices, set its month to {month} and its units to 1, for biomass."
    ),
    "spict": Text(
        "The three columns are the elements of the same names in the list of inputs, which also needs your catches, as "
        "`timeC` and `obsC`."
    ),
    "fsar": Text("A value that is not known has no row, because an empty row stops the plot of the panels."),
}
TRILLION_EGGS = Text("The index is in trillions (10^12) of eggs.")
OWN_UNIT = Text("The index is of spawning biomass, in its own unit.")
PANEL_UNITS = Text("MT is tonnes, 1/yr is per year, and E06 is millions of fish.")
LEFT_OUT = Text("The index of {years} is left out.")
NONE_LEFT_OUT = Text("No year of the index is left out.")
NO_SURVEY = Text("It has no value for {years} either.")
NO_RESULTS = Text("this folder holds no results of `tep index`, `tep assess` or `tep run`.")
NO_ASSESSMENT = Text("the four panels need an assessment. Give the folder of `tep assess` or `tep run`.")
NO_TEP = Text("these results have a daily production but no yearly total, so there is no index to export.")
NO_YEAR = Text("no year of the index is left to export.")
NO_SUCH_FORMAT = Text("there is no format “{name}”. Choose one of: {names}.")
STALE = Text("the latest run did not reach this stage, so these results are out of date. Run it again.")
NOT_CONVERGED = Text("a model did not converge in these results, so they are not exported.")
TO_LEAVE_OUT = Text("To leave a year out, list it in decisions.exclude_years and make the results again.")
PROVISIONAL = urgent(Text("The index of {years} is provisional. It is exported like the other years."))
ERROR_OF_THE_MODEL = Text("The error of each year is the one that the stock model estimated for the index.")
OF_THE_TOWS = Text(
    "This is the index of your tows. To export the one that the assessment used, which may have more years, give "
    "the folder {folder}."
)
NO_TACS = Text(
    "The TACs are left out, because the assessment does not know them. Give them in export.tacs_t."
)
NO_M = Text("Natural mortality is left out, because these results did not save it.")
OUTSIDE_YEARS = Text("The index of {years} is outside export.years, and is left out.")
