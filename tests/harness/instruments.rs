//! `spwsim decode` on one capture, in the layout of each instrument.

use std::process::Command;

use crate::common::{Finished, Folder};

const PACKETS: [&str; 2] = ["packet 01 80 55 AA 00 FF EOP", "packet FE 13 C4 EEP"];

/// The third-party capture: time in ns, data and strobe.
fn changes() -> Vec<[u64; 3]> {
    let row = |line: &str| {
        Vec::from_iter(line.split(',').map(|cell| cell.parse().unwrap())).try_into().unwrap()
    };
    include_str!("../data/link-capture.csv").lines().skip(1).map(row).collect()
}

/// Data and strobe every 5 ns, from 19 us.
fn samples() -> Vec<[u64; 2]> {
    let changes = changes();
    let at = |time| changes.iter().rfind(|row| row[0] <= time).map(|row| [row[1], row[2]]).unwrap();
    (19_000..changes.last().unwrap()[0] + 10).step_by(5).map(at).collect()
}

fn rows(write: impl Fn(usize, u64, u64) -> String) -> String {
    samples()
        .iter()
        .enumerate()
        .map(|(index, &[data, strobe])| write(index, data, strobe) + "\n")
        .collect()
}

fn seconds(index: usize) -> f64 {
    index as f64 * 5e-9
}

/// A level in volts, with noise.
fn volts(index: usize, level: u64, low: f64, high: f64) -> f64 {
    low + (high - low) * (level as f64 + 0.08 * (index as f64 * 2.4).sin())
}

#[track_caller]
fn holds_the_capture(decoded: Finished) -> Finished {
    let decoded =
        decoded.exits(0).says("420.000 ns  the transmitter starts").says("rate 50.0 Mb/s");
    decoded.says(&format!(" 4180.000 ns  {}", PACKETS[0])).says(PACKETS[1]).says(" 0 faults")
}

#[track_caller]
fn decode(table: String, flags: &str) -> Finished {
    holds_the_capture(Folder::new().write("a.csv", table).spwsim(&format!("decode a.csv {flags}")))
}

#[test]
fn vivado() {
    let header = "Sample in Buffer,Sample in Window,TRIGGER,u0/spw_di,u0/spw_si[0:0],u0/time_out[5:0],u0/both[2:1]\n";
    let radices = "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,UNSIGNED,BINARY\n";
    let samples = rows(|n, d, s| format!("{n},{n},0,{d},{s},{},{d}{s}", n / 50));
    for radices in [radices, ""] {
        decode(format!("{header}{radices}{samples}"), "--sample-rate 200MHz")
            .says("time is `Sample in Buffer`, in units of 5 ns")
            .says("data is `u0/spw_di`, and strobe is `u0/spw_si`");
    }
    let (folder, table) = (Folder::new(), format!("{header}{radices}{samples}"));
    folder
        .write("waveform.csv", &table)
        .spwsim("decode waveform.csv")
        .is_refused_with("the analyser's clock");
    let mut zip = Command::new("python3");
    assert!(
        zip.args(["-m", "zipfile", "-c", "a.ila", "waveform.csv"])
            .current_dir(folder.path(""))
            .status()
            .unwrap()
            .success()
    );
    holds_the_capture(
        folder.spwsim("decode a.ila --time-unit 5ns --data both[2] --strobe both[1]"),
    );

    let length = samples.lines().count();
    let second = rows(|n, d, s| format!("{},{n},0,{d},{s},0,00", n + length));
    decode(table + &second, "--time-unit 5ns").says("a gap in the capture").says("4 packets");
}

#[test]
fn signaltap() {
    let header = "Groups:\nu|count[1..0] =, u|count[1], u|count[0],  hex\n\nData:\n\
                  time unit: ns, u|count[1..0], u|count[1], u|count[0], spw:u|din, spw:u|sin, \n0, X, X, X, X, X, \n";
    let table = format!("{header}{}", rows(|n, d, s| format!("{}, 2, 1, 0, {d}, {s}, ", 5 * n)));
    decode(table.clone(), "").says("data is `spw:u|din`");
    let uncalibrated = table.replace("unit: ns", "unit: s");
    Folder::new()
        .write("a.csv", &uncalibrated)
        .spwsim("decode a.csv")
        .is_refused_with("--sample-rate");
    decode(uncalibrated, "--sample-rate 1GHz");
}

