"""The 3D view. Only `gl/` imports OpenGL, and it runs on the graphics thread alone."""
