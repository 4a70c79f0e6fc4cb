//! Copies out the shipped files, with a FuseSoC core file.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use spwsim_model::Device;

use crate::catalogue::shipped;
use crate::error::Error;

/// What a SystemVerilog target does unless FuseSoC is given another tool.
const LINT: &str = "default_tool: verilator, tools: {verilator: {mode: lint-only}}";

/// Says how many files are in `folder`. One that is already there with other contents is an error.
pub fn export(folder: &Path) -> Result<usize, Error> {
    let mut files = shipped::files();
    let core = core_file(&files)?;
    files.push(("spwsim.core".into(), core.as_bytes()));
    files.push(("LICENSE-MIT".into(), include_bytes!("../../../LICENSE-MIT")));
    files.push(("LICENSE-APACHE".into(), include_bytes!("../../../LICENSE-APACHE")));
    let differs = |(path, contents): &&(PathBuf, &[u8])| {
        fs::read(folder.join(path)).is_ok_and(|there| there != *contents)
    };
    if let Some((path, _)) = files.iter().find(differs) {
        let message =
            format!("{} is already there, with other contents", folder.join(path).display());
        return Err(Error::new(message, "export into another folder, and compare the two"));
    }
    shipped::unpack(&files, folder).map_err(|cause| {
        Error::new(
            format_args!("cannot write into {}: {cause}", folder.display()),
            "give a writable folder",
        )
    })?;
    for (path, _) in files.iter().filter(|(_, contents)| contents.starts_with(b"#!")) {
        // Some file systems have no such modes.
        _ = fs::set_permissions(folder.join(path), fs::Permissions::from_mode(0o755));
    }
    Ok(files.len())
}

/// A FuseSoC core with a file set and a target for each shipped device, from its device file.
/// A core that depends on it gets the default target: every device in one language.
fn core_file(files: &[(PathBuf, &[u8])]) -> Result<String, Error> {
    let tree = tempfile::tempdir()?;
    shipped::unpack(files, tree.path())?;
    let root = tree.path().canonicalize()?;
    let (mut filesets, mut targets, mut library) = (String::new(), String::new(), Vec::new());
    for (name, path) in shipped::DEVICES {
        let device = Device::load(&root.join(path))?;
        let (configuration, name) = (&device.configurations[0], name.replace('-', "_"));
        let mut sources = Vec::new();
        for source in &configuration.sources {
            let path = source.canonicalize()?;
            let path = path.strip_prefix(&root).unwrap_or(&path).to_owned();
            sources.push((path, fs::read_to_string(source)?));
        }
        let mut paths = in_order_of_use(sources);
        let constraints = (files.iter().map(|(path, _)| path.clone()))
            .filter(|path| file_type(path) == "SDC")
            .filter(|path| paths.iter().any(|source| source.parent() == path.parent()));
        paths.extend(Vec::from_iter(constraints));
        filesets += &fileset(&name, &paths);
        let tool = if configuration.has_vhdl() { "default_tool: ghdl" } else { LINT };
        let top = &configuration.top;
        targets += &format!("  {name}: {{filesets: [{name}], toplevel: {top}, {tool}}}\n");
        paths.retain(|path| file_type(path) != "vhdlSource" && !library.contains(path));
        library.extend(paths);
    }
    let (version, library) = (env!("CARGO_PKG_VERSION"), fileset("systemverilog", &library));
    Ok(format!(
        r#"CAPI=2:
name: spwsim:rtl:spacewire:{version}
description: SpaceWire codecs, RMAP target, router and host interfaces

filesets:
{filesets}{library}
targets:
  default:
    filesets: ["!spwsim_vhdl? (systemverilog)", "spwsim_vhdl? (codec_vhdl)"]
    toplevel: ["!spwsim_vhdl? (spw_codec)", "spwsim_vhdl? (spwos_stream)"]
    default_tool: verilator
    tools: {{verilator: {{mode: lint-only}}}}
{targets}"#
    ))
}

/// Puts each package or VHDL entity before the files that name it, as most tools require.
fn in_order_of_use(mut sources: Vec<(PathBuf, String)>) -> Vec<PathBuf> {
    let names = |text: &str, path: &Path| {
        let unit = path.file_stem().unwrap_or_default().display();
        text.contains(&format!("work.{unit}")) || text.contains(&format!("{unit}::"))
    };
    let mut ordered = Vec::new();
    while !sources.is_empty() {
        let is_ready = |(own, text): &(PathBuf, String)| {
            !sources.iter().any(|(path, _)| path != own && names(text, path))
        };
        ordered.push(sources.remove(sources.iter().position(is_ready).unwrap_or(0)).0);
    }
    ordered
}

fn fileset(name: &str, paths: &[PathBuf]) -> String {
    let line = |path: &PathBuf| {
        format!("      - {}: {{file_type: {}}}\n", path.display(), file_type(path))
    };
    format!("  {name}:\n    files:\n{}", paths.iter().map(line).collect::<String>())
}

fn file_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("sdc") => "SDC",
        Some("sv") => "systemVerilogSource",
        Some("vhd") => "vhdlSource",
        Some("vlt") => "vlt",
        _ => "user",
    }
}
