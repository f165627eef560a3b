"""Layouts: which columns a table has, under which names, and how its rows become tows, fish or casts."""
