"""Contacts on the rigged characters, measured on the skinned meshes of the exported files.

python -m benchmarks.characters
"""

from itertools import product

import numpy as np
from scipy.spatial import KDTree

import handrix_core as hx
from handrix_core.body.hand import digit_joints
from handrix_core.character.performing import Stance, perform_on
from handrix_core.character.rig import Character
from handrix_core.formats.gltf.add_animation import write_character_glb
from handrix_core.formats.gltf.read_model import read_model
from handrix_core.formats.sign_document import alphabet, sign_library
from handrix_core.resources import resource_path
from handrix_core.side import Digit, Side
from handrix_core.signing.animate import animate, still
from handrix_core.signing.character_signer import CharacterSurvey
from handrix_core.signing.faults import Faults
from handrix_core.signing.sign import Bearing, HandPose, Key, Sign, SignTarget
from handrix_core.signing.sites import sites
from handrix_core.signing.spelling import spell
from tests.rigs import BODIES, CHARACTERS, Glb, surface_points

BEARINGS = (Bearing(), Bearing(nod=20, shake=-30, tilt=15, lean=15), Bearing(nod=-20, shake=25))
MEETING = {"O": "index", "F": "index", "D": "middle", "8": "middle", "7": "ring", "6": "pinky"}
PIECES = {"guitar-chord-changes": Stance.GUITAR, "piano-ode-to-joy": Stance.KEYBOARD}


def gap(vertices, triangles, first, second) -> float:
    near = KDTree(vertices[first]).query(vertices, distance_upper_bound=0.05)[0] < np.inf
    one, other = (surface_points(vertices, triangles, chosen, 14) for chosen in (first, second & near))
    return 1000 * float(KDTree(other).query(one)[0].min())


def measure(name: str) -> None:
    character = Character(read_model(CHARACTERS / f"{name}.glb")[0])
    signer = CharacterSurvey(character).signer()
    at_rest, _, bones = Glb(name).mesh()
    own = np.isin(bones, ("index_03_r", "index_04_leaf_r"))
    tip = own & (at_rest[:, 0] < at_rest[own, 0].min() + 0.008)

    def mesh(sign: Sign):
        return Glb(write_character_glb(character, still(sign, 0, signer).clip, "")).mesh(0)[:2]

    head, touches = np.isin(bones, ("head", "head_leaf", "neck_01")), {}
    for site, bearing in product((s for s in sites().values() if s.group == "head"), BEARINGS):
        pointing = HandPose(SignTarget(site.name), "1", palm=tuple(-site.normal), swivel=30)
        touches[site.name, bearing] = gap(*mesh(Sign("", (Key(pointing, bearing=bearing),))), tip, head)
    worst = max(touches, key=touches.get)
    chin = max(touches["chin", bearing] for bearing in BEARINGS)
    print(f"{name}: fingertip to the chin {chin:.1f} mm; to any site {touches[worst]:.1f} ({worst[0]})")
    ends = {d: np.isin(bones, (f"{d}_03_r", f"{d}_04_leaf_r")) for d in ("thumb", *MEETING.values())}
    pinches = [gap(*mesh(spell(c, alphabet())), ends["thumb"], ends[finger]) for c, finger in MEETING.items()]
    print(f"  thumb to finger in {', '.join(MEETING)}: {max(pinches):.1f} mm")
    for sign in sign_library().values():
        for notice in Faults(animate(sign, 20, signer=signer), signer).notices():
            print(f"  {sign.name}: {notice}")
    for piece, stance in PIECES.items():
        score = hx.read_score(resource_path("examples", f"{piece}.handrix")).score
        clip = hx.animate(score, hx.finger(score), hx.MotionOptions(fps=5))
        ours, theirs = (c.tracks[Side.LEFT] for c in (clip, perform_on(character, clip, stance)[1]))
        tips = [ours.skeleton.joint_index[digit_joints(digit)[3]] for digit in Digit]
        apart = np.linalg.norm(ours.frames().positions - theirs.frames().positions, axis=-1)[:, tips]
        print(f"  {piece}: fingertips within {apart[:, 1:].max():.1f} mm, the thumb {apart[:, 0].max():.1f}")


if __name__ == "__main__":
    for body in BODIES:
        measure(body)
