//! `spwsim init`.

use crate::common::{Folder, checkout};
use crate::{EXCHANGE, tiny_entity};

/// Copies the files with this extension into a folder with a blank in its name, and lists them.
fn sources(folder: &Folder, homes: &[&str], extension: &str) -> String {
    let files = homes.iter().flat_map(|home| std::fs::read_dir(checkout(home)).unwrap().flatten());
    let mut names: Vec<_> = (files.filter(|file| file.path().extension().unwrap() == extension))
        .map(|file| {
            let name = format!("my rtl/{}", file.file_name().display());
            folder.write(&name, std::fs::read(file.path()).unwrap());
            format!("'{name}' ")
        })
        .collect();
    names.sort();
    names.concat()
}

#[test]
fn the_guesses_for_the_vhdl_codec_need_no_change() {
    let folder = Folder::new();
    let sources = sources(&folder, &["rtl/codec-vhdl"], "vhd");
    folder.write("test bench/keep", "");
    let init = format!("init {sources} --top spwos_stream --out 'test bench/link.yaml'");
    folder.spwsim(&init).exits(0).says("spwsim regress --device 'test bench/link.yaml'");
    let text = folder.read("test bench/link.yaml");
    for line in [
        "- ../my rtl/spwos_pkg.vhd",
        "SYSCLK: 100 MHz",
        "rst: ~RST_N",
        "# rx_fifo_bits: 11",
        "CREDIT_RUN_ERR: errcred",
    ] {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    let mut mapping = text.lines().skip_while(|line| *line != "inputs:");
    assert!(mapping.all(|line| !line.starts_with("  ")
        || line.contains("# GUESS")
        || line.starts_with("  #")));
    folder.run(EXCHANGE, "--device 'test bench/link.yaml'").passes();

    folder.spwsim(&init).is_refused_with("already exists").says("--force");
    folder.spwsim(&format!("{init} --force")).exits(0);
}

#[test]
fn a_verilog_core_gets_its_parameters_includes_and_macros() {
    let folder = Folder::new();
    folder.write("inc/width.vh", "`define BYTE 8\n").write(
        "link.v",
        "`include \"width.vh\"
        module link #(parameter CLOCK_KHZ = 40_000, DEPTH = (2 + 2)) (
          input clk, input aresetn, input enable_link, input di, input si, input test_mode_n,
          input tx_wr, input [`BYTE+`FLAG-1:0] tx_char, output tx_full,
          output [8:0] rx_char, output rx_empty, output do, output so);
        endmodule",
    );
    let finished = folder.spwsim("init link.v --top link -I inc -D FLAG=1").exits(0);
    finished.says("still to write: one of the inputs above must take RX_READ");
    let text = folder.read("device.yaml");
    let lines = [
        "- inc",
        "FLAG=1",
        "CLOCK_KHZ: 40000 ",
        "# DEPTH: (2 + 2)",
        "SYSCLK: 40 MHz",
        "aresetn: RST_N",
        "enable_link: ~LINK_DISABLE",
        "test_mode_n: 1 ",
        "tx_char: TX_DATA",
        "read_latency: 1",
        "DOUT: do ",
    ];
    for line in lines {
        assert!(text.contains(line), "no `{line}` in:\n{text}");
    }
    folder.spwsim("regress --device device.yaml").is_refused_with("does not map RX_READ");
}

#[test]
fn a_generic_without_a_default_gets_a_value() {
    let folder = tiny_entity("", "y <= a;");
    folder.edit(
        "small.vhd",
        "depth : positive := 1",
        "sysfreq : real; depth : integer range 6 to 9",
    );
    folder.spwsim("init small.vhd --top small --out new.yaml").exits(0);
    let text = folder.read("new.yaml");
    assert!(text.contains("sysfreq: 50000000 ") && text.contains("depth: 6 "), "{text}");
}

#[test]
fn nothing_is_written_for_bad_sources() {
    let folder = tiny_entity("", "y <= ;");
    let init = |arguments: &str| folder.spwsim(&format!("init {arguments} --out new.yaml"));
    init("small.vhd --top small").is_refused_with("small.vhd:10");
    init("small.vhd --top smal").is_refused_with("did you mean `small`");
    init("absent.vhd --top small").is_refused_with("absent.vhd: error: cannot read");
    assert!(!folder.path("new.yaml").exists());
}
