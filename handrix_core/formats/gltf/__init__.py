"""glTF 2.0: Handrix's own figure written whole, and a user's character read and animated."""
