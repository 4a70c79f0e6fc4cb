//! Fuzzes scripts: their text as far as the check, and their commands through simulation.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;
use spwsim_bench::{Options, Target, Vocabulary, simulate};
use spwsim_model::{BuildOptions, Builder, Device, Model};
use spwsim_script::{ComponentSyntax, Program, Source, statements};

use crate::fuzz::{Corpus, files, fuzz, words};

fn build(device: &str) -> (Model, Arc<Target>) {
    let device = Device::load(Path::new(device)).unwrap();
    let configuration = device.configuration(device.default_configuration).unwrap();
    let (builder, options) = (Builder::new().unwrap(), BuildOptions::default());
    Target::build(&builder, configuration, &options, Vocabulary::built_in()).unwrap()
}

fn lines_of(patterns: &[&str]) -> Vec<String> {
    let paths = patterns.iter().flat_map(|pattern| files(pattern));
    let text: String = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    text.lines().filter(|line| !reaches_files(line)).map(String::from).collect()
}

/// Such a line could be made to read or write anywhere.
fn reaches_files(text: &str) -> bool {
    let text = text.to_ascii_uppercase();
    ["INCLUDE", "FILE", "PCAP", "TRANSACTION_LOG"].iter().any(|word| text.contains(word))
}

fn vocabulary() -> Vec<String> {
    let reference = fs::read_to_string("docs/reference/commands.md").unwrap();
    let names = reference.split(|c: char| !c.is_ascii_uppercase() && c != '_');
    let mut all =
        words("ps ns us ms s Hz MHz Mb/s ON OFF XX & $a (a) [ALL] [2] \"\" NOW AND << ITEM(a,0)");
    all.extend(names.chain(statements().map(|statement| statement.0)).map(String::from));
    all.retain(|word| word != "_" && !word.is_empty() && !reaches_files(word));
    all.sort();
    all.dedup();
    all
}

/// The program, if it is fit to run. Otherwise each error must have a line.
fn checked(input: &[u8], target: &Target, time_limit: u64) -> Option<Program> {
    let source = Source::decode("fuzz.cmd".as_ref(), input).ok()?;
    (!reaches_files(source.text())).then_some(())?;
    let program = Program::parse(source.path(), source.text(), Vocabulary::built_in().syntax());
    match target.check(&program, time_limit) {
        Ok(units) => units.iter().all(|unit| unit.runs).then_some(program),
        Err(errors) => {
            assert!(errors.iter().all(|error| error.place.line > 0), "{errors}");
            assert!(!errors.to_string().is_empty());
            None
        }
    }
}

#[test]
fn fuzz_script_text() {
    let lines = lines_of(&["cmd-scripts/*/*.cmd", "cmd-scripts/*/lib/*", "tests/buses/scripts/*"]);
    let samples = [2, 5, 20].iter().flat_map(|&length| lines.chunks(length));
    let samples = samples.map(|lines| lines.join("\n").into()).collect();
    let (corpus, (_, target)) =
        (Corpus { samples, words: vocabulary() }, build("rtl/codec/device.yaml"));
    fuzz(
        "script",
        1_000,
        |random| corpus.mutant(random),
        |input| checked(input, &target, Options::TIME_LIMIT).is_some(),
    );
}

const HEX: &str =
    "0 0 1 1 2 4 7 10 50 80 FE FF 100 101 FFFF FFFFFFFF FFFFFFFFFF FFFFFFFFFFFFFFFF EOP XX";
const COUNTS: &str = "0 1 1 1 2 2 3 4 8 31 64 99 100 300 4294967295 18446744073709551615";
const TIMES: &str = "0 1ps 10ps 3ns 10ns 100ns 1us 1us 20us 20us 1000000s 1Hz 10MHz";

/// Writes an argument as its usage, such as `[KEY <key:h>]` or `ON|OFF`, says that it could be.
fn argument(usage: &str, names: &[String], random: &mut Rng) -> String {
    let mut text = String::new();
    for word in usage.trim_matches(['[', ']']).split(' ') {
        for _ in 0..if word.ends_with('…') { random.u8(1..6) } else { 1 } {
            let choices: Vec<_> = match word.trim_end_matches('…') {
                word if word.ends_with(":h>") => HEX.split(' ').collect(),
                word if word.ends_with(":n>") => COUNTS.split(' ').collect(),
                word if !word.starts_with('<') => word.split('|').collect(),
                _ => match random.u8(..6) {
                    0 => vec!["a", "b", "1-0", "true", "RANDOM"],
                    1 => COUNTS.split(' ').collect(),
                    2 | 3 => TIMES.split(' ').collect(),
                    _ => names.iter().map(String::as_str).collect(),
                },
            };
            text += &format!(" {}", random.choice(choices).unwrap());
        }
    }
    text
}

