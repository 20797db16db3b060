"""The color that each kind of wave keeps in every figure, from the Okabe-Ito set for color-blind readers."""

incident = "#0072B2"
reflected = "#D55E00"  # Any scattered wave that travels against the incident one.
transmitted = "#009E73"  # Any that travels with it.
