"""A packet, a time-code and a fault on the shipped codec, then RMAP. Run it with `python tour.py`."""

import spwsim

with spwsim.open("codec") as bench:  # or the path of your device file
    bench.connect()
    bench.partner.send(b"\x01\x02")
    assert bench.device.receive() == b"\x01\x02"

    bench.device.send_time_code(1)
    assert bench.partner.receive_time_code() == 1

    bench.script("UUT_STATUS PARITY_RUN_ERR VAL_BECOMES 5 us 0 1 &")
    bench.partner.parity_error()
    bench.partner.wait_for("STATE", "ErrorReset")
    bench.connect()
    print(f"the link is up again at {bench.now / 1e6:.1f} us")

with spwsim.open("rmap-target") as bench:
    bench.connect(rate="100 Mb/s")
    bench.partner.rmap.write(0x1000, b"star")
    assert bench.partner.rmap.read(0x1000, 4) == b"star"
