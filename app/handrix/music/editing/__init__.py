"""What the tab editor and the score editor share: the cursor, the commands and the finger numbers."""
