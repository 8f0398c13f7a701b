"""Messages in the app's words. The wings name flags, since most people meet them in a terminal."""

import re

_PHRASES = {
    r"Save Mx, My and Mz .*": "Add each task's file of Mx, My and Mz beside its step. Then finish.",
    r"(State it, as in|give) --load( 40%)?": "Give the load in % MVC",
    r"such as --fs ": "such as ",
    r"--fs (\d[\d.]*\d)": r"a “Sample rate” of \1",
    r"--fs\b": "the “Sample rate”",
    r"--unit\b": "the “Unit”",
    r"--emg\b": "“EMG channels”",
    r"--force-channel\b": "the “Force channel”",
    r"--upper-mass\b": "the “Mass of the upper body”",
    r"with --span\b": "with “Keep only this”",
    r"--sheet\b": "the “Sheet”",
    r"--serial\b": "the “Port or name”",
    r"--ble\b": "Bluetooth",
    r"The log was recorded with --no-raw, .*": "Only the results were kept, and not the signal.",
}


def for_the_app(message: str) -> str:
    for phrase, own in _PHRASES.items():
        message = re.sub(phrase, own, message)
    return message
