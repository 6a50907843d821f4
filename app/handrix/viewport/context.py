"""An OpenGL 3.3 context with no window: from Qt when it runs, and from EGL when there is no display."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext

from handrix.shell.display import has_display
from handrix_core.errors import HandrixError

_EGL_PLATFORM_SURFACELESS = 0x31DD


class NoGraphics(HandrixError):
    """Nothing can be drawn on this machine."""


def choose_context() -> Callable[[], AbstractContextManager[None]]:
    """Call this on the main thread, and what it returns on the thread that will draw."""
    if QGuiApplication.instance() is None and sys.platform == "linux" and (_has_egl() or not has_display()):
        return _egl_context
    from handrix.shell.qt_setup import application

    application()
    surface = QOffscreenSurface()
    surface.create()
    return partial(_qt_context, surface)


def _has_egl() -> bool:
    """Qt ends the process when the display that it is given does not answer, so EGL is tried first."""
    try:
        with _egl_context():
            return True
    except NoGraphics:
        return False


@contextmanager
def _qt_context(surface: QOffscreenSurface) -> Iterator[None]:
    # Errors are read once a frame: checking each call would double the number of calls.
    os.environ.setdefault("PYOPENGL_ERROR_CHECKING", "0")
    context = QOpenGLContext()
    made = context.create() and context.makeCurrent(surface)
    shape = context.format()
    if not made or context.isOpenGLES() or (shape.majorVersion(), shape.minorVersion()) < (3, 3):
        raise NoGraphics(
            "drawing the hand needs OpenGL 3.3, which this computer's graphics driver does not offer"
        )
    try:
        yield
    finally:
        context.doneCurrent()


@contextmanager
def _egl_context() -> Iterator[None]:
    os.environ["PYOPENGL_PLATFORM"] = "egl"
    try:
        from OpenGL import EGL

        display = EGL.eglGetPlatformDisplay(_EGL_PLATFORM_SURFACELESS, None, None)
        EGL.eglInitialize(display, None, None)
        EGL.eglBindAPI(EGL.EGL_OPENGL_API)
        wanted = (EGL.EGL_CONTEXT_MAJOR_VERSION, 3, EGL.EGL_CONTEXT_MINOR_VERSION, 3, EGL.EGL_NONE)
        context = EGL.eglCreateContext(display, EGL.EGLConfig(), None, (ctypes.c_int * len(wanted))(*wanted))
        if not (context and EGL.eglMakeCurrent(display, None, None, context)):
            raise OSError("no context")
    # A missing library shows as any of half a dozen errors, by where PyOpenGL first trips on it.
    except Exception as error:
        raise NoGraphics(
            "pictures and video need OpenGL 3.3, and there is neither a display nor EGL; "
            "on Debian or Ubuntu, install libegl1 and libgl1-mesa-dri"
        ) from error
    try:
        yield
    finally:
        EGL.eglMakeCurrent(display, None, None, None)
        EGL.eglDestroyContext(display, context)
