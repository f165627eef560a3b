"""The wording of the comparison's faults and notes, in English. The French is in locale/fr.po."""

from tep_index.locale import Text, urgent

# compare.py
KINDS_DIFFER = Text(
    "this folder holds results of {new}, but the other holds those of {old}. Give two folders of the same kind."
)
ONE_NOT_CONVERGED = urgent(Text("A model did not converge in one of these runs."))
NO_RESULTS = Text("it holds no results of `tep index` or `tep assess`, with their run.json. Check the path.")
STALE = Text(
    "its last `tep run` did not reach {stages}, so those results are from an earlier run. Finish the run first."
)
STALE_LEFT_OUT = urgent(
    Text("The last run in {folder} did not reach {stages}. Those results are older, and are not compared.")
)
ONLY_ONE_HAS_TEP = Text("its index shares no quantity with that of the other folder. Give two of one kind.")
