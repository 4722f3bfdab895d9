"""The quartets of the windows, as JSON."""

from dataclasses import fields

import numpy as np

from ..._findings.windows import Genome, Track, Window
from ..._stored.trees import Json


def track_json(track: Track) -> Json:
    genome = track.genome
    return {own.name: getattr(track, own.name) for own in fields(track)} | {
        "genome": {
            "windows": list(map(list, genome.windows)),
            "from_zero": genome.from_zero,
            "by_length": genome.by_length,
        },
        "quartets": track.quartets.tolist(),
        "choices": track.choices.tolist(),
    }


def track_from(saved: Json) -> Track:
    windows = tuple(Window(*own) for own in saved["genome"]["windows"])
    nested = {key: tuple(map(tuple, saved[key])) for key in ("groups", "members", "others")}
    arrays = {key: np.array(saved[key], dtype=np.int64) for key in ("quartets", "choices")}
    genome = Genome(**saved["genome"] | {"windows": windows})
    values: Json = {**saved, **nested, **arrays, "genome": genome}
    return Track(**values)
