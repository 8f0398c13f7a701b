"""The ADS1299 board's own pins, by GP number. The others are in ``pico2w.pins``.

Tie each chip's RESET and PWDN high and its DAISY_IN low. The first chip has CLKSEL high and
drives the bias electrode. A second has CLKSEL low, and its CLK joined to the first one's.
An ADS1298 is wired alike. The state machine that reads the chips needs the pins in this order.
"""

SPI_BUS = 0
MISO = 16  # DOUT of both chips.
SCK = 18  # SCLK of both chips.
MOSI = 19  # DIN of both chips.
SELECTS = (17, 20)  # CS of the first chip, and of the second.
DATA_READY = 21  # DRDY of the first chip only.
START = 22  # START of both chips.
