"""Made-up boreholes and earthquake records for the synthetic port, and one bridge's borehole."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from core.models import Site
from demo.loading import load_file, load_rows
from seismic.ground.methods.spectrum import Spectrum

_LAYER = ("bottom_m", "soil", "spt_n", "fines_pct", "unit_weight")
_LOOSE = (
    *((2, "sand", 6, 12, 18), (5, "sand", 7, 10, 19), (8, "sand", 9, 12, 19.5)),
    *((11, "sand", 13, 20, 19.5), (14, "clay", 6, 92, 18), (17, "sand", 19, 18, 19.5)),
    *((20, "sand", 28, 8, 20), (30, "sand", 34, 10, 20)),
)
_COMPACTED = (
    *((2, "sand", 18, 12, 18), (6, "sand", 22, 14, 20), (10, "sand", 26, 16, 20)),
    *((15, "sand", 31, 15, 20), (20, "sand", 36, 12, 20), (30, "gravel", 50, 8, 21)),
)
_MEDIUM = (
    *((2, "sand", 10, 15, 18), (6, "sand", 15, 18, 19.5), (10, "sand", 17, 20, 19.5)),
    *((15, "sand", 22, 20, 20), (20, "sand", 29, 15, 20), (30, "sand", 38, 12, 20)),
)
# borehole, asset, layers
OF_THE_PORT = (
    ("BH-1", "P1", _MEDIUM),
    ("BH-2", "P2", _COMPACTED),
    ("BH-3", "P3", _COMPACTED[:1] + _MEDIUM[1:3] + _COMPACTED[3:]),
    ("BH-4", "P4", _LOOSE),
)
_TARGET = Spectrum(ss=0.66, sd1=0.49)
_STEP_S, _SAMPLES = 0.01, 4096


def install(sites: Mapping[str, Site]) -> None:
    if port := sites.get("SYN"):
        facts = {"ground_level_m": 3, "water_depth_m": 2}
        rows = [
            row
            for code, asset, layers in OF_THE_PORT
            for row in log(layers, borehole=code, asset=asset, **facts)
        ]
        load_rows("boreholes", rows, site=port.code)
        for number in (1, 2, 3):
            load_file("records", f"synthetic-{number}.at2", record(number), site=port.code)
    if route := sites.get("FWY"):
        bridge = route.assets.filter(ground="", zone_pga=0.33).order_by("code")[0]
        rows = log(_LOOSE, borehole="BH-1", asset=bridge.code, water_depth_m=3)
        load_rows("boreholes", rows, site=route.code)


def log(layers: tuple, **facts: Any) -> list[dict[str, Any]]:
    tops = [0, *(layer[0] for layer in layers[:-1])]
    return [
        facts | {"top_m": top} | dict(zip(_LAYER, layer, strict=True))
        for top, layer in zip(tops, layers, strict=True)
    ]


def record(seed: int) -> bytes:
    """An AT2 file of noise that builds up and dies away, shaped roughly to a design spectrum."""
    times, hertz = np.arange(_SAMPLES) * _STEP_S, np.fft.rfftfreq(_SAMPLES, _STEP_S)[1:]
    envelope = np.minimum((times / 3) ** 2, np.exp(-0.22 * np.maximum(times - 14, 0)))
    band = 1 / (1 + (0.25 / hertz) ** 4) / (1 + (hertz / 12) ** 4)
    noise = np.fft.rfft(np.random.default_rng(seed).normal(size=_SAMPLES) * envelope)
    motion = np.fft.irfft(noise * np.append(0, _TARGET.curve(1 / hertz) / hertz**0.6 * band))
    motion *= _TARGET.pga / np.abs(motion).max()
    header = (
        "SYNTHETIC",
        f"模擬地震紀錄 Synthetic record {seed}",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        f"NPTS= {_SAMPLES}, DT= {_STEP_S} SEC",
    )
    lines = (" ".join(f"{value:.6E}" for value in row) for row in motion.reshape(-1, 8))
    return "\n".join([*header, *lines]).encode()
