"""The wording of faults in the settings, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

# What a value must be, by pydantic's name for the problem, or by the first word of that name.
NEEDS = {
    "greater_than": Text("it must be above {gt:g}"),
    "greater_than_equal": Text("it must be {ge:g} or more"),
    "less_than": Text("it must be under {lt:g}"),
    "less_than_equal": Text("it must be {le:g} or less"),
    "literal_error": Text("it must be one of {expected}"),
    "too_short": Text("it needs {min_length} or more entries"),
    "too_long": Text("it takes {max_length} entries at most"),
    "finite_number": Text("it must be a finite number"),
    "int": Text("it must be a whole number"),
    "float": Text("it must be a number, with a decimal point"),
    "bool": Text("it must be true or false"),
    "string_too_short": Text("it must hold some text"),
    "string": Text("it must be text, in quotes"),
    "path": Text("it must be a path, in quotes"),
    **dict.fromkeys(["list", "tuple"], Text("it must be a list, in [brackets]")),
    **dict.fromkeys(["dict", "model"], Text("it must be a section, or names and values in braces")),
}

# faults.py
BAD_VALUE = Text("setting {name}: {need}, not {value}. Correct it.")
UNKNOWN = Text("unknown setting {name}. Remove it; `tep init --all` writes a file with every setting.")
MISSING = Text("setting {name} is missing. Add it.")
BAD_SECTION = Text("setting {name}: {need}. Correct it.")
MISSPELT = Text("unknown setting {name}. Did you mean {close}?")
NEEDS_OTHER = Text("it must be another kind of value")

# stock.py
NOT_RISING = Text("the values must go from lowest to highest")
TOO_MANY_RUNS = Text("runs times years must be 5 million or less")
NAMES_REPEAT = Text("give at least one entry, and each a name of its own")
UPPER_UNDER_LRP = Text("upper_fraction must be above lrp_fraction")
HIGH_UNDER_LOW = Text("high_t must not be under floor_t or low_t")
HORIZON_TOO_FAR = Text("no horizon can be longer than years")
NO_OWN_EQUATION = Text("eggs.own must give a and b of the equation, such as [7.7, -1.6].")
