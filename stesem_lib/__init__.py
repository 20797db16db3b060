"""Electromagnetic scattering at interfaces that move, switch and accelerate, in units with c = 1."""

from .media import Medium
from .scene import Region, Scene
from .structures import accelerated_interface, corner, moving_interface, space_interface, time_interface, wedge
from .trajectories import Trajectory, curve, line, polyline
from .waveforms import chirped, exponential, gaussian, lorentzian, plane_wave, rectangular, sech, sinc, waveform
