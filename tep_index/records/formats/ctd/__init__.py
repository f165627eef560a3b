"""CTD profiles in Sea-Bird .cnv and DFO .ODF files."""
