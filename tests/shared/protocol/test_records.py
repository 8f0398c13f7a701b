from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDFExpand
from hypothesis import given
from hypothesis import strategies as st

from myogauge._wearable.device.cipher import RecordCipher
from myogauge_shared.protocol import records

KEY = bytes(range(32))
CIPHER = RecordCipher(KEY, records.TO_HOST, b"greetings")
TEXTS = [b"first", bytes(range(224)), b"sixteen  letters", b"last"]
SEALED = [CIPHER.seal(counter, text) for counter, text in enumerate(TEXTS, 1)]
# A damaged header may claim the longest record, and is given up once so many bytes have come.
FILLER = bytes(records.record_bytes(records.MAX_BYTES_TO_HOST))


def accepted(*pieces):
    reader, found = records.RecordReader(CIPHER.decrypt, records.MAX_BYTES_TO_HOST), []
    for piece in (*pieces, FILLER):
        reader.add(piece)
        while reader.has_record():
            found.append(reader.take())
    return [text for text in found if text]


def test_keys_are_derived_as_in_the_first_case_of_rfc_5869():
    key = bytes.fromhex("077709362c2e32df0ddc3f0dc47bba6390b6c73bb50f9c3122ec844ad7c2b3e5")
    keys = records.session_keys(key, bytes.fromhex("f0f1f2f3"), bytes.fromhex("f4f5f6f7f8f9"))
    assert [each.hex() for each in keys] == [
        "3cb25f25faacd57a90434f64d0362f2a",
        "2d2d0a90cf1a5a4c5db02d56ecc4c5bf",
    ]


def test_each_direction_has_the_documented_keys():
    for direction, label in ((records.TO_HOST, b"host"), (records.TO_WEARABLE, b"wearable")):
        expected = HKDFExpand(SHA256(), 32, b"myogauge to " + label + b"both").derive(KEY)
        assert b"".join(records.session_keys(KEY, direction, b"both")) == expected


def test_a_record_is_as_version_2_has_it():
    """Made with the openssl command, by the steps in the docstring of ``records``."""
    assert (
        SEALED[0].hex()
        == "a75e050001000000a1d406d7cc91988a31709a2a2cf83eda124a51a25e23a5df07973f9f"
    )


@given(st.integers(1, 300), st.lists(st.binary(max_size=20), min_size=4, max_size=4))
def test_records_are_found_however_the_stream_is_split_or_added_to(size, junk):
    stream = b"".join(
        noise + records.SYNC + noise + each for noise, each in zip(junk, SEALED, strict=True)
    )
    assert accepted(*(stream[at : at + size] for at in range(0, len(stream), size))) == TEXTS


def test_any_changed_bit_or_cut_loses_that_record_alone():
    for bit in range(8 * len(SEALED[0])):
        altered = bytearray(SEALED[0])
        altered[bit // 8] ^= 1 << bit % 8
        for spoilt in (bytes(altered), SEALED[0][: bit // 8]):
            assert accepted(spoilt, *SEALED[1:]) == TEXTS[1:]


def test_a_record_past_the_longest_is_dropped_unopened():
    longest = records.MAX_BYTES_TO_HOST
    sealed = [CIPHER.seal(k + 1, bytes(size)) for k, size in enumerate((longest + 1, longest))]
    assert accepted(*sealed) == [bytes(longest)]


def test_a_repeated_or_late_record_is_dropped():
    assert accepted(*(SEALED[at] for at in (0, 0, 2, 1, 0, 3))) == [TEXTS[0], *TEXTS[2:]]


def test_a_record_of_the_other_direction_or_another_connection_is_dropped():
    others = ((records.TO_WEARABLE, b"greetings"), (records.TO_HOST, b"other greetings"))
    foreign = [RecordCipher(KEY, *other).seal(9, b"foreign") for other in others]
    assert accepted(*foreign, *SEALED) == TEXTS
