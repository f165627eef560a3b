"""Tows that could be used, but look wrong. Each module has every check of one subject, and ``tows.py`` runs them.

A subject's ``rules`` hold each tow against the protocol. Its ``judge_...`` functions hold whole cruises, then single
tows, against the rest of the records.
"""
