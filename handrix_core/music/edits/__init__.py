"""Edits of a score, for both editors. Each gives a new score, or the same object when nothing changes.

An edit that cannot be made raises `InputError` with the reason.
"""
