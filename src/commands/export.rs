//! `spwsim export`.

use std::fs;
use std::path::{Path, PathBuf};

use spwsim_model::Device;

use crate::{Refusal, Verdict, console, shipped};

/// Copy out the shipped RTL, scripts, timing constraints and CI templates, with a FuseSoC core file
#[derive(clap::Args)]
pub(crate) struct Export {
    /// The folder to write into. A file that is already there with other contents is left alone
    #[arg(value_name = "DIR", required_unless_present = "out")]
    folder: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "folder")]
    out: Option<PathBuf>,
}

impl Export {
    pub fn execute(self) -> Result<Verdict, Refusal> {
        let folder = self.folder.or(self.out).unwrap_or_default();
        let mut files = shipped::files();
        let core = core_file(&files)?;
        files.push(("spwsim.core".into(), core.as_bytes()));
        files.push(("LICENSE-MIT".into(), include_bytes!("../../LICENSE-MIT")));
        files.push(("LICENSE-APACHE".into(), include_bytes!("../../LICENSE-APACHE")));
        let differs = |(path, contents): &&(PathBuf, &[u8])| {
            fs::read(folder.join(path)).is_ok_and(|there| there != *contents)
        };
        if let Some((path, _)) = files.iter().find(differs) {
            let message =
                format!("{} is already there, with other contents", folder.join(path).display());
            return Err(Refusal::new(message, "export into another folder, and compare the two"));
        }
        shipped::unpack(&files, &folder).map_err(|cause| {
            Refusal::new(
                format_args!("cannot write into {}: {cause}", folder.display()),
                "give a writable folder",
            )
        })?;
        console::print(format_args!("{} files are in {}", files.len(), folder.display()));
        Ok(Verdict::Success)
    }
}

/// A FuseSoC core with a file set and a target for each shipped device, from its device file.
fn core_file(files: &[(PathBuf, &[u8])]) -> Result<String, Refusal> {
    let tree = tempfile::tempdir()?;
    shipped::unpack(files, tree.path())?;
    let root = tree.path().canonicalize()?;
    let (mut filesets, mut targets) = (String::new(), String::new());
    for (name, path) in shipped::DEVICES {
        let device = Device::load(&root.join(path))?;
        let (configuration, name) = (&device.configurations[0], name.replace('-', "_"));
        let mut sources = Vec::new();
        for source in &configuration.sources {
            sources.push(source.canonicalize()?.strip_prefix(&root)?.to_owned());
        }
        // VHDL is analysed in order, and a package comes before what uses it.
        sources.sort_by_key(|source| !source.to_string_lossy().contains("_pkg"));
        let beside = |path: &Path| sources.iter().any(|source| source.parent() == path.parent());
        let constraints = files
            .iter()
            .map(|(path, _)| path)
            .filter(|path| file_type(path) == "SDC" && beside(path));
        filesets += &format!("  {name}:\n    files:\n");
        for path in sources.iter().chain(constraints) {
            filesets +=
                &format!("      - {}: {{file_type: {}}}\n", path.display(), file_type(path));
        }
        let target = format!("{{filesets: [{name}], toplevel: {}}}", configuration.top);
        if targets.is_empty() {
            targets += &format!("  default: {target}\n");
        }
        targets += &format!("  {name}: {target}\n");
    }
    let version = env!("CARGO_PKG_VERSION");
    Ok(format!(
        "CAPI=2:\nname: spwsim:rtl:spacewire:{version}\ndescription: SpaceWire codecs, RMAP target, router and host interfaces\n\n\
         filesets:\n{filesets}\ntargets:\n{targets}"
    ))
}

fn file_type(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("sdc") => "SDC",
        Some("vhd") => "vhdlSource",
        _ => "systemVerilogSource",
    }
}
