"""From tows to total egg production (TEP), by the one path of ``compute.py``::

    tows.py ──> production/ ──────────> season/ ──────────> checks/ ──────> judge.py ──> results.py
                a cruise's daily eggs   the year's eggs     what is seen    the status

Each way of answering gives an ``Estimated``: a value with draws of its error. ``fixed_stations.py`` holds the fits of
the published index, which the diagnostics and the plan use too.
"""
