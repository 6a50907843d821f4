"""A hand that relaxes under gravity, after Neff and Seidel."""

from handrix_core.body.relaxed.model import RelaxedHand, forearm_rotation
from handrix_core.body.relaxed.tuning import REST_POSE, RelaxedTuning

__all__ = ["REST_POSE", "RelaxedHand", "RelaxedTuning", "forearm_rotation"]
