"""`handrix arm`: place a point of the right hand on a target."""

import argparse
import math

import numpy as np

from handrix.cli.output import print_json, report_warnings
from handrix_core.body.arm.palm import solve_palm
from handrix_core.body.arm.pose import ArmPose
from handrix_core.body.arm.reach import solve_arm
from handrix_core.body.arm.shoulder import collarbone_swing, shoulder_shift
from handrix_core.body.arm.strain import strain_excess, strains
from handrix_core.body.kinematics import forward
from handrix_core.errors import InputError
from handrix_core.side import Side
from handrix_core.signing.articulators import DEFAULT_ARTICULATOR, articulator_named
from handrix_core.signing.handshapes import HAND, handshape_angles
from handrix_core.signing.sign import DIRECTIONS
from handrix_core.signing.sites import in_world

_LARGEST = 1e12
_POINTS = ("shoulder", "elbow", "wrist", "articulator")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The origin is the right shoulder; x runs to the signer's left, y up and z forward. "
        "Write values that start with a minus sign as --target=-100,0,400."
    )
    add = parser.add_argument
    add("--target", required=True, type=_three_numbers, metavar="X,Y,Z", help="in millimetres")
    add(
        "--wrist",
        type=_three_numbers,
        metavar="FLEX,DEVIATE,TWIST",
        help="degrees toward the palm, toward the thumb, and palm down from a handshake (default 0,0,0)",
    )
    add("--swivel", type=_number, default=0.0, metavar="DEG", help="ψ, which lifts the elbow outward")
    add("--palm", choices=DIRECTIONS, help="where the palm faces, in place of --wrist")
    add("--fingers", choices=DIRECTIONS, help="with --palm, where the hand points")
    add(
        "--articulator",
        default=DEFAULT_ARTICULATOR,
        metavar="NAME",
        help="such as 'palm' (default: index tip)",
    )
    add("--handshape", metavar="NAME", help="such as 'A' or 'bent L' (default: straight fingers)")
    add("--follow-shoulder", action="store_true", help="let the shoulder follow a far reach")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    pose = _solve(arguments)
    strained = [str(strain) for strain in strains(strain_excess(pose))]
    missed = (
        [] if pose.reached else [f"the target is out of reach; this nearest pose is {pose.miss:.4g} mm away"]
    )
    report_warnings("arm", missed + [f"the {text}" for text in strained])
    points = {name: getattr(pose, name).tolist() for name in _POINTS}
    if arguments.json:
        angles = {"elbow_bend": float(pose.bend), "wrist_angles": pose.wrist_angles.tolist()}
        print_json(
            {"reached": bool(pose.reached), **points, "miss": float(pose.miss), **angles, "strain": strained}
        )
        return 0
    print(f"{'reached':<13}{'yes' if pose.reached else 'no':>9}")
    rows = {**points, "wrist angles": pose.wrist_angles, "elbow bend": [pose.bend]}
    for name, values in rows.items():
        print(f"{name:<13}{''.join(f'{value:z9.1f}' for value in values)}")
    return 0


def _solve(arguments: argparse.Namespace) -> ArmPose:
    if arguments.palm and arguments.wrist:
        raise InputError("give --wrist or --palm, not both: the palm's direction sets the wrist")
    if arguments.fingers and not arguments.palm:
        raise InputError("--fingers needs --palm")
    if arguments.fingers and np.dot(DIRECTIONS[arguments.palm], DIRECTIONS[arguments.fingers]):
        raise InputError(f"the hand cannot point {arguments.fingers} while its palm faces {arguments.palm}")
    side, target = Side.RIGHT, np.array(arguments.target)
    digits = HAND.pose() if arguments.handshape is None else handshape_angles(arguments.handshape)
    point, _ = articulator_named(arguments.articulator).locate(forward(HAND, digits), side)
    shoulder = shoulder_shift(collarbone_swing(target), side) if arguments.follow_shoulder else np.zeros(3)
    if arguments.palm:
        fingers = in_world(DIRECTIONS[arguments.fingers], side) if arguments.fingers else None
        palm = in_world(DIRECTIONS[arguments.palm], side)
        return solve_palm(target, point, palm, fingers, arguments.swivel, side, shoulder)
    wrist = [math.remainder(angle, 360.0) for angle in arguments.wrist or (0.0, 0.0, 0.0)]
    return solve_arm(target, point, wrist, arguments.swivel, side, shoulder)


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) <= _LARGEST:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {-_LARGEST:g} to {_LARGEST:g}")
    return value


def _three_numbers(text: str) -> list[float]:
    if text.count(",") != 2:
        raise argparse.ArgumentTypeError(f"needs three numbers with commas between them, not {text!r}")
    return [_number(part) for part in text.split(",")]
