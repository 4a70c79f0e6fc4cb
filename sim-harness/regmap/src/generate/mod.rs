//! A model to the text of every output.

mod engine;
mod script;
mod text;
mod view;

use std::path::{Path, PathBuf};
use std::str::FromStr;

use minijinja::{Value, context};
use spwsim_text::Diagnostics;

use crate::model::{Module, lookup};
use crate::outputs::{MARK, Outputs, Owner};
use crate::settings::{Folder, Template};
use engine::Engine;
use view::ModuleView;

/// The language of the generated hardware.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// SystemVerilog.
    #[default]
    SystemVerilog,
    /// VHDL-93, which is also VHDL-2008.
    Vhdl,
}

impl FromStr for Language {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        lookup(
            &[
                ("sv", Self::SystemVerilog),
                ("systemverilog", Self::SystemVerilog),
                ("vhdl", Self::Vhdl),
            ],
            text,
        )
        .ok_or_else(|| "the languages are sv and vhdl".to_owned())
    }
}

/// What to generate, and where. The default is every output but the starting points.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// Puts every output under this folder, instead of where the model says.
    pub out: Option<PathBuf>,
    /// The language of the hardware.
    pub language: Language,
    /// Adds a top level, an empty core, and scripts that compile and simulate.
    pub initial: bool,
    /// Leaves out the register blocks and their packages.
    pub no_rtl: bool,
    /// Leaves out the benches, their scripts and their device files.
    pub no_testbench: bool,
    /// Leaves out the C headers, the Rust constants and the SystemRDL.
    pub no_software: bool,
    /// Leaves out the documents.
    pub no_documents: bool,
}

struct Generator<'a> {
    module: &'a Module,
    options: &'a GenerateOptions,
    engine: Engine,
    view: ModuleView,
    /// The view, converted once for the templates.
    value: Value,
    /// The module's name in lower case, which starts each file's name.
    stem: String,
    outputs: Outputs,
}

impl Module {
    /// Makes the text of every output. Only a user's document template can fail.
    pub fn generate(&self, options: &GenerateOptions) -> Result<Outputs, Diagnostics> {
        let view = ModuleView::new(self);
        let (value, stem) = (Value::from_serialize(&view), self.name.to_lowercase());
        let mut generator = Generator {
            module: self,
            options,
            engine: Engine::new(),
            view,
            value,
            stem,
            outputs: Outputs::default(),
        };
        if !options.no_rtl {
            generator.rtl();
        }
        if !options.no_testbench {
            (0..self.interfaces.len()).for_each(|index| generator.testbench(index));
        }
        if options.initial {
            generator.starting_points();
        }
        if !options.no_software {
            generator.software();
        }
        if !options.no_documents {
            generator.documents()?;
        }
        Ok(generator.outputs)
    }
}

