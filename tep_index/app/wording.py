"""The wording of the local page's faults, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

# guard.py
OTHER_SITE = Text("This page answers only to itself. Open the address that the command printed.")

# serve.py
PORT_TAKEN = Text("port {port} cannot be used. Give another, or leave it out.")
