"""The scripts that fit the parameters in `resources/fitted`, and the data that they read."""
