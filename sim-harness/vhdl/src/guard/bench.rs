//! The VHDL test bench that replays a recording.
//!
//! Each line of the stimulus is a mark and then every input bit. The bench applies the bits, lets
//! the design settle and, if the mark is `?`, writes a line of every output bit.

use super::super::conversion::{Conversion, Leaf};
use spwsim_device::hdl::outline::Type;

pub(super) const BENCH: &str = "spwsim_replay";
pub(super) const STIMULUS: &str = "stimulus.txt";
pub(super) const RESPONSE: &str = "response.txt";

/// `first` is the first line's input bits.
pub(super) fn text(conversion: &Conversion, first: &str) -> String {
    let wrapper = conversion.workspace.wrapper();
    let mut signals = String::new();
    for port in &wrapper.entity.ports {
        // An input that began undefined would have an edge, or a value, that the model's did not.
        let mut fields = super::fields(&conversion.inputs, first);
        let initial = match fields.find(|(leaf, _)| leaf.path == port.name) {
            Some((leaf, bits)) if leaf.kind.is_bit() => format!(" := '{bits}'"),
            Some((leaf, bits)) if leaf.kind.is_vector() => format!(" := \"{bits}\""),
            _ => String::new(),
        };
        signals += &format!("  signal {} : {}{initial};\n", port.name, port.subtype);
    }
    let each = |leaves: &[Leaf], statement: fn(&str, &Type, &str) -> String| -> String {
        let line =
            |leaf: &Leaf| walk(&leaf.path, &leaf.kind, &leaf.width.to_string(), statement) + "\n";
        leaves.iter().map(line).collect()
    };
    let width: u32 = conversion.outputs.iter().map(|leaf| leaf.width).sum();
    format!(
        "{context} library ieee; use ieee.std_logic_1164.all;
entity {BENCH} is {generics} end;
architecture generated of {BENCH} is
{signals}begin
  {instance}
  process
    file spwsim_stimulus : std.textio.text open read_mode is \"{STIMULUS}\";
    file spwsim_response : std.textio.text open write_mode is \"{RESPONSE}\";
    variable spwsim_in, spwsim_line : std.textio.line;
    variable spwsim_out : string(1 to {width});
    variable spwsim_at, spwsim_number : integer;
  begin
    while not std.textio.endfile(spwsim_stimulus) loop
      std.textio.readline(spwsim_stimulus, spwsim_in);
      spwsim_at := 2;
{apply}      wait for 1 us;
      if spwsim_in(1) = '?' then
        spwsim_at := 1;
{sample}        std.textio.write(spwsim_line, spwsim_out);
        std.textio.writeline(spwsim_response, spwsim_line);
      end if;
    end loop;
    std.textio.file_close(spwsim_response);
    wait;
  end process;
end;
",
        context = wrapper.context(),
        generics = wrapper.generic_clause(),
        instance = wrapper.instance(&|_, name| name.to_owned()),
        apply = each(&conversion.inputs, apply),
        sample = each(&conversion.outputs, sample),
    )
}

/// Runs `statement` for each scalar in `name`, most significant first. `width` is a VHDL expression.
fn walk(
    name: &str,
    kind: &Type,
    width: &str,
    statement: fn(&str, &Type, &str) -> String,
) -> String {
    match kind {
        Type::Array(element) => {
            let index = format!("spwsim_index_{}", name.len());
            let width = format!("{width} / {name}'length");
            let inner = walk(&format!("{name}({index})"), element, &width, statement);
            format!("for {index} in {name}'range loop {inner} end loop;")
        }
        Type::Record(fields) => {
            let field = |(field, kind): &(String, Type)| {
                let name = format!("{name}.{field}");
                walk(&name, kind, &width_of(&name, kind), statement)
            };
            fields.iter().rev().map(field).collect()
        }
        _ if kind.is_bit() => format!("{} spwsim_at := spwsim_at + 1;", statement(name, kind, "1")),
        _ => format!("{} spwsim_at := spwsim_at + {width};", statement(name, kind, width)),
    }
}

/// The width of a record's field, as a VHDL expression.
fn width_of(name: &str, kind: &Type) -> String {
    match kind {
        Type::Array(element) => {
            format!("{name}'length * {}", width_of(&format!("{name}({name}'left)"), element))
        }
        Type::Record(fields) => {
            let widths =
                fields.iter().map(|(field, kind)| width_of(&format!("{name}.{field}"), kind));
            format!("({})", widths.collect::<Vec<_>>().join(" + "))
        }
        Type::Enumeration { literals, .. } => {
            literals.len().next_power_of_two().ilog2().to_string()
        }
        _ => "1".to_owned(),
    }
}

fn apply(name: &str, kind: &Type, width: &str) -> String {
    let (value, top_bit) = match kind {
        Type::Integer { name, signed } => {
            (format!("{name}(spwsim_number)"), if *signed { "-" } else { "" })
        }
        Type::Enumeration { name, .. } => (format!("{name}'val(spwsim_number)"), ""),
        Type::Boolean => ("spwsim_number = 1".to_owned(), ""),
        _ => {
            return format!(
                "if spwsim_in(spwsim_at) = '1' then {name} <= '1'; else {name} <= '0'; end if;"
            );
        }
    };
    format!(
        "spwsim_number := {top_bit}(character'pos(spwsim_in(spwsim_at)) - 48); \
         for spwsim_bit in 1 to {width} - 1 loop \
         spwsim_number := 2 * spwsim_number + (character'pos(spwsim_in(spwsim_at + spwsim_bit)) - 48); \
         end loop; {name} <= {value};"
    )
}

fn sample(name: &str, kind: &Type, width: &str) -> String {
    let number = match kind {
        Type::Integer { .. } => format!("integer({name})"),
        Type::Enumeration { name: enumeration, .. } => format!("{enumeration}'pos({name})"),
        Type::Boolean => format!("boolean'pos({name})"),
        Type::Bit => format!("bit'pos({name})"),
        _ => {
            return format!(
                "case {name} is when '0' | 'L' => spwsim_out(spwsim_at) := '0'; \
                 when '1' | 'H' => spwsim_out(spwsim_at) := '1'; \
                 when others => spwsim_out(spwsim_at) := 'X'; end case;"
            );
        }
    };
    format!(
        "spwsim_number := {number}; for spwsim_bit in {width} - 1 downto 0 loop \
         spwsim_out(spwsim_at + spwsim_bit) := character'val(48 + spwsim_number mod 2); \
         spwsim_number := (spwsim_number - spwsim_number mod 2) / 2; end loop;"
    )
}
