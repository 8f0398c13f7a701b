"""What either end says of a pairing that does not encrypt. Apart, so that no other loads it."""

NOTICE = (
    "This Bluetooth link is not encrypted, since an earlier Myogauge paired the wearable. With "
    "the latest, plug it in by USB and run 'myogauge install', then 'myogauge pair'."
)
