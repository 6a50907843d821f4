"""The hand's equations of motion under PD control with limit terms (equations 1 to 3)."""

from dataclasses import dataclass

import numpy as np

from handrix_core.arrays import Bools, Floats
from handrix_core.body.hand import FLEXION_HINGES
from handrix_core.body.kinematics import forward
from handrix_core.body.relaxed.bodies import GRAVITY, HAND, rigid_bodies
from handrix_core.easing import smoothstep

STEP_SECONDS = 1 / 120
LIMIT_GAIN = 200.0
"""k_lim as a multiple of each hinge's stiffness."""
# A knuckle can be pushed far back, but does not fall there by its own weight.
_PASSIVE_LOW = np.where([hinge.name in FLEXION_HINGES for hinge in HAND.hinges], -5.0, -np.inf)
_LOW, _HIGH = np.radians(np.maximum(HAND.low, _PASSIVE_LOW)), np.radians(HAND.high)
_FULLY_BRACED = np.sin(np.radians(50.0))
_LARGEST_SETTLING_STEP = 0.35


@dataclass(frozen=True, eq=False)
class Controller:
    """By hinge, in radians: θ_desired, k_s and k_d."""

    rest: Floats
    stiffness: Floats
    damping: Floats
    bracing: Floats
    """Stiffness added as the forearm rises above level.

    Fingers as soft as the paper measures them topple one way or the other when they point up, which would
    give the hand two resting poses and its table a cliff.
    """

    def springs(self, angles: Floats, down: Floats) -> tuple[Floats, Floats]:
        """Equation 2 without its damper, and the stiffness there. `down` is in the forearm's frame."""
        stiffness = self.stiffness + self.bracing * smoothstep(-down[..., 1:2], 0.0, _FULLY_BRACED)
        past_limit = np.clip(angles, np.minimum(_LOW, self.rest), _HIGH) - angles
        torques = stiffness * (self.rest - angles + LIMIT_GAIN * past_limit)
        return torques, stiffness * (1 + LIMIT_GAIN * (past_limit != 0))


def simulate(
    controller: Controller, positions: Floats, rotations: Floats, down: Floats, start: Floats
) -> Floats:
    """Angles in radians at each step of a forearm's path, from `start` at rest against the forearm.

    Implicit Euler: the springs, dampers and limits act at the end of each step, so no gain can make it
    unstable. Inertia enters as each point mass's wish to fly straight on, which covers the forearm's
    acceleration and the Coriolis terms alike.
    """
    bodies = rigid_bodies()
    masses = np.repeat(bodies.masses, 3) / STEP_SECONDS**2
    dampers = controller.damping / STEP_SECONDS
    angles = np.tile(start, (len(positions), 1))
    points = bodies.points(forward(HAND, np.degrees(start), positions[0], rotations[0]))
    earlier_points = points
    for step in range(1, len(positions)):
        before = angles[step - 1]
        frames = forward(HAND, np.degrees(before), positions[step], rotations[step])
        carried = bodies.points(frames)
        jacobian = bodies.jacobian(frames, carried).reshape(len(before), -1)
        flying = 2 * points - earlier_points + GRAVITY * STEP_SECONDS**2 * down
        inertia = (jacobian * masses) @ jacobian.T
        pull = (jacobian * masses) @ (flying - carried).ravel()
        after = before
        for _ in range(3):
            torques, stiffness = controller.springs(after, down @ rotations[step])
            surplus = torques + pull - (inertia + np.diag(dampers)) @ (after - before)
            after = after + np.linalg.solve(inertia + np.diag(dampers + stiffness), surplus)
        angles[step] = after
        moved = forward(HAND, np.degrees(after), positions[step], rotations[step])
        earlier_points, points = points, bodies.points(moved)
    return angles


def settle(controller: Controller, downs: Floats, start: Floats, held: Bools | None = None) -> Floats:
    """Where the simulation comes to rest, for (N, 3) directions of gravity in the forearm's frame.

    It takes the same dynamics in ever longer steps, without the inertia that a slow fall does not feel.
    `held` hinges keep their angle from `start`.
    """
    angles = np.array(np.broadcast_to(start, (len(downs), len(_LOW))))
    free = np.ones(angles.shape) if held is None else np.broadcast_to(~held, angles.shape) * 1.0
    moving = np.arange(len(downs))
    for round_number in range(200):
        weight, weight_change = rigid_bodies().weight(
            forward(HAND, np.degrees(angles[moving])), downs[moving]
        )
        torques, stiffness = controller.springs(angles[moving], downs[moving])
        drag = controller.stiffness * max(0.05, 0.6**round_number)
        system = -weight_change * free[moving, :, None] * free[moving, None, :]
        system += (stiffness + drag)[..., None] * np.eye(len(_LOW))
        steps = np.linalg.solve(system, ((torques + weight) * free[moving])[..., None])[..., 0]
        size = np.abs(steps).max(axis=1)
        angles[moving] += steps * np.minimum(1, _LARGEST_SETTLING_STEP / np.maximum(size, 1e-12))[:, None]
        moving = moving[size > 1e-5]
        if not len(moving):
            break
    return angles
