//! Fuzzes the CSV reader, and the analysis behind it.

#[path = "../../../tests/common/fuzz.rs"]
mod fuzzer;

use clap::Parser;
use fuzzer::{Corpus, fuzz, words};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    decode: super::Decode,
}

#[test]
fn fuzz_csv() {
    let capture = std::fs::read_to_string("tests/data/link-capture.csv").unwrap();
    let mut samples = Vec::new();
    for length in [4, 150] {
        let plain: String = capture.split_inclusive('\n').take(length).collect();
        let columns = plain.lines().map(|row| row.split_once(',').unwrap().1.to_owned() + "\r");
        samples.extend([
            format!("\"A title\"\n# note\n{}", plain.replace(',', ";").replace("0;", "0,5 ns;"))
                .into(),
            format!("; Samplerate: 100 MHz\r{}", columns.collect::<String>()).into(),
            format!("\u{FEFF}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            plain.replace(',', "\t").replace("_ns", " [µs]").into(),
            plain.replace(",1", ",3.3e0").replace(",0", ",-0.02").into(),
            format!("Sample in Buffer,Sample in Window,u/d[1:0],u/s[1:0]\nRadix - UNSIGNED,UNSIGNED,HEX,BINARY\n{}", plain.replace('\n', ",0\n")).into(),
            plain.into(),
        ]);
    }
    let words = words(
        "time t s ns µs Time[s] d s din sin logic true low NaN inf 1e-9 −5 1.234,5 #N/A X Increment Source Volt d_p d_n Data[Hex] Samplerate: 2025-01-01T00:00:00.5Z",
    );
    let (corpus, folder) = (Corpus { samples, words }, tempfile::tempdir().unwrap());
    let [file, out] = ["a.csv", "out"].map(|name| folder.path().join(name).display().to_string());
    fuzz(
        "csv",
        500,
        |random| corpus.mutant(random),
        |input| {
            std::fs::write(&file, input).unwrap();
            let more = ["", "--json", "--time-unit 10ns", "--data 3 --strobe 2"][input.len() % 4];
            let arguments =
                ["decode", &file, "--out", &out].into_iter().chain(more.split_whitespace());
            let refusal = Arguments::parse_from(arguments).decode.execute().err();
            refusal
                .inspect(|refusal| assert!(refusal.0.starts_with(&file), "{}", refusal.0))
                .is_none()
        },
    );
}
