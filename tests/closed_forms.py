"""Closed forms for the six structures, in the paper's notation, as a check on the engine.

Nothing here imports the library. A medium is a pair ``(n, eta)``, ``psi`` is the incident waveform,
and each structure returns the forward and the backward part of E at ``(z, t)``.
"""

import numpy as np
from scipy.optimize.elementwise import find_root


def pulse(tau, omega=5.0, sigma=1.2, tau0=0.4):
    """A pulse off the origin, so that a wrong sign or offset in its argument shows."""
    return np.exp(1j * omega * (tau - tau0) - ((tau - tau0) / sigma) ** 2)


def fresnel(m1, m2):
    """R, T12 and T21 of an interface at rest."""
    eta1, eta2 = m1[1], m2[1]
    return (eta2 - eta1) / (eta1 + eta2), 2 * eta2 / (eta1 + eta2), 2 * eta1 / (eta1 + eta2)


def later_amplitudes(m1, m2):
    """The later-forward and later-backward amplitudes of a time interface."""
    (n1, eta1), (n2, eta2) = m1, m2
    return n1 / n2 * (eta2 + eta1) / (2 * eta1), n1 / n2 * (eta2 - eta1) / (2 * eta1)


def space_interface(m1, m2, z0, psi, z, t):
    n1, n2 = m1[0], m2[0]
    R, T12, _ = fresnel(m1, m2)
    reflected = R * psi(2 * n1 * z0 - (n1 * z + t))
    transmitted = T12 * psi(n2 * z - t + (n1 - n2) * z0)
    return np.where(z < z0, psi(n1 * z - t), transmitted), np.where(z < z0, reflected, 0)


def time_interface(m1, m2, t0, psi, z, t):
    n1, n2 = m1[0], m2[0]
    ahead, back = later_amplitudes(m1, m2)
    forward = ahead * psi(n1 / n2 * (n2 * z - t) - (1 - n1 / n2) * t0)
    backward = back * psi(n1 / n2 * (n2 * z + t) - (1 + n1 / n2) * t0)
    return np.where(t < t0, psi(n1 * z - t), forward), np.where(t < t0, 0, backward)


def corner_waves(m1, m2, z0, t0, psi):
    """The six partial waves, each a function of its own traveling-wave coordinate."""
    n1, n2 = m1[0], m2[0]
    R, T12, _ = fresnel(m1, m2)
    ahead, back = later_amplitudes(m1, m2)
    q, tau0 = n1 / n2, n1 * z0 - t0

    def psi_S(tau):
        return psi(tau) * (tau < tau0)

    def psi_T(tau):
        return psi(tau) * (tau > tau0)

    return {
        "1-S": lambda tau: R * psi_S(2 * n1 * z0 - tau),
        "2+S": lambda tau: T12 * psi_S(tau + (n1 - n2) * z0),
        "2-T": lambda tau: back * psi_T(q * tau - (1 + q) * t0),
        "2+T": lambda tau: ahead * psi_T(q * tau - (1 - q) * t0),
        "1-ST": lambda tau: q * R * psi_T(q * tau + q * (n2 - n1) * z0 - (1 + q) * t0),
        "2+ST": lambda tau: -R * back * psi_T(2 * n1 * z0 - q * tau - (1 + q) * t0),
    }


def corner(m1, m2, z0, t0, psi, z, t):
    n1, n2 = m1[0], m2[0]
    wave = corner_waves(m1, m2, z0, t0, psi)
    inside = (z > z0) & (t > t0)
    forward = sum(wave[name](n2 * z - t) for name in ("2+S", "2+T", "2+ST"))
    outgoing = sum(wave[name](n1 * z + t) for name in ("1-S", "1-ST"))
    return (
        np.where(inside, forward, psi(n1 * z - t)),
        np.where(inside, wave["2-T"](n2 * z + t), np.where(z < z0, outgoing, 0)),
    )


def moving_interface(m1, m2, v, z0, psi, z, t):
    n1, n2 = m1[0], m2[0]
    R, T12, _ = fresnel(m1, m2)
    a_r, a_t = (1 - n1 * v) / (1 + n1 * v), (1 - n1 * v) / (1 - n2 * v)
    reflected = R * a_r * psi(n1 * (1 + a_r) * z0 - a_r * (n1 * z + t))
    transmitted = T12 * a_t * psi(a_t * (n2 * z - t) + (n1 - n2 * a_t) * z0)
    left = z < z0 + v * t
    return np.where(left, psi(n1 * z - t), transmitted), np.where(left, reflected, 0)


