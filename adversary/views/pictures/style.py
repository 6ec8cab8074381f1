"""The look that matplotlib and TikZ share. Lengths are in points.

The routes' colours are from Okabe and Ito's palette for the colour-blind. They differ in lightness, and the
routes differ in width, dashes and markers too, so the picture survives a grey printer.
"""

ONLINE = "#00598C"
OFFLINE = "#E69F00"
INK = "#222222"
REQUEST = "#D9D9D9"
WAITING = "#777777"
LOSS = "#E6BCD3"
PHASE = "#F3F3F3"

WAITING_TEXT, LOSS_TEXT = "release to completion", "costliest delay"

FONT_SIZE = 9.0
SMALL_FONT_SIZE = 7.5
DIGIT_WIDTH, DIGIT_HEIGHT = 0.64 * SMALL_FONT_SIZE, 0.75 * SMALL_FONT_SIZE

# These shrink in a crowded picture.
ONLINE_WIDTH, OFFLINE_WIDTH = 1.3, 2.1
WAITING_WIDTH, LOSS_WIDTH = 0.7, 4.5
LEAST_RADIUS, GREATEST_RADIUS = 3.6, 7.5
COMPLETION_RADIUS = 2.3
