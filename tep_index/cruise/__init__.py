"""A tow's temperature, density and daily egg production (DEP), and the checks of a cruise."""
