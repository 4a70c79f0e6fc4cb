//! Verilator's generated files, joined into one translation unit that exports a `spwsim_model`.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use super::code::{inside, statements};
use super::scheduler::{self, EVALUATE, LEVELS, Lean, Sensitivity};
use super::verilate::PREFIX;
use super::{Plan, parts, resets, state};
use crate::store::cache::{checksum, read};
use crate::{Direction, Error, Port};

/// The name of the table in the unit, until its key is known.
pub(super) const TABLE: &str = "SPWSIM_TABLE";

/// What `eval_step` does besides evaluating. None of it matters after the first call, in a model
/// with one thread and no waves.
const DISPENSABLE: &[&str] = &[
    "VL_DEBUG_IF",
    "eval_debug_assertions",
    "__Vm_didInit",
    "___eval_static(",
    "___eval_initial(",
    "___eval_settle(",
    "Verilated::mtaskId(0)",
    "Verilated::endOfThreadMTask(",
    "Verilated::endOfEval(",
    "__Vm_deleter.deleteAll()",
];

struct Joiner<'a> {
    folder: &'a Path,
    seen: HashSet<String>,
    includes: BTreeSet<String>,
    body: String,
}

impl Joiner<'_> {
    fn append(&mut self, name: &str) -> Result<(), Error> {
        if !self.seen.insert(name.to_owned()) {
            return Ok(());
        }
        for line in read(&self.folder.join(name))?.lines().map(str::trim) {
            match line.strip_prefix("#include ").map(|rest| rest.split('"').nth(1)) {
                Some(Some(file)) if file.starts_with(PREFIX) => self.append(file)?,
                Some(_) => drop(self.includes.insert(line.to_owned())),
                // The prelude has declared these, outside the unit's namespace.
                None if line.starts_with("class Verilated") && line.ends_with(';') => {}
                None if line.is_empty() || line.starts_with("//") => {}
                None => {
                    self.body += adapt(line).as_deref().unwrap_or(line);
                    // An assignment is found by its `= `, wherever Verilator has broken the line.
                    self.body += if line.ends_with(" =") { " \n" } else { "\n" };
                }
            }
        }
        Ok(())
    }
}

/// Points a line at the prelude's stand-in for a part of Verilator's runtime.
fn adapt(line: &str) -> Option<String> {
    if let Some(condition) = line.strip_prefix("while (") {
        // The scheduler's own loops have a limit already.
        return (!condition.contains("Continue)")).then(|| format!("SPWSIM_WHILE({condition}"));
    }
    if !line.ends_with([';', ',']) || line.contains("\\n") {
        return None;
    }
    if line.contains("std::atomic<uint32_t>") {
        return Some(line.replace("std::atomic<uint32_t>", "spwsim::Counter"));
    }
    let (before, call) = line.split_once("VL_RAND_RESET_")?;
    let salt =
        |target: &str| checksum(target.trim_end_matches([' ', '=', ')', ';']))[..16].to_owned();
    match call.split_once('(')? {
        ("I" | "Q", arguments) => {
            Some(format!("{before}spwsim::initial_value(0x{}, {arguments}", salt(before)))
        }
        ("W", arguments) => {
            Some(format!("{before}spwsim::initial_words(0x{}, {arguments}", salt(arguments)))
        }
        _ => None,
    }
}

/// Whether calling the design's evaluation function is as good as calling `eval_step`.
fn can_skip_eval_step(body: &str) -> bool {
    let opening = format!("void {PREFIX}::eval_step() {{\n");
    let closing = format!("\nbool {PREFIX}::eventsPending");
    let function = body.split_once(&opening).and_then(|(_, rest)| rest.split_once(&closing));
    let call = format!("{PREFIX}___024root___eval(&(vlSymsp->TOP));");
    function.is_some_and(|(function, _)| {
        let needed = |line: &&str| {
            *line != "}"
                && !line.starts_with('#')
                && !DISPENSABLE.iter().any(|part| line.contains(part))
        };
        // Objects of classes are freed by the deleter.
        function.lines().filter(needed).eq([call.as_str()]) && !body.contains("VL_NEW")
    })
}

/// Whether `eval_step` only has Verilator's library call each region, as in 5.052.
fn is_scheduled_by_the_library(body: &str) -> bool {
    let items = statements(body);
    let needed = |name: &str| {
        let head = format!("void {PREFIX}::{name}() {{");
        let mut needed = inside(items.iter().find(|item| item.starts_with(&head))?);
        needed.retain(|statement| !DISPENSABLE.iter().any(|part| statement.contains(part)));
        Some(needed)
    };
    ["evalBegin", "evalEnd"].iter().all(|name| needed(name).is_some_and(|rest| rest.is_empty()))
        && needed("eval_step") == Some(vec!["m_evalLoop.eval();"])
        && !body.contains("VL_NEW")
}

/// Keeps the assertions in `initial` blocks on. They run once, while the others are off for reset.
fn keep_initial_assertions(body: String) -> String {
    let is_initial =
        |item: &&str| item.lines().next().is_some_and(|it| it.contains("eval_initial"));
    let functions = statements(&body).into_iter().filter(is_initial);
    let context = "vlSymsp->_vm_contextp__->";
    let functions = functions.filter(|function| function.contains(&format!("{context}assert")));
    functions.fold(body.clone(), |body, function| {
        // Later versions ask about each kind of assertion.
        let tests = ["assertOnGet(", "assertCtlGet(", "assertOn("].iter();
        let always = tests.fold(function.to_owned(), |text, test| {
            text.replace(&format!("{context}{test}"), "[](auto...) { return true; }(")
        });
        body.replacen(function, &always, 1)
    })
}

