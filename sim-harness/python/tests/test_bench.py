import random
import re

import pytest

import spwsim


@pytest.fixture
def bench():
    with spwsim.open("codec") as bench:
        bench.connect(rate="100 Mb/s")
        yield bench


def test_the_first_example_of_the_manual_runs_as_written(checkout, monkeypatch):
    example = re.search(
        r"```python\n(.*?)```", (checkout / "docs/reference/python.md").read_text(), re.DOTALL
    )
    monkeypatch.chdir(checkout / "rtl/codec")
    names = {}
    exec(example[1], names)  # noqa: S102
    assert [case.status for case in names["bench"].cases] == ["passed"]


@pytest.mark.parametrize("length", [1, 2, 255, 256, 257, 5000])
def test_packets_cross_both_ways(bench, length):
    inward, outward = (random.Random(seed).randbytes(length) for seed in (1, 2))
    bench.partner.send(inward)
    bench.device.send(outward)
    assert bench.device.receive() == inward
    assert bench.partner.receive() == outward
    bench.device.expect_nothing("5 us")


def test_packets_can_be_read_at_both_ends_at_once(bench):
    for data in (bytes(1000), b"next"):
        bench.device.send(data)
    first, second = bench.partner.start_receive(), bench.partner.start_receive()
    bench.partner.send(bytes(1000))
    assert bench.device.receive() == bytes(1000)
    before = bench.now
    assert (second(), first(), first(), bench.now) == (b"next", bytes(1000), bytes(1000), before)


def test_a_packet_that_ends_in_eep_is_not_its_bytes(bench):
    bench.partner.send(b"ab", eep=True)
    packet = bench.device.receive()
    assert packet.eep and packet != b"ab" and not b"ab" == packet  # noqa: SIM201
    bench.device.send(packet)
    assert bench.partner.receive() == spwsim.Packet(b"ab", eep=True)


def test_time_and_time_codes(bench):
    start = bench.now
    bench.wait("1.5 us")
    assert bench.now == start + 1_500_000
    bench.device.send_time_code(1)
    assert bench.partner.receive_time_code() == 1
    bench.partner.send_time_code(1)
    assert bench.device.receive_time_code(timeout="5 us") == 1


@pytest.mark.parametrize(
    ("fault", "flag"),
    [
        ("parity_error", "PARITY"),
        ("escape_error", "ESCAPE"),
        ("credit_error", "CREDIT"),
        ("disconnect", "DISC"),
    ],
)
def test_each_fault_is_the_one_that_the_device_reports(bench, fault, flag):
    bench.script(f"UUT_STATUS {flag}_RUN_ERR VAL_BECOMES 5 us 0 1 &")
    getattr(bench.partner, fault)()
    bench.device.wait_for("STAT_RUNNING", 0)
    bench.connect()
    assert bench.device.status("STAT_RUNNING") == 1


def test_the_other_controls_of_the_partner(bench):
    bench.partner.set_rate("20 Mb/s")
    bench.partner.skew("data", "2 ns")
    bench.partner.jitter("1 ns")
    bench.partner.inject(0xAB, "EOP")
    assert bench.device.receive() == b"\xab"
    bench.partner.withhold_fcts()
    bench.device.send(bytes(60))
    bench.wait("20 us")
    assert bench.partner.status("RXFIFO_FULL") == 0
    bench.partner.withhold_fcts(False)
    assert bench.partner.receive() == bytes(60)
    bench.partner.glitch("both", "10 ns")
    bench.partner.ignore_credit(False)
    bench.partner.disable()
    bench.device.wait_for("STAT_RUNNING", 0)


def test_values_and_procedures_last(bench):
    bench.script("LET n = 20\nPROC twice x\n RETURN 2 * x\nEND")
    with pytest.raises(spwsim.Error):
        bench.script("PROC twice x\n RETURN 0\nEND\nNONSENSE")
    bench.script("LET t = 3 ns")
    bench.script("LET n = CALL twice (n + 1)")
    assert [bench.value(name) for name in ("n", "t", "CONFIG", "edition")] == [
        42,
        3000,
        10,
        "either",
    ]


