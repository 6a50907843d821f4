"""Binary glTF 2.0: the skinned hands, their motion and the instrument."""

from handrix_core.formats.gltf.write import write_glb

__all__ = ["write_glb"]
