"""The colours that carry meaning. Everything else comes from the application's palette."""

from PySide6.QtGui import QColor, QGuiApplication

from handrix_core.side import Digit

# After Okabe and Ito's set for colour-blind readers, darkened where they are text on paper.
_ON_DARK = {
    Digit.THUMB: "#F0E442",
    Digit.INDEX: "#56B4E9",
    Digit.MIDDLE: "#2BC79A",
    Digit.RING: "#F5883B",
    Digit.LITTLE: "#E09AC8",
}
_ON_LIGHT = {
    Digit.THUMB: "#8A6D00",
    Digit.INDEX: "#0067A8",
    Digit.MIDDLE: "#007A59",
    Digit.RING: "#C24E00",
    Digit.LITTLE: "#A8468A",
}
_SERIES = (
    "#3D9BD9",
    "#E69F00",
    "#1FAE85",
    "#CC79A7",
    "#D55E00",
    "#8C7AE6",
    "#A3A22B",
    "#8A939E",
    "#7FD1D8",
    "#9C6B43",
    "#E8C9A0",
    "#4B5FA8",
    "#B23A48",
    "#6FBF4A",
    "#E6D74A",
    "#2B7A78",
    "#F29E8E",
)


def is_dark() -> bool:
    return QGuiApplication.palette().window().color().lightness() < 128


def digit_colour(digit: Digit | None, on_dark: bool | None = None) -> QColor:
    """A digit has one colour on every instrument; None is an open string. Always draw its number too."""
    dark = is_dark() if on_dark is None else on_dark
    if digit is None:
        return QColor("#A5ADB8" if dark else "#5C6570")
    return QColor((_ON_DARK if dark else _ON_LIGHT)[digit])


def warning_colour(on_dark: bool | None = None) -> QColor:
    return QColor("#FF6B6B" if (is_dark() if on_dark is None else on_dark) else "#C01C28")


def series_colour(index: int) -> QColor:
    """For curves that are not fingers; readable on both themes."""
    return QColor(_SERIES[index % len(_SERIES)])