impl Generator<'_> {
    fn path(&self, folder: &Folder, name: &str) -> PathBuf {
        folder.resolve(self.options.out.as_deref()).join(name)
    }

    fn hdl_path(&self, folder: &Folder, unit: &str) -> PathBuf {
        let extension = if self.options.language == Language::Vhdl { "vhd" } else { "sv" };
        self.path(folder, &format!("{unit}.{extension}"))
    }

    /// The template context for one interface. The whole module is in it too.
    fn context(&self, interface: usize) -> Value {
        let view =
            self.value.get_attr("interfaces").and_then(|list| list.get_item_by_index(interface));
        context! { module => self.value, i => view.unwrap_or_default(), synchronous => self.module.settings.synchronous_reset }
    }

    /// The comment lines that open a file: the mark of its owner, then the user's header.
    fn banner(&self, (open, close): (&str, &str), header: Option<&str>, owner: Owner) -> String {
        let model =
            self.module.settings.model_file.file_name().unwrap_or_default().to_string_lossy();
        let model = text::comment(&model).replace(['<', '>'], "_").replace("--", "-");
        let first = match owner {
            Owner::User => {
                format!("A starting point made from {model}. This file is yours to edit.")
            }
            _ => format!("{MARK} from {model}. Do not edit."),
        };
        let header =
            header.into_iter().flat_map(str::lines).map(|line| text::comment(&format!("| {line}")));
        std::iter::once(first)
            .chain(header)
            .map(|line| format!("{open} {line}{close}\n"))
            .collect::<String>()
            + "\n"
    }

    fn hdl(&mut self, path: PathBuf, template: &str, context: &Value, owner: Owner) {
        let settings = &self.module.settings;
        let is_vhdl = self.options.language == Language::Vhdl;
        let (family, comment) = if is_vhdl { ("vhdl", "--") } else { ("sv", "//") };
        let body = self.engine.built_in(&format!("{family}/{template}"), context);
        let text = self.banner((comment, ""), settings.hdl_header.as_deref(), owner)
            + &text::reindent(&body, 2, settings.hdl_indentation);
        self.outputs.add(path, if is_vhdl { text::ascii(&text) } else { text }, owner);
    }

    /// The files of one register block, in the order of compilation.
    fn block_files(&self, interface: usize) -> [PathBuf; 3] {
        let unit = &self.view.interfaces[interface].unit;
        [format!("{}_pif_pkg", self.stem), format!("{unit}_pkg"), unit.clone()]
            .map(|unit| self.hdl_path(&self.module.settings.rtl, &unit))
    }

    fn rtl(&mut self) {
        for index in 0..self.view.interfaces.len() {
            let ([bundles, addresses, block], context) =
                (self.block_files(index), self.context(index));
            if index == 0 {
                self.hdl(bundles, "bundles", &context, Owner::Marked);
            }
            self.hdl(addresses, "addresses", &context, Owner::Marked);
            self.hdl(block, "block", &context, Owner::Marked);
        }
    }

    fn testbench(&mut self, index: usize) {
        let (settings, interface) = (&self.module.settings, &self.module.interfaces[index]);
        let unit = self.view.interfaces[index].unit.clone();
        let folder = self.path(&settings.simulation, "");
        let from_device = |path: &PathBuf| relative(&folder, path).to_string_lossy().into_owned();

        let mut scripts = Vec::new();
        for (number, text) in (1..).zip(script::scripts(interface, &unit)) {
            let ending = if number == 1 { String::new() } else { format!("_{number}") };
            let path = self.path(&settings.testbench, &format!("{unit}_tb{ending}.cmd"));
            scripts.push(from_device(&path));
            self.outputs.add(
                path,
                self.banner(("--", ""), None, Owner::Marked) + &text,
                Owner::Marked,
            );
        }
        let bench = self.hdl_path(&settings.testbench, &format!("{unit}_tb"));
        let sources: Vec<_> =
            self.block_files(index).iter().chain([&bench]).map(from_device).collect();
        let (probes, base) = (script::probes(interface), script::base_address(interface));
        let context = context! { probes, base, sources, scripts, ..self.context(index) };
        self.hdl(bench, "bench", &context, Owner::Marked);
        let device =
            self.banner(("#", ""), None, Owner::Marked) + &self.engine.built_in("device", &context);
        self.outputs.add(folder.join(format!("{unit}.yaml")), device, Owner::Marked);
    }

    fn starting_points(&mut self) {
        let settings = &self.module.settings;
        let mut sources: Vec<_> = self.block_files(0)[..1].into();
        sources.extend(
            (0..self.view.interfaces.len())
                .flat_map(|index| self.block_files(index).into_iter().skip(1)),
        );
        for (ending, template) in [("_core", "core"), ("", "top")] {
            let path = self.hdl_path(&settings.rtl, &format!("{}{ending}", self.stem));
            sources.push(path.clone());
            self.hdl(path, template, &self.context(0), Owner::User);
        }

        let folder = self.path(&settings.simulation, "");
        let quoted = |path: &PathBuf| {
            let path = Path::new(".").join(relative(&folder, path));
            format!(" \\\n  {}", shlex::try_quote(&path.to_string_lossy()).unwrap_or_default())
        };
        let library = settings.rtl_library.clone().unwrap_or_else(|| format!("lib_{}", self.stem));
        let compiler = match self.options.language {
            Language::SystemVerilog => format!("verilator --lint-only --top-module {}", self.stem),
            Language::Vhdl => format!("ghdl -a --work={library}"),
        };
        let compile = compiler + &sources.iter().map(quoted).collect::<String>() + "\n";
        let regress = |interface: &view::InterfaceView| {
            format!("spwsim regress --device {0}.yaml --out {0}_results\n", interface.unit)
        };
        let simulate = self.view.interfaces.iter().map(regress).collect();
        for (name, commands) in [("compile", compile), ("simulate", simulate)] {
            let text = self.banner(("#", ""), None, Owner::Marked)
                + "set -e\ncd \"$(dirname \"$0\")\"\n"
                + &commands;
            self.outputs.add(folder.join(format!("{}_{name}.sh", self.stem)), text, Owner::Marked);
        }
    }

    fn software(&mut self) {
        let settings = &self.module.settings;
        for index in 0..self.view.interfaces.len() {
            for (template, extension, comment) in [
                ("header", "h", ("/*", " */")),
                ("constants", "rs", ("//", "")),
                ("systemrdl", "rdl", ("//", "")),
            ] {
                let body = self.engine.built_in(template, &self.context(index));
                let text = self.banner(comment, settings.software_header.as_deref(), Owner::Marked)
                    + &text::reindent(&body, 4, settings.software_indentation);
                let path = self.path(
                    &settings.software,
                    &format!("{}.{extension}", self.view.interfaces[index].unit),
                );
                self.outputs.add(path, text, Owner::Marked);
            }
        }
    }

    fn documents(&mut self) -> Result<(), Diagnostics> {
        let settings = &self.module.settings;
        let mut errors = Diagnostics::default();
        for template in &settings.templates {
            let (name, text, owner) = match template {
                Template::BuiltIn(name) => {
                    let banner = self.banner(("<!--", " -->"), None, Owner::Marked);
                    (
                        name.to_string(),
                        Ok(banner + &self.engine.built_in(name, &self.value)),
                        Owner::Marked,
                    )
                }
                Template::Users(source) => {
                    let name = source.path().file_name().unwrap_or_default().to_string_lossy();
                    let name = name.trim_end_matches(".j2").trim_end_matches(".jinja").to_owned();
                    (name, self.engine.users(source, &self.value), Owner::Recorded)
                }
            };
            match text {
                Ok(text) => self.outputs.add(
                    self.path(&settings.documentation, &format!("{}_{name}", self.stem)),
                    text,
                    owner,
                ),
                Err(error) => errors.push(error),
            }
        }
        self.outputs
            .add_record(self.path(&settings.documentation, &format!(".{}_documents", self.stem)));
        errors.into_result(())
    }
}

/// The way from a folder to a file. Neither need exist yet.
fn relative(folder: &Path, file: &Path) -> PathBuf {
    let (folder, file) = (resolved(folder), resolved(file));
    let shared =
        folder.components().zip(file.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| std::path::Component::ParentDir);
    up.chain(file.components().skip(shared)).collect()
}

/// An absolute path without `..`, and without symbolic links in the part of it that exists.
fn resolved(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        if part == std::path::Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}
