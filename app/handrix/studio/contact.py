"""The point of the hand that touches, and the place that it touches."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLabel, QTabBar

from handrix.shell.widgets import check_box, choice_box, number_box, row, show_number
from handrix.studio.chart import Chart
from handrix.studio.pages import Page
from handrix.studio.state import StudioState
from handrix.studio.thumbnail_queue import ThumbnailQueue
from handrix_core.signing.articulators import ARTICULATORS
from handrix_core.signing.charts import hand_panes, site_panes
from handrix_core.signing.sign import OFFSETS, SignTarget
from handrix_core.signing.sites import FixedSite, sites

_GROUPS = {
    "head": "Face",
    "body": "Body",
    "other hand": "Other hand",
    "other arm": "Other arm",
    "space": "Space",
}


class ArticulatorPage(Page):
    def __init__(self, state: StudioState, thumbnails: ThumbnailQueue) -> None:
        super().__init__(state)
        self.chart = Chart("Points of the hand", thumbnails)
        self.chart.picked.connect(lambda name, _: self._pick(name))
        self.choice = choice_box(
            "Articulator", list(ARTICULATORS), lambda i: self._pick(list(ARTICULATORS)[i])
        )
        self.choice.setToolTip("<p>The articulator, A: the point of the hand that is put on the target.</p>")
        self.column.addWidget(self.chart)
        self.column.addWidget(row(QLabel("Touches with its"), self.choice))

    def refresh(self) -> None:
        hand = self.state.hand
        self.chart.show_panes(hand_panes(hand.side), hand.pose.articulator)
        self.choice.setCurrentText(hand.pose.articulator)

    def _pick(self, name: str) -> None:
        self.state.edit("Change articulator", lambda hand: hand.with_pose(articulator=name))


class TargetPage(Page):
    def __init__(self, state: StudioState, thumbnails: ThumbnailQueue) -> None:
        super().__init__(state)
        self._shown: SignTarget | None = None
        self.groups = QTabBar(drawBase=False)
        self.groups.setAccessibleName("Where the target is")
        for title in _GROUPS.values():
            self.groups.addTab(title)
        self.groups.currentChanged.connect(self._show_group)
        self.chart = Chart("Sites", thumbnails)
        self.chart.picked.connect(self._pick)
        self.choice = choice_box("Site", [], lambda index: self._pick(self.choice.itemText(index)))
        self.choice.setPlaceholderText("Choose a site")
        self.across = check_box("Far side", self._cross, "The same site on the other side of the body.")
        self.offsets = [
            number_box(f"Millimetres {name}", OFFSETS, " mm", partial(self._move, axis))
            for axis, name in enumerate(("aside", "up", "forward"))
        ]
        for box, prefix in zip(self.offsets, ("aside ", "up ", "forward "), strict=True):
            box.setPrefix(prefix)
            box.setSingleStep(5)
            box.setMinimumWidth(90)
            box.setToolTip("<p>From the site, or for a dragged point from between the shoulders.</p>")
        for widget in (self.groups, self.chart, row(self.choice, self.across), row(*self.offsets)):
            self.column.addWidget(widget)

    def refresh(self) -> None:
        target = self.state.hand.pose.target
        site = sites().get(target.site)
        if self._shown is None or target.site != self._shown.site:
            self.groups.setCurrentIndex(list(_GROUPS).index(site.group if site else "space"))
        self._shown = target
        self.across.setEnabled(isinstance(site, FixedSite) and site.has_twin)
        self.across.setChecked(target.across)
        for box, value in zip(self.offsets, target.offset, strict=True):
            show_number(box, value)
        self._show_group()

    def _show_group(self) -> None:
        hand, group = self.state.hand, list(_GROUPS)[self.groups.currentIndex()]
        target = hand.pose.target
        self.chart.show_panes(site_panes(group, hand.side), target.site, target.across)
        names = [site.name for site in sites().values() if site.group == group]
        if self.choice.itemText(0) != names[0]:
            self.choice.clear()
            self.choice.addItems(names)
        self.choice.setCurrentIndex(self.choice.findText(target.site))

    def _pick(self, name: str, across: bool = False) -> None:
        self.state.edit("Change target", lambda hand: hand.with_target(SignTarget(name, across=across)))

    def _cross(self, across: bool) -> None:
        self.state.edit(
            "Change target", lambda hand: hand.with_target(replace(hand.pose.target, across=across))
        )

    def _move(self, axis: int, millimetres: int) -> None:
        target = self.state.hand.pose.target
        aside, up, forward = (millimetres if i == axis else value for i, value in enumerate(target.offset))
        moved = replace(target, offset=(aside, up, forward))
        self.state.edit("Move target", lambda hand: hand.with_pose(target=moved), axis)