/// Runs scripts of commands that each pass the check. Whatever they do, they must end in a verdict.
fn commands(name: &str, device: &str, start: &str, components: &str) {
    let ((model, target), mut options) = (build(device), Options::default());
    options.time_limit = 100_000_000;
    let (vocabulary, interface) = (Vocabulary::built_in(), target.interface());
    let is_wanted =
        |one: &&ComponentSyntax| components.split(' ').any(|start| one.names[0].starts_with(start));
    let components: Vec<_> = vocabulary.syntax().iter().filter(is_wanted).collect();
    let ports = interface.ports().iter().chain(interface.signals()).map(|port| port.name.clone());
    let pages = lines_of(&["docs/reference/buses.md", "docs/reference/verification.md"]).concat();
    let is_setting = |word: &&str| {
        word.contains('_') && !word.contains([' ', '…']) && !word.contains(char::is_uppercase)
    };
    let names: Vec<_> =
        pages.split('`').filter(is_setting).map(String::from).chain(ports).collect();

    let line = |component: &ComponentSyntax, random: &mut Rng| {
        let commands: Vec<_> = component.all_commands().collect();
        let own = random.choice(&component.commands).filter(|_| random.u8(..3) > 0);
        let command = own.unwrap_or(commands[random.usize(..commands.len())]);
        let attempt = |_| {
            let mut text = format!(
                "{}{}",
                component.names[0],
                ["", "", "", "[ALL]", "[2]"][random.usize(..5)]
            );
            text.extend(
                own.and(component.subject)
                    .map(|subject| argument(&subject.to_string(), &names, random)),
            );
            text += &format!(" {}", command.names[0]);
            for usage in command.parameters.iter().map(ToString::to_string) {
                if !usage.starts_with('[') || random.usize(..command.parameters.len() + 1) < 2 {
                    text += &argument(&usage, &names, random);
                }
            }
            text + if command.background && random.bool() { " &\n" } else { "\n" }
        };
        (0..30)
            .map(attempt)
            .find(|text| checked(text.as_bytes(), &target, options.time_limit).is_some())
    };
    let script = |random: &mut Rng| {
        let few = [(); 3].map(|()| *random.choice(&components).unwrap());
        let lines = (0..random.u8(1..16)).filter_map(|_| line(few[random.usize(..3)], random));
        format!("{start}{}", lines.collect::<String>()).into()
    };
    fuzz(name, 60, script, |input| {
        let Some(program) = checked(input, &target, options.time_limit) else { return false };
        let run = simulate(&model, &target, &Arc::new(program), 0, &options).unwrap();
        assert!(!run.cases.is_empty());
        run.cases.iter().all(|case| case.faults.is_empty())
    });
}

/// Keeps a run going after an alert.
const GO_ON: &str = "TB SET_ALERT_STOP_LIMIT TB_ERROR 0\nTB SET_ALERT_STOP_LIMIT FAILURE 0\n\
                     TB SET_ALERT_STOP_LIMIT TB_FAILURE 0\nALL START_MONITOR\n";
const LINK: &str = "UUT_CTRL LINK_START ON\nTB_SPWR_CTRL LINKSTART ON\nTB WAIT 25 us\n";

#[test]
fn fuzz_bus_commands() {
    let components = "SBI AXI AVALON UART I2C GMII RGMII UUT_PORT SCOREBOARD ALL";
    commands("buses", "tests/buses/examples.yaml", GO_ON, components);
}

#[test]
fn fuzz_link_commands() {
    commands("link", "rtl/codec/device.yaml", &format!("{GO_ON}{LINK}"), "TB UUT ALL");
}

#[test]
fn fuzz_rmap_commands() {
    let components = "TB_RMAP TB_MEMORY TB_SPWR_DATA";
    commands("rmap", "rtl/rmap/device.yaml", &format!("{GO_ON}{LINK}"), components);
}
