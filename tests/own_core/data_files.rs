//! Files that VHDL reads as it is elaborated.

use crate::common::Folder;
use crate::{tiny_entity, try_tiny};

/// `y` is the number in the file with this name.
fn reading(name: &str) -> Folder {
    let declarations = format!(
        "impure function load return integer is file f : std.textio.text open read_mode is {name}; \
         variable l : std.textio.line; variable v : bit_vector(7 downto 0); begin \
         std.textio.readline(f, l); std.textio.read(l, v); \
         return to_integer(signed(to_stdlogicvector(v))); end; constant first : integer := load;"
    );
    tiny_entity(&declarations, "y <= to_signed(first, 8);")
}

#[test]
fn a_file_that_changes_gives_a_new_model() {
    let folder = reading("\"PATH\"");
    folder.edit("small.vhd", "PATH", folder.path("init.txt").to_str().unwrap());
    try_tiny(folder.write("init.txt", "00000010\n")).passes();
    try_tiny(folder.write("init.txt", "11111111\n")).fails_with("FF");
}

#[test]
fn a_computed_name_is_found_beside_its_source_however_the_file_was_saved() {
    let folder = reading("\"../data/rom\" & integer'image(depth) & \".txt\"");
    folder.write("rtl/small.vhd", folder.read("small.vhd"));
    folder.edit("device.yaml", "small.vhd", "rtl/small.vhd");
    try_tiny(&folder).is_refused_with("small.vhd:8").says("rom1.txt");
    try_tiny(folder.write("data/rom1.txt", "\u{FEFF}00000010\r\n")).passes();
}
