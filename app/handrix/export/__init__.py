"""Writes a scene to a file. Only the formats that are drawn import Qt."""

from handrix.export.formats import MOTION_FORMATS, PICTURE_FORMATS, check_export_suffix, export_scene

__all__ = ["MOTION_FORMATS", "PICTURE_FORMATS", "check_export_suffix", "export_scene"]
