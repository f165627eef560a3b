"""The wording of faults in writing results, in English. The French is in locale/fr.po."""

from tep_index.locale import Text

# starter.py
FILE_EXISTS = Text("this file exists and is never overwritten. Give a new folder.")

# folder.py
UNWRITABLE = Text(
    "cannot be written ({cause}). Close the file if it is open, or give another folder "
    "with --out. Earlier results are unchanged."
)
INPUT_IN_THE_WAY = Text("this input would be overwritten. Give another folder with --out.")
PUT_ASIDE = Text("The new results were saved in {folder} instead.")

# document/template.py
NOT_A_TEMPLATE = Text("this is not a Word file that can be read. Save your template as .docx or .dotx.")
