"""The pins that both boards use alike, by GP number. Every part here is optional."""

BUTTON = 14  # A push button to ground. The pull-up is the Pico's own.
LED = 15  # Through 330 ohms and an LED to ground.
MOTOR = 13  # High runs the vibration motor, through a transistor with a flyback diode.

HX711_DATA = 10  # Power the HX711 from 3V3, and tie its RATE pin high for 80 readings a second.
HX711_CLOCK = 11

# The only free analogue inputs, 0 to 3.3 V. board.json says what each carries.
ANALOGUE = (26, 27, 28)
# One lithium cell, through two equal resistors (100 kilohms, with 100 nF across the lower).
BATTERY_DIVIDER = 2
