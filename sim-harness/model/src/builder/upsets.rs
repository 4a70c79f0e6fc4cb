//! A design as a netlist in which every bit of every register and memory can be flipped.

use std::collections::HashMap;
use std::path::PathBuf;

use indexmap::IndexMap;
use spwsim_mutation::{STORAGE, Slice, StorageCell, name_storage};

use super::Builder;
use super::mutation::{for_simulation, on_netlist};
use super::yosys::{self, Yosys};
use crate::design::Design;
use crate::runtime::{Model, State, StoredBit};
use crate::store::cache::{Key, put, read};
use crate::vhdl::BitName;
use crate::{BuildOptions, Configuration, Error, WaveFormat};

/// Nothing is optimised yet, so each register still drives the signal that the source declares.
const FLATTEN: &str = "\
proc -norom -noopt
chformal -remove
setattr -unset src * %C
setattr -unset keep_hierarchy
setattr -mod -unset keep_hierarchy
flatten
";

/// These passes leave alone the cells that are marked `keep`. Others would merge redundant
/// registers, and remove those that are constant until they are upset.
const SIMPLIFY: &str = "\
read_rtlil named.il
setattr -set keep 1 t:$mem*
opt_expr -keepdc
opt_clean
memory_collect
setattr -set keep 1 t:$mem*
opt_muxtree
opt_expr -mux_undef
opt_reduce
opt_merge
opt_clean
setundef -undriven -zero
opt_clean
write_verilog -noattr netlist.v
";

/// A register or a memory, as the source declares it.
#[derive(Clone, Debug)]
pub struct Register {
    /// Its name, after those of the instances above it.
    pub name: String,
    /// Where it is declared.
    pub file: PathBuf,
    /// The line, or 0.
    pub line: u32,
    /// For a memory, its first address and its number of words.
    pub words: Option<(i64, u32)>,
    /// The bits of one word, by their indices in the source.
    bits: Vec<(i64, StoredBit)>,
}

impl Register {
    /// How many bits it holds, or each word of it.
    pub fn width(&self) -> u64 {
        self.bits.len() as u64
    }

    /// How many bits it holds.
    pub fn size(&self) -> u64 {
        self.width() * u64::from(self.words.map_or(1, |(_, count)| count))
    }

    /// One of them, counted from 0.
    pub fn bit(&self, number: u64) -> StoredBit {
        let width = self.width();
        StoredBit { word: (number / width) as u32, ..self.bits[(number % width) as usize].1 }
    }

    /// `name[bit]`, or `name[word][bit]`.
    pub fn bit_name(&self, number: u64) -> String {
        let (name, width) = (&self.name, self.width());
        let index = self.bits[(number % width) as usize].0;
        match self.words {
            Some((first, _)) => format!("{name}[{}][{index}]", first + (number / width) as i64),
            None => format!("{name}[{index}]"),
        }
    }
}

/// A design, ready to be upset.
pub struct Upsettable<'a> {
    builder: &'a Builder,
    /// With the netlist as its source.
    configuration: Configuration,
    registers: Vec<Register>,
    cell_count: usize,
}

/// A model whose instances show their state.
#[derive(Clone)]
pub struct UpsetModel {
    model: Model,
    cell_count: usize,
}

impl UpsetModel {
    /// Starts a copy, as [`Model::instantiate`] does.
    pub fn start(&self, seed: u64) -> Result<State, Error> {
        State::new(&self.model, seed, self.cell_count)
    }
}

impl Builder {
    /// Turns a configuration into a netlist, and lists its registers and memories.
    #[doc(hidden)]
    pub fn upsettable(&self, configuration: &Configuration) -> Result<Upsettable<'_>, Error> {
        let yosys = Yosys::find()?;
        // Verilator's messages about the sources and the mapping are the ones that users know.
        self.interface(configuration)?;
        let design = Design::read(configuration)?;
        let workspace = self.verilator.workspace(&design)?;
        let (folder, top) = (workspace.path(), &configuration.top);
        let script = format!(
            "{}{FLATTEN}rename -top {top}\nwrite_rtlil flat.il\nopt_clean\nwrite_rtlil cleaned.il\n",
            yosys::reading(&design, &workspace)?
        );
        let run = |script: &str| match yosys.run(folder, script)? {
            Some(message) => Err(Error::from(yosys::diagnostic(&design, &message))),
            None => Ok(()),
        };
        run(&script)?;
        let (flat, cleaned) = (read(&folder.join("flat.il"))?, read(&folder.join("cleaned.il"))?);
        let source = |file: &str| std::fs::read(folder.join(file)).ok();
        let text = |file: &str| Some(String::from_utf8_lossy(&source(file)?).into_owned());
        let (netlist, cells) = name_storage(&flat, &cleaned, &text);
        if cells.is_empty() {
            return Err(configuration
                .error("top", "this has no register or memory to upset")
                .into());
        }

