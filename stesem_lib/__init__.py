"""Electromagnetic scattering at interfaces that move, switch and accelerate, in units with c = 1."""

from .bloch import bands, long_wave_speeds, time_bands
from .crystals import crystal, time_crystal
from .design import design_chirp, design_shape
from .grid import solve_on_grid
from .media import Medium
from .pathways import Pathway
from .scene import Region, Scene
from .signals import instantaneous_frequency
from .solution import Solution, solve
from .structures import (
    accelerated_interface,
    corner,
    moving_interface,
    space_interface,
    time_interface,
    wedge,
)
from .trajectories import Trajectory, curve, line, polyline
from .waveforms import (
    chirped,
    exponential,
    gaussian,
    lorentzian,
    plane_wave,
    rectangular,
    sech,
    sinc,
    waveform,
)