def wedge_waves(m1, m2, left, right, psi, terms=150):
    """The wedge's series, each a function of its own coordinate. A face is a pair ``(z0, v)``."""
    n1, n2 = m1[0], m2[0]
    (z1, v1), (z2, v2) = left, right
    R, T12, T21 = fresnel(m1, m2)
    M11m, M11p, M12m, M12p = 1 - n1 * v1, 1 + n1 * v1, 1 - n2 * v1, 1 + n2 * v1
    M21m, M22m, M22p = 1 - n1 * v2, 1 - n2 * v2, 1 + n2 * v2
    B, D, bounce = M11m / M12m, M12p * M22m / (M12m * M22p), M22m / M22p
    A = (n1 - n2 * B) * z1
    C = n2 * (z2 + bounce * (z2 - z1) - D * z1)

    def inside_forward(x):
        total = 0
        for p in range(terms):  # Iterating the argument avoids (1 - D**p) / (1 - D), which fails at D = 1.
            total = total + T12 * B * (R**2 * D) ** p * psi(A + B * x)
            x = C + D * x
        return total

    def inside_backward(x):
        return -R * bounce * inside_forward(n2 * z2 - bounce * (x - n2 * z2))

    return {
        "2+": inside_forward,
        "2-": inside_backward,
        "1+": lambda tau: T21 * M22m / M21m * inside_forward(M22m / M21m * (tau - n1 * z2) + n2 * z2),
        "first echo": lambda tau: R * M11m / M11p * psi(n1 * z1 - M11m / M11p * (tau - n1 * z1)),
        "later echoes": lambda tau: (
            T21 * M12p / M11p * inside_backward(M12p / M11p * (tau - n1 * z1) + n2 * z1)
        ),
    }


def wedge(m1, m2, left, right, psi, z, t):
    n1, n2 = m1[0], m2[0]
    (z1, v1), (z2, v2) = left, right
    wave = wedge_waves(m1, m2, left, right, psi)
    tau_p, tau_m = n1 * z - t, n1 * z + t
    before, beyond = z < z1 + v1 * t, z > z2 + v2 * t
    # A ray has touched a face only if the wedge was open when the ray met that face's line.
    t_right, t_left = (n1 * z2 - tau_p) / (1 - n1 * v2), (tau_m - n1 * z1) / (1 + n1 * v1)
    crossed = beyond & (z2 - z1 + (v2 - v1) * t_right > 0)
    echoed = before & (z2 - z1 + (v2 - v1) * t_left > 0)
    inside = ~before & ~beyond
    forward, backward = psi(tau_p) + 0j, np.zeros(np.shape(tau_p), complex)
    forward[crossed] = wave["1+"](tau_p[crossed])
    backward[echoed] = wave["first echo"](tau_m[echoed]) + wave["later echoes"](tau_m[echoed])
    forward[inside] = wave["2+"]((n2 * z - t)[inside])
    backward[inside] = wave["2-"]((n2 * z + t)[inside])
    return forward, backward


def accelerated_interface(m1, m2, position, velocity, psi, z, t):
    n1, n2 = m1[0], m2[0]
    R, T12, _ = fresnel(m1, m2)

    def scattered(n, sign):
        def miss(t_star, tau):
            return n * position(t_star) - sign * t_star - tau

        t_star = find_root(miss, (-1e3, 1e3), args=(n * z - sign * t,)).x
        v = velocity(t_star)
        return (1 - n1 * v) / (1 - sign * n * v) * psi(n1 * position(t_star) - t_star)

    left = z < position(t)
    return np.where(left, psi(n1 * z - t), T12 * scattered(n2, 1)), np.where(left, R * scattered(n1, -1), 0)


def hyperbolic_wave(n1, m, a, psi, s):
    """The wave off z = (sqrt(1 + (a t)**2) - 1) / a for a > 0, over its Fresnel coefficient.

    It is labeled by s = t + m z, with m = n1 if reflected and m = -n2 if transmitted.
    """
    w = s + m / a
    t_star = (w**2 - (m / a) ** 2) / (w + m * np.sqrt(w**2 - (m**2 - 1) / a**2))
    gamma = np.hypot(1, a * t_star)
    v = a * t_star / gamma
    return (1 - n1 * v) / (1 + m * v) * psi(n1 * (gamma - 1) / a - t_star)


def critical_impedance(m1, m2, v):
    """The impedance inside a smooth front, at the depth where the wave keeps pace with it."""
    (n1, eta1), (n2, eta2) = m1, m2
    return eta1 * (eta2 / eta1) ** (np.log(abs(v) * n1) / np.log(n1 / n2))


def amplitudes(m1, m2, v):
    """Amplitudes that leave an edge at any speed, keyed by (medium, direction), for a unit forward wave.

    Medium 2 is on the right, unless the edge outruns the incident wave.
    """
    media, side = {1: m1, 2: m2}, ({1: -1, 2: 1} if m1[0] * v < 1 else {1: 1, 2: -1})
    leaving = [(i, s) for i in (1, 2) for s in (1, -1) if (s / media[i][0] - v) * side[i] > 0]

    def conditions(i, s):
        n, eta = media[i]
        g = side[i] * (1 - s * n * v)
        h = s * g / eta
        if len(leaving) == 2:
            return [g, h]
        star = np.sign(v) * critical_impedance(m1, m2, v)
        return [g - star * h] if len(leaving) == 1 else [g, h, (g + star * h) * (i == 2)]

    matrix = np.transpose([conditions(*wave) for wave in leaving])
    return dict(zip(leaving, np.linalg.solve(matrix, np.negative(conditions(1, 1))), strict=True))
