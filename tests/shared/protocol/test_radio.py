import hmac

from hypothesis import example, given
from hypothesis import strategies as st

from myogauge_shared.protocol import radio


@given(st.binary(max_size=130), st.binary(max_size=200))
@example(b"k" * 64, b"")
@example(b"k" * 65, b"")
def test_hmac_agrees_with_the_standard_library(key, message):
    assert radio.hmac_sha256(key, message) == hmac.digest(key, message, "sha256")


def test_the_proof_is_as_documented():
    both = radio.greeting(1, b"h" * 16) + radio.greeting(1, b"w" * 16)
    signed = b"myogauge host\x01hhhhhhhhhhhhhhhh\x01wwwwwwwwwwwwwwww"
    assert radio.proof(b"key", radio.HOST, both) == hmac.digest(b"key", signed, "sha256")


def test_any_difference_is_seen():
    assert radio.are_equal(b"abc", b"abc")
    assert not any(
        radio.are_equal(b"abc", other) for other in (b"", b"ab", b"abcd", b"Abc", b"abC")
    )
