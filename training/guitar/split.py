"""What is set aside. Choices are made on the rest; docs/methods/guitar-fingering.md names the exceptions."""

SET_ASIDE_COMPOSERS = ("Bach", "Carcassi")
"""Of any two composers, these had the agreement nearest to that of the whole corpus in release 9b49d23."""
SET_ASIDE_PLAYER = "03"
"""Of GuitarSet's players 00 to 03."""
