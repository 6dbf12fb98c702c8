"""From a selection or a table to results. Pages, commands and the Python API all call these."""
