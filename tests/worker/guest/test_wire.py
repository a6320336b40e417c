import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from worker.guest.codec import call_prefix, pack, pack_numeric, unpack, unpack_call
from worker.guest.values import Opaque, OracleStub, RandomStub
from worker.guest.wire import FrameReader, WireError, frame

numerics = st.floats() | arrays(float, array_shapes(min_side=0, max_side=3))
values = st.recursive(
    st.one_of(
        st.none(),
        st.booleans(),
        st.integers(),
        numerics,
        st.text(),
        st.binary(),
        st.builds(Opaque, st.text()),
        st.builds(OracleStub, st.text()),
        st.builds(RandomStub, st.integers()),
    ),
    lambda inner: st.lists(inner, max_size=4).map(tuple),
    max_leaves=6,
)


@given(values)
def test_values_survive(value):
    decoded = unpack(pack(value))
    np.testing.assert_equal(decoded, value)
    assert type(decoded) is type(value)


@given(st.lists(numerics, max_size=3))
def test_calls_survive_bit_for_bit(arguments):
    prefix, decoded = unpack_call(call_prefix("grad") + b"".join(map(pack_numeric, arguments)))
    assert prefix == call_prefix("grad")
    for got, sent in zip(decoded, arguments, strict=True):
        assert np.shape(got) == np.shape(sent)
        assert np.asarray(got).tobytes() == np.asarray(sent).tobytes()


@given(values, st.data())
def test_every_truncation_is_refused(value, data):
    packed = pack(value)
    with pytest.raises(WireError):
        unpack(packed[: data.draw(st.integers(0, len(packed) - 1))])


@settings(max_examples=300)
@given(values, st.integers(0, 60), st.binary(min_size=1, max_size=6))
def test_damage_raises_nothing_but_wire_errors(value, at, noise):
    packed = pack(value)
    at %= len(packed)
    damaged = packed[:at] + noise + packed[at + len(noise) :]
    for decode, data in ((unpack, damaged), (unpack_call, b"\0" + damaged[1:])):
        try:
            decode(data)
        except Exception as error:
            assert isinstance(error, WireError)


@pytest.mark.parametrize(
    "data",
    [
        b"(\1\0\0\0" * 5000 + b"N",
        b"(\xff\xff\xff\xff" + b"N" * 100_000,
        b"n\2" + b"\xff" * 8,
        b"n\2\0\0\0\0\xff\xff\xff\xff",
        b"NN",
    ],
    ids=["deep", "long", "huge", "huge but empty", "trailing"],
)
def test_bombs_are_refused(data):
    with pytest.raises(WireError):
        unpack(data)


@given(st.lists(st.tuples(st.integers(0, 255), st.binary())), st.integers(1, 40))
def test_frames_survive_any_splitting(frames, step):
    stream = io.BytesIO(b"".join(frame(*item) for item in frames))
    reader = FrameReader(lambda size: stream.read(step), 10**6)
    assert [reader.read() for _ in frames] == frames
    with pytest.raises(WireError, match="closed"):
        reader.read()


def test_an_oversized_frame_is_refused_from_its_header():
    with pytest.raises(WireError, match="header"):
        FrameReader(io.BytesIO(frame(1, bytes(11))[:7]).read, 10).read()
