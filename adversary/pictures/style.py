"""The look that matplotlib and TikZ share. Lengths are in points.

The two colours are from Okabe and Ito's palette for the colour-blind. They differ in lightness, and the
routes differ in width, dashes and markers too, so the picture survives a grey printer.
"""

ONLINE = "#00598C"
OFFLINE = "#E69F00"
INK = "#222222"
REQUEST = "#D9D9D9"
WAITING = "#808080"
PHASE = "#F3F3F3"

FONT_SIZE = 9.0
SMALL_FONT_SIZE = 7.5

ONLINE_WIDTH, OFFLINE_WIDTH, WAITING_WIDTH = 1.2, 2.0, 0.7
LEAST_RADIUS, GREATEST_RADIUS = 3.2, 8.0
COMPLETION_RADIUS = 2.1
