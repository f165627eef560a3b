"""The wording of the local page's faults, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

# guard.py
OTHER_SITE = Text("This page answers only to itself. Open the address that the command printed.")

# serve.py
PORT_TAKEN = Text("port {port} cannot be used. Give another, or leave it out.")

# project.py: what stands on the page for each option of the command.
FOR_OPTIONS = {
    "tows": Text("first box"),
    "ctd": Text("drop them in the second box"),
    "fish": Text("third box"),
}
IN_SETTINGS = Text("inputs.{name} in the settings of `tep app`")

# jobs.py
STARTING = Text("Starting")
JOB_FAILED = Text("The computation stopped without a result. {details}")
