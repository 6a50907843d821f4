"""What a scene shows besides its skins: the instruments as meshes, and what is pressed and lit."""
