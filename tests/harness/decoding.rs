//! `spwsim decode`.

use crate::LINK_UP;
use crate::common::Folder;

const CAPTURE: &str = include_str!("../data/link-capture.csv");

fn rows(write: impl Fn(u64, &str, &str) -> String) -> String {
    let row = |line: &str| {
        let fields: Vec<_> = line.split(',').collect();
        write(fields[0].parse().unwrap(), fields[1], fields[2])
    };
    CAPTURE.lines().skip(1).map(row).collect()
}

#[test]
fn the_third_party_capture_decodes_to_its_listing() {
    let folder = Folder::new();
    let text = folder.write("a.csv", CAPTURE).spwsim("decode a.csv --characters").exits(0).stdout;
    let events: Vec<_> =
        text.lines().filter_map(|line| Some(line.split_once(" ns  ")?.1)).collect();
    let listed: Vec<_> =
        events.iter().copied().filter(|event| !event.starts_with("rate")).collect();
    let packets = ["time-code 2B", "packet 01 80 55 AA 00 FF EOP", "packet FE 13 C4 EEP"];
    assert_eq!(
        listed[..13],
        [&["the transmitter starts", "NULL*2"][..], &["FCT"; 7], &["NULL*7"], &packets].concat()
    );
    assert!(
        events.contains(&"rate 10.0 Mb/s")
            && events.contains(&"rate 50.0 Mb/s")
            && !text.contains("error")
    );

    folder.spwsim("decode a.csv --out a.json").exits(0);
    let json = folder.json("a.json");
    let packet =
        json["events"].as_array().unwrap().iter().rfind(|event| event["kind"] == "packet").unwrap();
    assert_eq!(
        (packet["bytes"].to_string(), packet["end"].as_str()),
        ("[254,19,196]".into(), Some("EEP"))
    );
    folder.spwsim("decode a.csv --out a.html").exits(0);
    assert!(crate::explaining::rendered(&folder, "a.html").contains("data-shown="));
}

#[test]
fn captures_as_people_save_them_read_alike() {
    let folder = Folder::new();
    let clean = folder.write("a.csv", CAPTURE).spwsim("decode a.csv").exits(0).stdout;
    let utf16 = |text: String| {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    };
    let seconds = |time: u64| format!("{:.9}", time as f64 / 1e9);
    for (bytes, flags) in [
        (
            format!(
                "Time [s],Channel 0,Channel 1\r\n{}",
                rows(|t, d, s| format!("{},{s},{d}\r\n", seconds(t)))
            )
            .into_bytes(),
            "--data 'Channel 1' --strobe 'channel 0'",
        ),
        (
            utf16(format!(
                "Bench log\n\nZeit (µs)\tDATA\tSTROBE\n{}### 1 of 1\n#99\t1\t1\n",
                rows(|t, d, s| format!("{}\t{d}\t{s}\n", t as f64 / 1e3))
            )),
            "",
        ),
        (
            format!(
                "\u{FEFF}sep=;\n\"Time (s)\";\"spw_do\";\"spw_so\"\n{};;\n",
                rows(|t, d, s| format!("{};{d};{s}\n", seconds(t).replace('.', ",")))
            )
            .into_bytes(),
            "",
        ),
        (
            format!("t,D,S\r{}", rows(|t, d, s| format!("{t} ns, {}, {}\r", d == "1", s == "1")))
                .into_bytes(),
            "",
        ),
        (
            rows(|t, d, s| format!("{t} {d} {s}\n")).into_bytes(),
            "--data 2 --strobe 3 --time-unit ns",
        ),
    ] {
        assert_eq!(
            folder.write("b.csv", bytes).spwsim(&format!("decode b.csv {flags}")).exits(0).stdout,
            clean,
            "{flags}"
        );
    }
}

#[test]
fn our_own_waves_decode_in_both_directions() {
    let folder = Folder::new();
    let script = format!(
        "{LINK_UP}UUT_DATA_CTRL SEND 1us 01 80 55 EOP\nTB_SPWR_DATA_CTRL SEND 1us FE 01 4C 00 FE 00 01 00 00 00 01 00 00 00 04 D3 EOP\nTB WAIT 30us\nTB_SPWR_CTRL INJECT BAD NULL NULL\nTB WAIT 5us"
    );
    for file in ["a.vcd", "a.fst"] {
        folder.run(&script, &format!("--waves {file}")).passes();
        let decoded =
            folder.spwsim(&format!("decode {file}")).exits(0).says("DOUT   packet 01 80 55 EOP");
        decoded
            .says("RMAP read command, transaction 0001")
            .says("DIN    error: parity error")
            .says("DOUT   error: disconnect");
        folder
            .spwsim(&format!("decode {file} --data dout --strobe SOUT"))
            .says("ns  packet 01 80 55 EOP");
    }
}

#[test]
fn a_bad_capture_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    for (contents, complaint) in [
        (&b"time_ns,data,strobe\n0,0,0\n5,1,q\n"[..], "a:3: error: `q` in the column strobe is not 0 or 1"),
        (b"time_ns,data,strobe\n0,0,0\n5,1,0\n6,1,1\n7,2,1\n", "a:5: error: `2` in `data` is not 0 or 1"),
        (b"time_ns,time_us,data,strobe\n0,0,0,0\n", "choose one with --time"),
        (b"time_ns,data,strobe,strb\n0,0,0,0\n", "there are data, strobe, strb"),
        (b"time_ns,d,s,d\n0,0,0,0\n", "--data and --strobe"),
        (b"time_ns,d,s\n0,3.3,3.3\n1,3.3,3.3\n", "give --threshold"),
        (format!("time_ns,d,s\n{}", "0,0,1\n0,1,1\n".repeat(9)).as_bytes(), "stands still"),
        (b"PK\x03\x04", "a: error: cannot read this file"),
        (b"<SALEAE>\x07\0\0\0\0\0\0\0", "version 7"),
        (b"time_ns,data,strobe\n9,0,0\n5,1,0\n", "a:3: error: `5` in the column time_ns is earlier"),
        (b"time_ns;data;strobe\n0;0;0\n19,420;1;0\n", "decimal comma or a thousands separator"),
        (b"time_ns;data;strobe\n0;0;0\n19.420;1;0\n", "decimal point or a thousands separator"),
        (b"time_ns,data,strobe\n0,0,0\n#REF!,1,0\n9,1,1\n", "a:3: error: `#REF!` in the column time_ns"),
        (b"time_ns,data,strobe\n#N/A,0,0\n5,1,0\n", "a:2: error: `#N/A` in the column time_ns"),
        (b"time,data,strobe\n0,0,0\n", "--time-unit"),
        (b"time_ns,a,b,c\n0,0,0,0\n", "--data and --strobe"),
        (b"", "no CSV row"),
        (b"\x7FELF\0\0\0", "not a VCD, FST or CSV"),
        (b"\0\0\0\0\0\0\0\x01\x49", "a: error"),
        (b"$timescale 1ns $end $var wire 1 ! d $end $var wire 1 # s $end $enddefinitions $end #0 q!", "a: error"),
    ] {
        folder.write("a", contents).spwsim("decode a --out out.txt").is_refused_with(complaint);
        assert!(!folder.path("out.txt").exists());
    }
}
