"""What is set aside. No choice of feature, weight or recipe may be made while looking at these."""

SET_ASIDE_COMPOSERS = ("Bach", "Carcassi")
"""Of any two composers, these had the agreement nearest to that of the whole corpus in release 9b49d23."""
SET_ASIDE_PLAYER = "03"
"""Of GuitarSet's players 00 to 03. The shipped network is fitted without this one."""