#[test]
fn saleae_tables() {
    let packed = rows(|n, d, s| format!("{:.15}, {:X}", seconds(n), 0xA0 | s << 3 | d));
    decode(format!("Time[s], Data[Hex]\n{packed}"), "--data Data[0] --strobe Data[3]");
    let counted = rows(|n, d, s| format!("{n}, {d}, {s}"));
    decode(format!("Sample, Data, Strobe\n{counted}"), "--sample-rate 200MHz");
    let stamped = rows(|n, d, s| {
        let nanoseconds = 999_999_000 + 5 * n;
        let second = ["2024-02-29T23:59:59", "2024-03-01T00:00:00"][nanoseconds / 1_000_000_000];
        format!("{second}.{:09}+00:00,{d},{s}", nanoseconds % 1_000_000_000)
    });
    decode(format!("Time [s],Data,Strobe\n{stamped}"), "");
    // Logic 1 can give each channel a time column of its own.
    let [data, strobe] = [0, 1].map(edges);
    let cell = |edges: &[(f64, u64)], row| {
        edges.get(row).map_or(",".into(), |(time, level)| format!("{time},{level}"))
    };
    let apart = (0..data.len().max(strobe.len()))
        .map(|row| format!("{},{}\n", cell(&data, row), cell(&strobe, row)));
    decode(format!("Time [s],Data,Time [s],Strobe\n{}", apart.collect::<String>()), "");

    let plain = rows(|n, d, s| format!("{:.9},{d},{s}", seconds(n)));
    let later = rows(|n, d, s| format!("{:.9},{d},{s}", 1.0 + seconds(n)));
    let gap = format!("{:.9},X,X\n", seconds(samples().len()));
    decode(format!("Time [s],Data,Strobe\n{plain}{gap}{later}"), "")
        .says("a gap in the capture")
        .says("4 packets");
}

/// The first level of a wire and each change, in seconds.
fn edges(wire: usize) -> Vec<(f64, u64)> {
    let mut edges: Vec<_> =
        samples().iter().enumerate().map(|(n, levels)| (seconds(n), levels[wire])).collect();
    edges.dedup_by_key(|edge| edge.1);
    edges
}

#[test]
fn saleae_binary() {
    let folder = Folder::new();
    for wire in [0, 1] {
        let times: Vec<_> = edges(wire)[1..].iter().flat_map(|edge| edge.0.to_le_bytes()).collect();
        let [start, end, rate] = [0.0, seconds(samples().len()), 2e8].map(f64::to_le_bytes);
        let chunk = [&start[..], &end, &(times.len() as u64 / 8).to_le_bytes(), &times].concat();
        folder.write(
            &format!("zero/digital_{wire}.bin"),
            [b"<SALEAE>", &[0; 12][..], &chunk].concat(),
        );
        let one = 1_u64.to_le_bytes();
        folder.write(
            &format!("one/digital_{wire}.bin"),
            [b"<SALEAE>", &one[..], &one, &[0; 4], &rate, &chunk].concat(),
        );
        let analogue = samples()
            .into_iter()
            .enumerate()
            .flat_map(|(n, levels)| (volts(n, levels[wire], 0.0, 3.3) as f32).to_le_bytes());
        let header =
            [1 << 32, 0, 400_000_000, 2, samples().len() as u64].map(u64::to_le_bytes).concat();
        folder.write(
            &format!("volts/digital_{wire}.bin"),
            [b"<SALEAE>", &header[..], &Vec::from_iter(analogue)].concat(),
        );
    }
    let wires = "--data digital_0 --strobe digital_1";
    for files in ["zero", "one/digital_1.bin one/digital_0.bin", "volts"] {
        holds_the_capture(folder.spwsim(&format!("decode {files} {wires}")));
    }
    let whole = std::fs::read(folder.path("zero/digital_0.bin")).unwrap();
    folder.write("zero/digital_0.bin", &whole[..whole.len() - 9]);
    folder.spwsim(&format!("decode zero {wires}")).is_refused_with("digital_0.bin: error");
}

#[test]
fn what_sigrok_itself_writes() {
    let folder = Folder::new();
    folder.write(
        "raw",
        Vec::from_iter(samples().iter().map(|[data, strobe]| (data << 1 | strobe << 2) as u8)),
    );
    for (file, format) in [
        ("a.sr", "srzip"),
        ("a.csv", "csv"),
        ("b.csv", "csv:time=true:label=channel:dedup=true"),
        ("a.vcd", "vcd"),
    ] {
        let mut sigrok = Command::new("sigrok-cli");
        let raw = ["-i", "raw", "-I", "binary:numchannels=3:samplerate=200000000"];
        sigrok
            .args(if file == "a.sr" { &raw[..] } else { &["-i", "a.sr"] })
            .args(["-O", format, "-o", file]);
        assert!(sigrok.current_dir(folder.path("")).status().unwrap().success());
        let decoded = folder.spwsim(&format!("decode {file} --data 1 --strobe 2")).exits(0);
        decoded.says("rate 50.0 Mb/s").says(PACKETS[0]).says(PACKETS[1]).says(" 0 faults");
    }
    let mut damaged = std::fs::read(folder.path("a.sr")).unwrap();
    let samples = damaged.windows(9).position(|name| name == b"logic-1-1").unwrap();
    damaged[samples + 60] ^= 1;
    folder
        .write("a.sr", damaged)
        .spwsim("decode a.sr --data 1 --strobe 2")
        .is_refused_with("a.sr: error");
}

