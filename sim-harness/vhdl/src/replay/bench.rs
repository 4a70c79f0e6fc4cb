//! The VHDL bench that plays recorded inputs to an entity, and writes down what it answers.
//!
//! The stimulus is a file of integers. A negative one waits for half its size in femtoseconds, and
//! if it is odd a step begins. Any other is twice an input's number, plus the input's value if that
//! is one bit; a wider value follows in words, lowest first.

use std::fmt::Write;

use crate::conversion::Conversion;
use crate::simulation::packing;
use crate::{Design, Error};

pub(super) const BENCH: &str = "spwsim_replay";
pub(super) const STIMULUS: &str = "stimulus";
/// A byte for each step that has ended. A run-time error does not give its time.
pub(super) const PROGRESS: &str = "progress";
/// A line for each change of an output: microseconds, femtoseconds more, its number and its bits.
pub(super) const RESPONSE: &str = "response";

const WORD_BITS: usize = 30;
const LONGEST_WAIT: u64 = 1_000_000_000;

/// What the bench reads.
#[derive(Default)]
pub(super) struct Stimulus(pub Vec<u8>);

impl Stimulus {
    fn push(&mut self, number: i32) {
        self.0.extend_from_slice(&number.to_ne_bytes());
    }

    pub fn begin_step(&mut self, mut femtoseconds: u64) {
        while femtoseconds > LONGEST_WAIT {
            self.push(-2 * LONGEST_WAIT as i32);
            femtoseconds -= LONGEST_WAIT;
        }
        self.push(-2 * femtoseconds as i32 - 1);
    }

    /// `bits` are digits, the highest first.
    pub fn set(&mut self, input: usize, bits: &[u8]) {
        if let [bit] = bits {
            return self.push(2 * input as i32 + i32::from(bit & 1));
        }
        self.push(2 * input as i32);
        for word in bits.rchunks(WORD_BITS) {
            self.push(word.iter().fold(0, |sum, bit| 2 * sum + i32::from(bit & 1)));
        }
    }
}

/// The options that give a run the folder of its files, and the first value of every input bit.
pub(super) fn generics(folder: &str, first: &str) -> [String; 2] {
    [format!("-gspwsim_folder={folder}/"), format!("-gspwsim_first=x{first}")]
}

/// Analyses the bench beside the entity.
pub(super) fn add(design: &Design, conversion: &Conversion) -> Result<(), Error> {
    let (elaborated, outline) = (&conversion.elaborated, &design.outline);
    let first = |index: usize| {
        let inputs = elaborated.leaves[..=index].iter().filter(|leaf| leaf.is_input());
        let lowest = 1 + inputs.map(|leaf| leaf.port.width).sum::<u32>();
        format!(
            "for spwsim_bit in 0 to {} - 1 loop if spwsim_first({lowest} - spwsim_bit) = '1' \
             then spwsim_bits(spwsim_bit) := '1'; else spwsim_bits(spwsim_bit) := '0'; end if; \
             end loop;",
            elaborated.leaves[index].port.width
        )
    };
    let declarations = format!(
        "{}type spwsim_numbers is file of std.standard.integer;
type spwsim_bytes is file of std.standard.character;
file spwsim_stimulus : spwsim_numbers open read_mode is spwsim_folder & \"{STIMULUS}\";
file spwsim_progress : spwsim_bytes open write_mode is spwsim_folder & \"{PROGRESS}\";
file spwsim_response : std.textio.text open write_mode is spwsim_folder & \"{RESPONSE}\";
type spwsim_digits is array (std_ulogic) of std.standard.character;
constant spwsim_digit : spwsim_digits := ('0' | 'L' => '0', '1' | 'H' => '1', others => 'X');
type spwsim_levels is array (0 to 1) of std_ulogic;
constant spwsim_level : spwsim_levels := ('0', '1');\n",
        elaborated.port_signals(outline, &first)
    );

    let mut choices = String::new();
    for (number, leaf) in conversion.inputs().enumerate() {
        let read = match leaf.port.width {
            1 => "spwsim_bits(0) := spwsim_level(spwsim_word mod 2);".to_owned(),
            width => format!(
                "for spwsim_bit in 0 to {width} - 1 loop \
                 if spwsim_bit mod {WORD_BITS} = 0 then read(spwsim_stimulus, spwsim_word); end if; \
                 spwsim_bits(spwsim_bit) := spwsim_level(spwsim_word mod 2); \
                 spwsim_word := spwsim_word / 2; end loop;"
            ),
        };
        _ = writeln!(choices, "when {number} => {read} {}", packing::drive(leaf, outline));
    }
    let mut statements = format!(
        "{}process {} variable spwsim_word : std.standard.integer; begin
while not endfile(spwsim_stimulus) loop
read(spwsim_stimulus, spwsim_word);
if spwsim_word < 0 then
  wait for ((-spwsim_word) / 2) * std.standard.fs;
  if spwsim_word mod 2 = 1 then write(spwsim_progress, '.'); end if;
else case spwsim_word / 2 is\n{choices}when others => null; end case; end if;
end loop; wait; end process;\n",
        elaborated.instance(),
        elaborated.variables()
    );
    for (number, leaf) in conversion.outputs().enumerate() {
        let width = leaf.port.width;
        _ = writeln!(
            statements,
            "process ({}) {} variable spwsim_text : std.standard.string(1 to {width}); \
             variable spwsim_line : std.textio.line; variable spwsim_whole : std.standard.integer; \
             begin {} for spwsim_bit in 1 to {width} loop \
             spwsim_text(spwsim_bit) := spwsim_digit(spwsim_bits({width} - spwsim_bit)); end loop; \
             spwsim_whole := std.standard.now / std.standard.us; \
             std.textio.write(spwsim_line, std.standard.integer'image(spwsim_whole) & ' ' & \
             std.standard.integer'image((std.standard.now - spwsim_whole * std.standard.us) \
             / std.standard.fs) & \" {number} \" & spwsim_text); \
             std.textio.writeline(spwsim_response, spwsim_line); end process;",
            leaf.signal,
            packing::variables(width),
            packing::pack(leaf, outline)
        );
    }
    let inputs: u32 = conversion.inputs().map(|leaf| leaf.port.width).sum();
    let generics = format!(
        "generic (spwsim_folder : std.standard.string := \"./\"; \
         spwsim_first : std.standard.string := (1 to {inputs} + 1 => '0'));"
    );
    elaborated.add_top(design, BENCH, &generics, &declarations, &statements)
}

/// Reads a line of the response: the time in femtoseconds, the output's number and its bits.
pub(super) fn change(line: &str) -> Option<(u64, usize, &[u8])> {
    let mut words = line.split(' ');
    let mut number = || words.next()?.parse::<u64>().ok();
    let (time, output) = (number()? * 1_000_000_000 + number()?, number()? as usize);
    Some((time, output, words.next()?.as_bytes()))
}
