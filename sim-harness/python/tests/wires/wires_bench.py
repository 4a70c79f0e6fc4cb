"""A second partner plays the device, so that it can break each rule."""

import csv
import os
from pathlib import Path

import cocotb
import pytest
from cocotb.triggers import ReadOnly, ReadWrite, Timer
from cocotb.types import Logic

import spwsim
from spwsim.cocotb import SpaceWireBus, SpaceWireMonitor, SpaceWirePartner

CAPTURE = Path(os.environ["CAPTURE"]).read_text().splitlines()
RULES = ["EDGES", "PARITY", "CREDIT", "STATE", "START_RATE"]


def fails_with(text):
    error = pytest.RaisesExc(spwsim.Failure, match=f"(?s){text}.*The end of the timeline")
    return cocotb.test(expect_error=[error])


async def quiet(dut):
    for wire in (dut.din, dut.sin, dut.dout, dut.sout, dut.rst):
        wire.value = 0
    await Timer(1, "ns")
    return SpaceWireBus.from_prefix(dut)


async def monitored(dut, reset=None, **options):
    monitor = SpaceWireMonitor(await quiet(dut), reset, **options)
    await Timer(2, "us")
    return monitor


async def toggle(dut, count):
    for number in range(count):
        await Timer(30, "ns")
        dut.sout.value = 1 - number % 2


async def pair(dut, reset=None, **options):
    link = SpaceWirePartner(await quiet(dut), reset, **options)
    device = SpaceWirePartner(
        SpaceWireBus(dut.dout, dut.sout, dut.din, dut.sin), reset, ignore=RULES
    )
    await link.connect()
    return link, device


@cocotb.test()
async def traffic_is_seen_by_both_ends_and_a_monitor(dut):
    monitor = await monitored(dut)
    link, device = await pair(dut, rate="30 Mb/s")
    await ReadOnly()
    await link.send(bytes(range(100)))
    await device.send(b"cut", eep=True)
    await device.send_time_code(5)
    await link.wait()
    assert await device.recv() == bytes(range(100))
    assert await link.receive() == await monitor.receive() == spwsim.Packet(b"cut", eep=True)
    assert await link.receive_time_code() == 5
    await Timer(1, "us")
    assert list(monitor.to_device) == [bytes(range(100))]
    assert list(monitor.time_codes_from_device) == [5]
    assert link.empty() and link.idle()


@cocotb.test()
async def a_pause_holds_the_device_up(dut):
    link, device = await pair(dut)
    link.pause = True
    device.set_rate("100 Mb/s")
    await device.send(bytes(150))
    await Timer(30, "us")
    assert not device.idle() and link.count() == 0
    link.pause = False
    assert await link.receive() == bytes(150)


@cocotb.test()
async def the_link_comes_back_after_a_disconnect_and_a_reset(dut):
    link, device = await pair(dut, dut.rst)
    await link.disconnect("1 us")
    assert (device.state, device.error) == ("ErrorReset", "Disconnect")
    await link.connect()
    dut.rst.value = 1
    await Timer(1, "us")
    assert link.state == "ErrorReset"
    dut.rst.value = 0
    await link.send(b"again")
    assert await device.receive() == b"again"


@cocotb.test()
async def the_monitor_reads_a_third_party_capture(dut):
    monitor = await monitored(dut, ignore=["CREDIT", "STATE", "START_RATE"])
    rows = [row for row in csv.reader(CAPTURE) if row and row[0][:1].isdigit()]
    now = 0
    for time, data, strobe in rows:
        if float(time) > now:
            await Timer(float(time) - now, "ns")
        now, dut.dout.value, dut.sout.value = float(time), int(data), int(strobe)
    assert await monitor.receive(timeout="1 us") == bytes.fromhex("01 80 55 AA 00 FF")


@fails_with("from 0,0 to 1,1")
async def wires_may_fall_after_a_short_reset(dut):
    await monitored(dut, dut.rst)
    for data, strobe, reset in [(0, 1, 0), (1, 1, 0), (1, 1, 1), (1, 1, 0), (1, 0, 0), (0, 0, 0)]:
        await Timer(100, "ns")
        dut.dout.value, dut.sout.value, dut.rst.value = data, strobe, reset
    await Timer(20, "us")
    dut.dout.value = dut.sout.value = 1
    await Timer(1, "us")


@fails_with("from 0,0 to 1,1")
async def what_an_earlier_test_has_left_running_is_not_judged(dut):
    SpaceWireMonitor(await quiet(dut), dut.rst)
    await toggle(dut, 100)
    for level in (1, 0):
        dut.rst.value = level
        await Timer(100, "ns")
    dut.dout.value = dut.sout.value = 1
    await Timer(1, "us")


@cocotb.test(expect_error=[pytest.RaisesExc(spwsim.Failure, match="cannot be judged")])
async def a_monitor_that_comes_too_late_says_so(dut):
    SpaceWireMonitor(await quiet(dut))
    await toggle(dut, 2000)


@fails_with("bad parity")
async def bad_parity(dut):
    _, device = await pair(dut)
    device.inject("NULL", bad_parity=True)
    await Timer(5, "us")


@fails_with("without credit")
async def no_credit(dut):
    link, device = await pair(dut)
    link.withhold_fcts()
    device.ignore_credit()
    device.set_rate("100 Mb/s")
    await device.send(bytes(100))
    await Timer(20, "us")


@fails_with("ESC before")
async def an_escape_error(dut):
    _, device = await pair(dut)
    device.inject("ESC", "EOP", "NULL")
    await Timer(5, "us")


@fails_with("D and S together")
async def both_wires_in_one_time_step(dut):
    await monitored(dut)
    await Timer(1, "us")
    dut.dout.value = 1
    await ReadWrite()
    dut.sout.value = 1
    await Timer(1, "us")


@fails_with("start rate")
async def a_wrong_start_rate(dut):
    await monitored(dut)
    for data, strobe in [(0, 1), (1, 1), (1, 0), (1, 1), (0, 1), (1, 1), (0, 1), (0, 0)]:
        await Timer(50, "ns")
        dut.dout.value, dut.sout.value = data, strobe


@fails_with("not 0 or 1")
async def an_unknown_output(dut):
    await monitored(dut)
    await Timer(1, "us")
    dut.dout.value = Logic("X")
    await Timer(1, "us")


@fails_with("timed out after 50 us, waiting for the state Run")
async def a_silent_device(dut):
    await SpaceWirePartner(await quiet(dut)).connect(timeout="50 us")


@cocotb.test()
async def bad_input_is_no_failure(dut):
    bus = await quiet(dut)
    for options in [{"rate": "fast"}, {"rate": "0 Mb/s"}, {"edition": "1"}, {"ignore": ["X"]}]:
        with pytest.raises(spwsim.Error):
            SpaceWirePartner(bus, **options)
    with pytest.raises(spwsim.Error):
        SpaceWireBus.from_prefix(dut, "nothing")
