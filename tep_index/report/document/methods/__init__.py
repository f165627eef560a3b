"""The methods, written from the settings and decisions of the run. They leave out what was not used."""
