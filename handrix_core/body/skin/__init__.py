"""Skins generated from skeletons: shapes are blended, meshed, coloured and weighted to joints."""
