"""What the two Raspberry Pi Pico 2 W boards share: all but the EMG front end."""
