"""Drawing with OpenGL 3.3. Everything here is imported and run on the graphics thread."""
