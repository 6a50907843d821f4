"""Moving settings between the skill presets, which leave the hand and the method alone."""

from dataclasses import replace
from functools import cache

from handrix_core.fingering.settings import Settings, Skill
from handrix_core.instruments.interface import implementation
from handrix_core.music.instrument import Instrument
from handrix_core.playing.options import SYMPATHY_BY_SKILL

_WINDOWS = {Skill.NOVICE: 0, Skill.INTERMEDIATE: 4, Skill.EXPERT: None}


@cache
def preset(instrument: Instrument, skill: Skill = Skill.EXPERT) -> Settings:
    return Settings(window=_WINDOWS[skill], efforts=implementation(instrument).efforts[skill])


def with_skill(settings: Settings, instrument: Instrument, skill: Skill) -> Settings:
    level = preset(instrument, skill)
    return replace(settings, window=level.window, efforts=level.efforts, wrist_effort=level.wrist_effort)


def skill_of(settings: Settings, instrument: Instrument) -> Skill | None:
    """The preset that these settings are, if any."""
    own = (settings.window, settings.efforts[: len(instrument.digits)], settings.wrist_effort)
    presets = ((skill, preset(instrument, skill)) for skill in Skill)
    return next((skill for skill, it in presets if (it.window, it.efforts, it.wrist_effort) == own), None)


def usual_sympathy(settings: Settings, instrument: Instrument) -> float:
    """That of the preset whose look-ahead is the longest that this player has mastered."""
    mastered = Skill.NOVICE
    for skill in Skill:
        window = preset(instrument, skill).window
        if settings.window is None or (window is not None and settings.window >= window):
            mastered = skill
    return SYMPATHY_BY_SKILL[mastered]


def simulation_notice(settings: Settings, instrument: Instrument) -> str:
    """What to tell a student when the numbers simulate a player who reads only a little ahead."""
    if settings.window is None:
        return ""
    who = {Skill.NOVICE: "a novice", Skill.INTERMEDIATE: "an intermediate player"}
    skill = skill_of(settings, instrument)
    player = (skill and who.get(skill)) or "a player with a short look-ahead"
    return f"This is not advice: these numbers show how {player} would stumble."