        let mut netlisted = on_netlist(configuration);
        let key = Key::default().with(&netlist).with(yosys.stamp());
        let key = key.with_all([include_str!("upsets.rs"), include_str!("mutation.rs")]);
        let key = key.with_all(netlisted.parameters.keys()).finish();
        let entry = self.cache.entry("netlists", &key, |entry| {
            put(&folder.join("named.il"), &netlist)?;
            run(SIMPLIFY)?;
            let verilog = for_simulation(&read(&folder.join("netlist.v"))?, &netlisted, false);
            put(&entry.join("netlist.v"), verilog.lines().map(made_public).collect::<String>())
        })?;
        netlisted.sources = vec![entry.join("netlist.v")];
        (netlisted.stand_ins, netlisted.patches) = Default::default();
        let registers = registers(&design, &cells);
        Ok(Upsettable {
            builder: self,
            configuration: netlisted,
            registers,
            cell_count: cells.len(),
        })
    }
}

impl Upsettable<'_> {
    /// Every register and memory, by name.
    pub fn registers(&self) -> &[Register] {
        &self.registers
    }

    /// The model, with code for waves or without.
    pub fn model(&self, waves: Option<WaveFormat>) -> Result<UpsetModel, Error> {
        let options = BuildOptions { waves, ..BuildOptions::default() };
        let model = self.builder.model(&self.configuration, &options)?;
        Ok(UpsetModel { model, cell_count: self.cell_count })
    }
}

/// Marks the declaration of a register or memory, so that Verilator keeps it and lets it be changed.
fn made_public(line: &str) -> String {
    let end = line.find(" = ").or(line.rfind(';'));
    match end
        .filter(|&end| line.starts_with("  reg ") && line[..end].contains(&format!(" {STORAGE}")))
    {
        Some(end) => format!("{} /*verilator public_flat_rw*/{}\n", &line[..end], &line[end..]),
        None => format!("{line}\n"),
    }
}

/// Gathers the cells' bits under the names that the sources give them.
fn registers(design: &Design, cells: &[StorageCell]) -> Vec<Register> {
    let converted = design.vhdl.as_ref().and_then(|vhdl| vhdl.converted.get());
    let vhdl = converted.map(|(converted, _)| converted.register_names()).unwrap_or_default();
    let mut registers = IndexMap::<String, Register>::new();
    for (cell, StorageCell { slices, words }) in (0..).zip(cells) {
        let bits = slices.iter().flat_map(|slice| slice.indices.iter().map(move |&it| (slice, it)));
        for (bit, (slice, index)) in (0..).zip(bits) {
            let (name, index, place) = in_vhdl(&vhdl, slice, index, words.is_some())
                .unwrap_or_else(|| (slice.signal.clone(), index, None));
            let register = registers.entry(name.clone()).or_insert_with(|| {
                let (file, line) =
                    place.unwrap_or((design.origins.resolve(&slice.file), slice.line));
                Register { name, file, line, words: *words, bits: Vec::new() }
            });
            register.bits.push((index, StoredBit { cell, word: 0, bit }));
        }
    }
    registers.sort_keys();
    registers.values_mut().for_each(|register| register.bits.sort_by_key(|(index, _)| *index));
    registers.into_values().collect()
}

type Named = (String, i64, Option<(PathBuf, u32)>);

/// The name, the index and the place of a bit that has come from VHDL.
fn in_vhdl(
    names: &HashMap<String, Vec<BitName>>,
    slice: &Slice,
    index: i64,
    is_memory: bool,
) -> Option<Named> {
    let mut starts = slice.signal.match_indices("vhdl").map(|(at, _)| slice.signal.split_at(at));
    let (above, bits, rest) = starts.find_map(|(above, key)| {
        // Yosys makes a register of each word of some memories.
        let (key, rest) = key.split_at(key.rfind('[').unwrap_or(key.len()));
        Some((above, names.get(key)?, rest))
    })?;
    let is_word = is_memory || !rest.is_empty();
    let bit = bits.get(if is_word { 0 } else { index as usize })?;
    let place = bit.place.as_ref().map(|place| (place.path.to_path_buf(), place.line));
    Some((format!("{above}{}{rest}", bit.signal), if is_word { index } else { bit.index }, place))
}