def test_a_failed_check_names_the_line_and_ends_with_the_timeline(bench):
    bench.partner.send(b"\x01\x02")
    bench.device.expect(b"\x01\x03")
    with pytest.raises(spwsim.Failure, match=r"test_bench.py:\d+ .*expected 03, got 02") as caught:
        bench.sync()
    assert re.search(r"ns  partner sends +02\n", caught.value.timeline)
    assert str(caught.value).endswith(caught.value.timeline.rstrip())
    with pytest.raises(spwsim.Failure):
        bench.wait("1 us")
    assert [case.status for case in bench.cases] == ["failed"]


@pytest.mark.parametrize(
    ("queued", "message"),
    [
        (lambda bench: bench.device.expect(b"x", timeout="5 us"), "timed out"),
        (lambda bench: bench.partner.send(bytes(999), timeout="50 us"), "timed out"),
        (lambda bench: bench.script("TB EXPECT_ALERT ERROR"), "never came"),
        (lambda bench: bench.script("SCOREBOARD[a] ADD_EXPECTED 01"), "(?i)scoreboard"),
    ],
)
def test_some_failures_show_only_at_the_close(queued, message):
    reached = False
    with pytest.raises(spwsim.Failure, match=message), spwsim.open() as bench:
        bench.connect()
        queued(bench)
        reached = True
    assert reached


def test_an_exit_with_success_does_not_drop_the_queued_checks():
    with pytest.raises(spwsim.Failure, match="timed out"), spwsim.open() as bench:
        bench.device.expect(b"x", timeout="1 us")
        raise SystemExit(0)


def test_a_packet_that_never_comes_is_a_failure(faulty):
    with pytest.raises(spwsim.Failure, match="nothing has moved"), spwsim.open(faulty) as bench:
        bench.partner.receive()


def test_a_link_that_never_starts_is_a_failure(faulty):
    with pytest.raises(spwsim.Failure, match="Run"), spwsim.open(faulty) as bench:
        bench.connect(timeout="50 us")


def test_a_broken_wire_rule_is_raised_by_the_call_that_breaks_it(faulty):
    with spwsim.open(faulty) as bench, pytest.raises(spwsim.Failure, match="D and S together"):
        bench.pins["fault"] = 1


def test_an_unmet_require_is_a_skip():
    with pytest.raises(spwsim.Skipped, match="too small"), spwsim.open() as bench:
        bench.script("REQUIRE RECEIVE_BUFFER > 1000 ELSE too small")
        pytest.fail("it went on")


def test_a_bench_that_is_never_closed_warns():
    benches = [spwsim.open()]
    benches[0].device.expect(b"x")
    with pytest.warns(RuntimeWarning, match="never closed"):
        benches.clear()


@pytest.mark.parametrize(
    "arguments",
    [
        {"device": "no-such-device"},
        {"device": "missing.yaml"},
        {"config": 999},
        {"seed": -1},
        {"waves": "waves.txt"},
        {"simulator": "other"},
        {"time_limit": "soon"},
    ],
)
def test_bad_arguments_to_open_are_no_failure(arguments):
    with pytest.raises(spwsim.Error):
        spwsim.open(**arguments)


def test_bad_input_has_no_effect(bench):
    before = bench.now
    for mistake, message in [
        (lambda: bench.script("TB WAIT 1 us\nTB WIAT 1 us"), r"(?s)test_bench.py:\d+.*WAIT"),
        (lambda: bench.script("TB WAIT 100 s"), "limit"),
        (lambda: bench.script("INDEPENDENT_CASES\nTB REF a"), "fresh device"),
        (lambda: bench.wait("1 us\nTB HALT"), "expected a time"),
        (lambda: bench.connect(rate="fast"), "rate"),
        (lambda: bench.pins["nothing"], "nothing"),
        (lambda: bench.pins["a b"], "name"),
        (lambda: bench.bus("none"), "no bus"),
        (lambda: bench.value("none"), "no value"),
        (lambda: bench.partner.send_time_code(256), "0xff"),
    ]:
        with pytest.raises(spwsim.Error, match=message):
            mistake()
    for mistake in (lambda: bench.wait(5), lambda: bench.partner.send(5)):
        with pytest.raises(TypeError):
            mistake()
    assert bench.now == before


