"""The station's own unpacking of messages, against packets laid out as MQTT 3.1.1 prescribes."""

from hypothesis import given
from hypothesis import strategies as st

from dripbench_station.links.fast_client import Sifter

PING_RESPONSE, SUBSCRIBED = b"\xd0\x00", b"\x90\x03\x00\x01\x00"
AT_QOS_1 = b"\x32\x06\x00\x01t\x00\x07x"
# Section 2.2.3 of the standard gives the lengths at which another byte is needed, and those bytes.
LENGTHS = {127: b"\x7f", 128: b"\x80\x01", 16_383: b"\xff\x7f", 16_384: b"\x80\x80\x01"}
TOPIC = "dripbench/caña/readings"

messages = st.tuples(st.sampled_from(list(LENGTHS)), st.booleans())
packets = st.lists(messages | st.sampled_from([PING_RESPONSE, SUBSCRIBED, AT_QOS_1]), max_size=8)


@given(packets, st.integers(1, 300))
def test_messages_and_other_packets_come_out_whole_however_the_stream_is_cut(sent, size):
    stream, expected, others = b"", [], b""
    for packet in sent:
        if isinstance(packet, bytes):
            stream, others = stream + packet, others + packet
            continue
        length, is_retained = packet
        topic = len(TOPIC.encode()).to_bytes(2) + TOPIC.encode()
        payload = b"0" * (length - len(topic))  # the first byte of a message, to tempt a wrong cut
        stream += bytes([0x31 if is_retained else 0x30]) + LENGTHS[length] + topic + payload
        expected.append((TOPIC, payload, is_retained))

    received = []
    sifter = Sifter(lambda *message: received.append(message))
    passed_on = [sifter.sift(stream[start : start + size]) for start in range(0, len(stream), size)]
    assert (received, b"".join(passed_on)) == (expected, others)
