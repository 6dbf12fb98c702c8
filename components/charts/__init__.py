"""Five kinds of chart. Each derives its plot, hover, table, summary and greyscale from one list of series.

Lines([Series("Town", {1801: 4.1, 1845: 4.4})], Scale("Census"), MEASURES["tfr"]).figure(id=..., title=...)
"""

from components.charts.area_map import AreaMap
from components.charts.bars import Bars
from components.charts.chart import Chart, with_pick
from components.charts.dots import Dots
from components.charts.lines import Lines
from components.charts.scatter import Scatter
from components.charts.series import Changes, Guide, Key, Scale, Series, Value

__all__ = [
    "AreaMap",
    "Bars",
    "Changes",
    "Chart",
    "Dots",
    "Guide",
    "Key",
    "Lines",
    "Scale",
    "Scatter",
    "Series",
    "Value",
    "with_pick",
]
