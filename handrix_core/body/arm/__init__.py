"""The arm of McDonald and others, solved in closed form. The world has y up and z forward."""
