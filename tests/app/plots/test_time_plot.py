import numpy as np
from PySide6.QtGui import QColor

from handrix.plots.time_plot import Series, TimePlot
from handrix.shell.transport import Transport


def test_the_scale_of_costs_changes_only_when_they_outgrow_it_or_look_small(qtbot):
    plot, tops = TimePlot(Transport()), []
    qtbot.addWidget(plot)
    for peak in (10.0, 11.0, 8.0, 20.0, 2.0):
        plot.hide()
        plot.set_series([Series("", np.arange(3.0), np.array([1.0, peak]), QColor("red"), filled=True)])
        plot.show()
        tops.append(plot.plot.viewRange()[1][1])
        assert peak < tops[-1] < 2.1 * peak
    assert tops[0] == tops[1] == tops[2]
