"""From tows to total egg production (TEP), by one path::

    tows ──> production/ ──────────> season/ ──────────> total.py
             a cruise's daily eggs   the year's eggs     intervals, flags and status

Each way of answering gives an ``Estimated``: a value with draws of its error. ``compute.py`` follows the path for fixed
stations, and ``cells.py`` for tows at their own positions.
"""