/// Speeds up Verilator 5.006's scheduler where it must stay. Other code is left as it is.
fn tighten_scheduler(body: String) -> String {
    if !body.contains("Triggered.at(0U) = ") {
        return body;
    }
    let body = body.replace("VlTriggerVec<", "spwsim::Triggers<");
    // The scheduler looks for more clock edges after the active region, even if that is empty.
    let active = format!("{PREFIX}___024root___eval_act(");
    let definition = format!("void {active}{PREFIX}___024root* vlSelf) {{\n");
    let preamble = |line: &str| {
        ["Prevent unused", "vlSymsp VL_ATTR_UNUSED", "VL_DEBUG_IF"]
            .iter()
            .any(|part| line.contains(part))
    };
    let first = body
        .split_once(&definition)
        .and_then(|(_, rest)| rest.lines().find(|line| !preamble(line)));
    if first == Some("}") {
        body.replace(&format!("\n{active}vlSelf);\n"), "\nbreak;\n")
    } else {
        body
    }
}

pub(super) fn join(folder: &Path, plan: &Plan, may_be_lean: bool) -> Result<String, Error> {
    let pins = &plan.wrapper.pins;
    let clocks: Vec<_> = plan.wrapper.interface.clocks.iter().map(String::as_str).collect();
    let files = fs::read_dir(folder).map_err(Error::cache(folder))?.flatten();
    let names: BTreeSet<_> = files.filter_map(|file| file.file_name().into_string().ok()).collect();
    let mut joiner =
        Joiner { folder, seen: HashSet::new(), includes: BTreeSet::new(), body: String::new() };
    for name in names.iter().filter(|name| name.ends_with(".cpp")) {
        joiner.append(name)?;
    }
    let Joiner { mut includes, body, .. } = joiner;
    let is_for_upsets = state::is_for_upsets(&body);
    let body = if is_for_upsets { state::prepare(&body, &mut includes) } else { body };
    let body = resets::with_settle(keep_initial_assertions(body));
    let is_input =
        |name: &str| pins.iter().any(|pin| pin.name == name && pin.direction == Direction::Input);
    let body =
        if plan.design.has_vhdl_top() { body } else { resets::start(&body, &clocks, is_input) };
    let direct = may_be_lean && can_skip_eval_step(&body);
    let lean = (direct || may_be_lean && is_scheduled_by_the_library(&body))
        .then(|| scheduler::lean(&body, pins, &clocks))
        .flatten();
    let is_lean = lean.is_some();
    let (body, sensitivity, eval, levels) = match lean {
        Some(Lean { body, sensitivity }) => {
            (body, sensitivity, format!("{EVALUATE}(root, all)"), format!("root->{LEVELS}"))
        }
        None => {
            let eval = if direct {
                format!("{PREFIX}___024root___eval(root)")
            } else {
                "design->eval()".into()
            };
            (
                if may_be_lean { tighten_scheduler(body) } else { body },
                vec![Sensitivity::Everything; pins.len()],
                eval,
                "nullptr".into(),
            )
        }
    };

    let mut text = includes.iter().fold(String::new(), |text, include| text + include + "\n");
    // An unnamed namespace lets the compiler inline freely, and lets models share a program. Code
    // that adds to Verilator's templates and overloads cannot go in one.
    let is_plain =
        !["template", "VL_TO_STRING", "extern \"C\""].iter().any(|word| body.contains(word));
    let divided = (is_plain && !is_for_upsets).then(|| parts::divided(&body)).flatten();
    let private = is_plain && divided.is_none();
    let body = divided.as_ref().unwrap_or(&body);
    let _ = writeln!(text, "{}{body}", if private { "namespace {\n" } else { "" });
    text += if is_for_upsets { "void* state_table();\n" } else { "" };
    let _ = writeln!(text, "struct Generated {{\nusing Design = {PREFIX};");
    let _ = writeln!(text, "static constexpr bool LEAN = {is_lean};");
    let root = format!("{PREFIX}___024root* root");
    let _ = writeln!(text, "static void eval(Design* design, {root}, bool all) {{ {eval}; }}");
    let _ = writeln!(text, "static uint64_t* levels({root}) {{ return {levels}; }}");
    text += "static void* port(Design* design, uint32_t index) {\nswitch (index) {\n";
    for (index, pin) in pins.iter().enumerate() {
        let _ = writeln!(text, "case {index}: return &design->{};", pin.name);
    }
    if is_for_upsets {
        let _ = writeln!(text, "case {}: return state_table();", pins.len());
    }
    text += "default: return nullptr;\n}\n}\n};\n";
    text.extend(is_for_upsets.then(|| state::table(body, pins)));
    text += "constexpr spwsim_port PORTS[] = {\n";
    for (Port { name, width, .. }, sensitivity) in pins.iter().zip(sensitivity) {
        let sensitivity = match sensitivity {
            Sensitivity::Everything => "true, true, 0".to_owned(),
            Sensitivity::Rises(bit) => format!("false, true, 1ULL << {bit}"),
            Sensitivity::Nothing => "false, false, 0".to_owned(),
        };
        let _ = writeln!(text, "{{\"{name}\", {width}, {sensitivity}}},");
    }
    text += if is_for_upsets { "{\"state\", 0},\n" } else { "" };
    let _ = writeln!(text, "{{}}}};{}", if private { "\n}" } else { "" });
    let _ = writeln!(
        text,
        "extern \"C\" __attribute__((visibility(\"default\"))) const spwsim_model {TABLE} ="
    );
    text += "spwsim::Instance<Generated>::table(PORTS);\n";
    Ok(text + if divided.is_some() { "#endif\n" } else { "" })
}
