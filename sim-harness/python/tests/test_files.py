import shutil

import pytest

import spwsim


def test_decode_reads_a_third_party_capture(checkout):
    events = spwsim.decode(checkout / "tests/data/link-capture.csv", strict=True)
    assert [event.packet for event in events if event.kind == "packet"] == [
        bytes.fromhex("01 80 55 AA 00 FF"),
        spwsim.Packet(bytes.fromhex("FE 13 C4"), eep=True),
    ]
    assert [event.fields["code"] for event in events if event.kind == "time-code"] == [0x2B]


def test_decode_tells_a_bad_file_from_a_bad_link(tmp_path):
    with pytest.raises(spwsim.Error, match="missing.csv"):
        spwsim.decode(tmp_path / "missing.csv")
    (tmp_path / "still.csv").write_text("time_ns,data,strobe\n0,0,0\n100,1,1\n200,0,0\n")
    with pytest.raises(spwsim.Failure):
        spwsim.decode(tmp_path / "still.csv", strict=True)


def test_results_of_the_first_format_are_read(checkout, tmp_path):
    with pytest.raises(spwsim.Error, match="results.json"):
        spwsim.read_results(tmp_path)
    shutil.copy(checkout / "tests/data/results-format-1.json", tmp_path / "results.json")
    results = spwsim.read_results(tmp_path)
    assert len(results.cases) == len(results.json["cases"]) > 0
    assert any(case.faults for case in results.cases)


def test_a_regression_gives_its_stored_results(tmp_path):
    script = tmp_path / "two.cmd"
    script.write_text("TB REF good\nTB MEASURE time (2 ns) 0 5 ns\nTB REF bad\nTB CHECK (1 == 2)\n")
    results = spwsim.regress(config=10, scripts=[script], out=tmp_path / "out", more=["--no-rerun"])
    assert (results.passed, results.verdict) == (False, "failed")
    good, bad = results.cases
    assert (good.status, good.measurements[0].value, bad.status) == ("passed", 2, "failed")
    with pytest.raises(spwsim.Error):
        spwsim.regress("no-such-device", out=tmp_path / "out")
