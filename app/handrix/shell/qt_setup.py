"""What must be settled before Qt and OpenGL start."""

import os
import sys

from PySide6.QtCore import QCoreApplication, QLoggingCategory, Qt
from PySide6.QtGui import QGuiApplication, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from handrix.compute.server import SWITCH_SECONDS
from handrix.shell.garbage import GarbageCollector


def prepare_qt() -> None:
    # Qt would share large fills among threads, and the window would wait for those that find no free core.
    os.environ.setdefault("QT_NO_GUI_THREADPOOL", "1")
    surface = QSurfaceFormat()
    surface.setVersion(3, 3)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(24)
    QSurfaceFormat.setDefaultFormat(surface)
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
    QCoreApplication.setOrganizationName("Handrix")
    QCoreApplication.setApplicationName("Handrix")
    # Wayland matches a window to its launcher by this name.
    QGuiApplication.setDesktopFileName("handrix")
    # It reports each sound library that it tries; the window says so if none of them works.
    QLoggingCategory.setFilterRules("qt.multimedia.symbolsresolver=false\nqt.multimedia.*.info=false")


def application() -> QApplication:
    """The running application, made on first use."""
    running = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    prepare_qt()
    created = QApplication(["handrix"])
    GarbageCollector(created)
    sys.setswitchinterval(SWITCH_SECONDS)
    if sys.platform == "linux":
        # PyOpenGL would choose EGL under Wayland even when Qt draws through GLX.
        os.environ.setdefault("PYOPENGL_PLATFORM", "glx" if created.platformName() == "xcb" else "egl")
    return created