def test_an_unmapped_signal_is_bad_input(faulty):
    with spwsim.open(faulty) as bench:
        for mistake in (bench.device.receive, lambda: bench.script("UUT_CTRL LINK_START ON")):
            with pytest.raises(spwsim.Error, match="does not map"):
                mistake()


def test_pins_of_any_width(faulty):
    with spwsim.open(faulty) as bench:
        bench.pins["wide"] = 1 << 69 | 5
        assert bench.pins["inverse"] == (1 << 69) - 6
        bench.pins.release("wide")
        bench.pins.wait_for("inverse", (1 << 70) - 1)


def test_the_seed_decides_the_run():
    def drawn(seed):
        with spwsim.open(seed=seed) as bench:
            bench.script("TB RANDOM x 0 1000000000")
            return bench.value("x")

    assert drawn(5) == drawn(5) != drawn(6)


def test_rmap():
    with spwsim.open("rmap-target") as bench:
        bench.connect(rate="100 Mb/s")
        rmap, data = bench.partner.rmap, bytes(range(40))
        rmap.write(0x100, data)
        bench.script("TB_MEMORY CHECK 100 00 01 02")
        assert rmap.read(0x100, 40) == data
        assert rmap.read(0x104, 4, options="KEY 00") == data[4:8]
        assert rmap.read_modify_write(0x100, b"\xff" * 4, b"\x0f\0\0\0") == data[:4]
        assert rmap.read(0x100, 4) == b"\x0f\x01\x02\x03"
        rmap.write(0x100, data, options="BAD_DATA_CRC STATUS 4")
        rmap.key = 0x55
        with pytest.raises(spwsim.Failure, match="(?i)status"):
            rmap.write(0x100, data)


def test_registers_and_memory():
    with spwsim.open("dma-ring") as bench:
        registers, memory = bench.bus("registers"), bench.bus("memory")
        registers.write("SCALER", 3)
        assert registers.read(0x8) == 3
        bench.connect()
        registers.poll_until("STATUS.LINK", 3)
        for address, word in [(0, 0x110002), (4, 0x100), (8, 0), (12, 0), (0x100, 0x01020304)]:
            memory.write(address, word)
        registers.write("CONTROL.START_TX", 1)
        assert bench.partner.receive() == b"\x01\x02"
        memory.poll_until(0, 1 << 19, mask=1 << 19)
        assert memory.read(4) == 0x100
        with pytest.raises(spwsim.Failure):
            registers.poll_until("SCALER", 4, timeout="1 us")


def test_a_uart():
    with spwsim.open("uart-bridge") as bench:
        bench.connect()
        bench.partner.send(b"hi")
        echo = bench.bus("host").receive(3)
        assert echo.startswith(b"hi")
        bench.bus("host").send(echo)
        assert bench.partner.receive() == b"hi"


def test_each_port_of_a_router_has_a_partner():
    with spwsim.open("router") as bench:
        bench.connect()
        bench.partners[1].send([2, 0xAA])
        assert bench.partners[2].receive() == b"\xaa"


def test_waves_are_whole_after_an_assertion_of_the_test(tmp_path):
    waves = tmp_path / "waves.vcd"
    with pytest.raises(ZeroDivisionError), spwsim.open(waves=waves) as bench:
        bench.connect()
        bench.device.send(b"\x07")
        bench.partner.receive()
        bench.wait("2 us")
        bench.device.expect(b"never")
        raise ZeroDivisionError
    events = spwsim.decode(waves, data="DOUT", strobe="SOUT")
    assert [event.packet for event in events if event.packet] == [b"\x07"]


@pytest.mark.parametrize("simulator", [None, "ghdl"])
def test_vhdl(simulator):
    with spwsim.open("codec-vhdl", simulator=simulator) as bench:
        bench.connect()
        bench.partner.send(b"\x01\x02")
        assert bench.device.receive() == b"\x01\x02"
