//! Fuzzes both halves of the repair: the edits to the VHDL, and the reading of GHDL's netlist.

#[path = "../../../tests/common/fuzz.rs"]
mod fuzzer;

use std::fs;
use std::path::Path;

use fuzzer::{Corpus, files, fuzz, words};
use spwsim_text::Source;

use super::ghdl::Ghdl;
use super::netlist::Netlist;
use super::workspace::{Purpose, WRAPPER_FILE, Workspace};
use super::wrapper::{WRAPPER, Wrapper};
use super::{Design, sensitivity, verilog};
use spwsim_device::Configuration;
use spwsim_device::Standard;

/// The design, with its last entity at the top.
fn design(text: &[u8]) -> Option<(Design, Wrapper)> {
    let source = Source::decode("core.vhd".as_ref(), text).ok()?;
    let verilog = vec![Source::new("other.v".as_ref(), "")];
    let design =
        Design::new(&Configuration::default(), vec![(source, "core".into())], verilog).ok()?;
    let wrapper = Wrapper::new(&design.outline, design.outline.entities.last()?, &[]).ok()?;
    Some((design, wrapper))
}

#[test]
fn fuzz_vhdl_text() {
    let paths = [files("../../tests/own_core/*/*.vhd"), files("../../rtl/codec-vhdl/*.vhd")];
    let words = words(
        "entity architecture package body of is port generic library use work. shared variable \
         signal process begin end if then else case when => generate type subtype record array \
         range integer( real 1.5 := ( ) ; protected",
    );
    let samples = paths.concat().iter().map(|path| fs::read(path).unwrap()).collect();
    let (corpus, folder) = (Corpus { samples, words }, tempfile::tempdir().unwrap());
    fuzz(
        "vhdl",
        40,
        |random| corpus.mutant(random),
        |input| {
            let Some((design, wrapper)) = design(input) else { return false };
            sensitivity::warnings(&design);
            for purpose in [
                Purpose::Simulation { rounded: true },
                Purpose::Synthesis { corrected: true, probed: true },
            ] {
                Workspace::create(folder.path(), &design, wrapper.clone(), purpose, &[]).unwrap();
                let copy = fs::read(folder.path().join("s0_core.vhd")).unwrap();
                let breaks = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
                assert_eq!(
                    breaks(&copy),
                    breaks(design.files[0].source.text().as_bytes()),
                    "a line has moved"
                );
            }
            true
        },
    );
}

fn synthesised(name: &str, folder: &Path) -> (Workspace, Vec<u8>) {
    let text = fs::read(format!("../../tests/own_core/constructs/{name}.vhd")).unwrap();
    let (design, wrapper) = design(&text).unwrap();
    let purpose = Purpose::Synthesis { corrected: true, probed: name == "selections" };
    let workspace = Workspace::create(&folder.join(name), &design, wrapper, purpose, &[]).unwrap();
    let ghdl = Ghdl { workspace: &workspace, standard: Standard::Vhdl93 };
    ghdl.import(&[WRAPPER_FILE]).and_then(|()| ghdl.run("-m", &[WRAPPER])).unwrap();
    let dump = ghdl.run("--synth", &["-de", "--out=dump", WRAPPER]).unwrap();
    verilog::write(&Netlist::parse(&dump).unwrap(), "fuzz", &workspace).unwrap();
    (workspace, dump.into())
}

#[test]
fn fuzz_ghdl_netlists() {
    let folder = tempfile::tempdir().unwrap();
    let (workspaces, samples): (Vec<_>, _) = ["memories", "registers", "selections"]
        .map(|name| synthesised(name, folder.path()))
        .into_iter()
        .unzip();
    let words = words(
        "dff adff mdff memory mem_rd mem_wr_sync posedge extract concat2 pmux mux2 mux4 isignal \
         const_Z const_UB32 memidx addidx dyn_extract dyn_insert strunc assert",
    );
    let corpus = Corpus { samples, words };
    fuzz(
        "netlist",
        60,
        |random| corpus.mutant(random),
        |input| {
            let Ok(netlist) = Netlist::parse(&String::from_utf8_lossy(input)) else { return false };
            netlist.clock_inputs(&netlist.modules[0]);
            verilog::write(&netlist, "fuzz", &workspaces[0]).is_ok()
        },
    );
}