#[test]
fn oscilloscopes() {
    let cells =
        |n, d, s| format!("{:.3e},{:.3e}", volts(n, d, 0.0, 3.3), volts(n + 1, s, 1.025, 1.375));
    let timed = rows(|n, d, s| format!("{:.6e},{}", seconds(n) - 1e-6, cells(n, d, s)));
    let wires = "--data CH1 --strobe CH2";
    for header in [
        "Model,MSO54\nHorizontal Units,s\nSample Interval,5e-9\nRecord Length,1600\nProbe Attenuation,1,1\n\nTIME,CH1,CH2",
        "Record Length,Analog:1600\nSource,CH1,CH2\nVertical Scale,CH1:1.0,CH2:0.1\nSecond,Value,Value",
        "in s,CH1 in V,CH2 in V",
        "Time,CH1,CH2\n(s),(V),(V)\n",
        "TIME,CH1,CH2",
    ] {
        decode(format!("{header}\n{timed}"), wires)
            .says("with the threshold at 1.6")
            .says("with the threshold at 1.20");
    }
    decode(format!("x-axis,1,2\nsecond,Volt,Volt\n-1.000E-06,,\n{timed}"), "--data 1 --strobe 2");
    let untimed = rows(|n, d, s| format!("{},", cells(n, d, s)));
    decode(format!("CH1,CH2,Start,Increment,\nVolt,Volt,-1.0e-06,5.0e-09\n{untimed}"), wires);
    let counted = rows(|n, d, s| format!("{n},{},", cells(n, d, s)));
    decode(
        format!("X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.0e-06,5.0e-09\n{counted}"),
        wires,
    );
    decode(format!("TIME,CH1,CH2\n{timed}"), &format!("{wires} --threshold 1200mV"))
        .says("threshold at 1.20 V");
    let folder = Folder::new();
    folder
        .write("a.csv", format!("TIME,CH1,CH2\n{timed}"))
        .spwsim(&format!("decode a.csv {wires} --threshold 2"))
        .says("`CH2` never crosses");

    for (wire, name) in ["d", "s"].into_iter().enumerate() {
        let row = |n, d, s| format!("{:.6e},{:.3}", seconds(n), volts(n, [d, s][wire], 0.0, 2.5));
        let lecroy = "LECROYWR8104,1,Waveform\nSegments,1,SegmentSize,1600\nSegment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2025 10:00:00,0\nTime,Ampl\n";
        folder.write(&format!("lecroy/{name}.csv"), format!("{lecroy}{}", rows(row)));
        let settings = |n| {
            *["Record Length,1.6e+03", "Sample Interval,5e-09", "Source,CH1"].get(n).unwrap_or(&",")
        };
        folder.write(
            &format!("tds/{name}.csv"),
            rows(|n, d, s| format!("{},,{},", settings(n), row(n, d, s))),
        );
    }
    holds_the_capture(folder.spwsim("decode lecroy"));
    holds_the_capture(folder.spwsim("decode tds/s.csv tds/d.csv"));
}

/// Each leg alone is drowned by what both have in common.
#[test]
fn differential_pairs() {
    let legs = |n: usize, level: u64| {
        let common = 1.2 + 0.5 * (n as f64 / 40.0).sin();
        format!(
            "{:.3},{:.3}",
            common + volts(n, level, -0.17, 0.17),
            common + volts(n + 1, level, 0.17, -0.17)
        )
    };
    let table = rows(|n, d, s| format!("{:.6e},{},{}", seconds(n), legs(n, d), legs(n, s)));
    decode(format!("Time (s),din_p,din_n,sin_p,sin_n\n{table}"), "")
        .says("data is `din_p` less `din_n`");
    decode(format!("Time (s),D+,D-,S+,S-\n{table}"), "--data d --strobe s");
    decode(format!("Time (s),CH1,CH2,CH3,CH4\n{table}"), "--data CH1-CH2 --strobe CH3-CH4");
}

#[test]
fn a_row_of_units_and_a_counter_named_like_time() {
    decode(
        format!("Time,data,strobe\nns,-,-\n{}", rows(|n, d, s| format!("{},{d},{s}", 5 * n))),
        "",
    );
    let table =
        format!("Sample,timer,data,strobe\n{}", rows(|n, d, s| format!("{n},{},{d},{s}", n / 64)));
    Folder::new()
        .write("a.csv", &table)
        .spwsim("decode a.csv --time-unit 5ns")
        .is_refused_with("`Sample` or `timer`");
    decode(table, "--time sample --time-unit 5ns");
}

#[test]
fn wireshark_reads_the_packets() {
    let folder = Folder::new();
    folder
        .write("a.csv", include_str!("../data/link-capture.csv"))
        .spwsim("decode a.csv --out a.pcapng")
        .exits(0);
    let mut tshark = Command::new("tshark");
    tshark.args(["-n", "-r", "a.pcapng", "-T", "fields"]).current_dir(folder.path(""));
    for field in ["frame.interface_name", "frame.time_epoch", "data.data", "frame.comment"] {
        tshark.args(["-e", field]);
    }
    let listing = Finished::from(tshark.output().unwrap()).exits(0).stdout;
    assert_eq!(listing, "data\t0.000023180\t018055aa00ff\tEOP\ndata\t0.000024740\tfe13c4\tEEP\n");
}
