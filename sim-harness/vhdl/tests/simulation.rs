//! The VHDL as it is written, behind plain vectors.

use spwsim_device::Configuration;
use spwsim_text::Source;
use spwsim_vhdl::{Design, Severity, Simulation};

const CORE: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package kinds is
  type state is (idle, busy, done);
  type level is range -3 to 4;
  type inner is record count : natural range 0 to 5; flag : boolean; end record;
  type outer is record part : inner; mode : state; end record;
  type grid is array (0 to 1, 2 downto 0) of bit;
end;
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.kinds.all;
entity core is
  generic (width : positive := 3);
  port (a : in outer; b : in level; c : in grid; d : in unsigned(0 to width);
        pad : inout std_logic; y : out outer; z : out integer range -8 to 7; w : out std_logic);
end;
architecture rtl of core is begin
  y <= ((a.part.count + 1, not a.part.flag), state'succ(a.mode));
  z <= integer(b) - 1; pad <= 'Z';
  w <= to_stdulogic(c(0, 2)) and d(0) when pad = '1';
  assert d /= 9 report \"nine\" severity error;
end;
";

#[test]
fn ports_of_every_type_are_driven_and_read_as_vectors() {
    let configuration = Configuration { top: "core".into(), ..Default::default() };
    let sources = vec![(Source::new("core.vhd".as_ref(), CORE), "s0/core.vhd".into())];
    let design = Design::new(&configuration, sources, Vec::new()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let statements = r#"process
  procedure show(bits : std_logic_vector(1 to 12)) is variable text : string(1 to 12); begin
    for at in text'range loop text(at) := std_logic'image(bits(at))(2); end loop;
    report text;
  end;
begin
  spwsim_p0 <= "1010"; spwsim_p1 <= "01"; spwsim_p2 <= "1101"; spwsim_p3 <= "100000";
  spwsim_p4 <= "1001"; spwsim_p5 <= "1"; wait for 1 ns;
  show(spwsim_q5 & spwsim_p6 & spwsim_p7 & spwsim_p8 & spwsim_p9);
  spwsim_p0 <= "0101"; wait;
end process;"#;
    let simulation: Simulation = design
        .simulation(&configuration, folder.path(), &|_| Default::default(), statements)
        .unwrap();
    let ports = simulation.ports.iter().map(|port| format!("{} {}", port.name, port.width));
    assert_eq!(
        ports.collect::<Vec<_>>().join(", "),
        "a_part 4, a_mode 2, b 4, c 6, d 4, pad 1, y_part 4, y_mode 2, z 4, w 1"
    );
    let output = simulation.command().arg("--ieee-asserts=disable").output().unwrap();
    let messages = simulation.messages(&String::from_utf8_lossy(&output.stdout));
    let found = messages.iter().map(|it| {
        (it.severity, it.place.as_ref().map(|place| place.line), it.femtoseconds, &*it.text)
    });
    let expected = [
        (Severity::Assertion, Some(19), Some(0), "nine"),
        (Severity::Remark, None, Some(1_000_000), concat!("1", "0011", "10", "1100", "1")),
        (Severity::Overflow, Some(16), None, "bound check failure"),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}
