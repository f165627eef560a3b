"""From tows to total egg production (TEP), by the one path of ``compute.py``::

    tows.py ──> production/ ──────────> season/ ──────────> checks/ ──────> judge.py ──> assemble.py
                a cruise's daily eggs   the year's eggs     what is seen    the status   the tables

Each of the two questions has several ways of answering, and ``choice.py`` picks one of each. A way is one object,
which brings its estimate with draws of its error, its checks and its tables. ``columns.py`` declares their columns.
"""
