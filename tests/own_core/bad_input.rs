//! Each mistake gives exit 2, the user's own file and line, and the way forward.

use crate::common::{Finished, Folder};
use crate::{tiny_entity, try_tiny};

#[track_caller]
fn refused(folder: &Folder, place: &str, cause: &str, cure: &str) {
    let finished = try_tiny(folder).is_refused_with(place).says(cause).says(cure);
    assert!(finished.stderr.lines().count() <= 20, "{}", finished.stderr);
    assert!(!finished.stderr.contains("spwsim_"), "{}", finished.stderr);
}

#[test]
fn vhdl_that_cannot_be_built() {
    let primitive = "component ACME_BUFFER port (i : in std_logic; o : out std_logic); end component; signal c : std_logic;";
    let cases = [
        ("", "y <= a +;", "small.vhd:10:9", "expression expected", "correct the VHDL"),
        ("", "y <= b;", "small.vhd:10:6", "no declaration for \"b\"", "correct the VHDL"),
        ("", "u : entity work.absent;", "small.vhd:10", "absent", "add the file that declares it"),
        (
            primitive,
            "u : ACME_BUFFER port map (clk, c); y <= a when rising_edge(c);",
            "small.vhd:10:1",
            "component `ACME_BUFFER`",
            "`stand_ins`",
        ),
        (
            "",
            "assert depth > 1 report \"too shallow\" severity failure;",
            "small.vhd:10",
            "too shallow",
            "check `parameters`",
        ),
    ];
    for (declarations, statements, place, cause, cure) in cases {
        refused(&tiny_entity(declarations, statements), place, cause, cure);
    }
}

#[test]
fn a_vendor_library_a_port_or_a_device_file_that_is_wrong() {
    let cases = [
        (
            "small.vhd",
            "entity small",
            "library acme; use acme.parts.all; entity small",
            "small.vhd:2",
            "parts",
            "help",
        ),
        (
            "small.vhd",
            "positive := 1",
            "positive",
            "small.vhd:3",
            "`depth` has no value",
            "under `parameters`",
        ),
        ("device.yaml", "small.vhd", "smal.vhd", "device.yaml:3", "no file matches", "relative to"),
        (
            "device.yaml",
            "top: small",
            "top: smal",
            "device.yaml:2",
            "no entity named",
            "did you mean `small`",
        ),
        (
            "device.yaml",
            "  a: A",
            "  aa: A",
            "device.yaml:8",
            "no port named `aa`",
            "did you mean `a`",
        ),
        ("device.yaml", "  a: A", "  a: A[3:0]", "device.yaml:8", "bits", "help"),
        (
            "device.yaml",
            "kind: custom",
            "vhdl: {standard: 87}\nkind: custom",
            "device.yaml:1",
            "one of 93",
            "help",
        ),
    ];
    for (file, old, new, place, cause, cure) in cases {
        let folder = tiny_entity("", "y <= a - 1;");
        refused(folder.edit(file, old, new), place, cause, cure);
    }
}

#[test]
fn an_error_is_that_of_the_standard_which_the_file_is_written_in() {
    let new = tiny_entity("", "process (all) begin y <= a; end process;\nspare <= b;");
    refused(&new, "small.vhd:11", "no declaration for \"b\"", "VHDL-2008");
    let old = tiny_entity("signal force : bit;", "spare <= b;");
    refused(&old, "small.vhd:10", "no declaration for \"b\"", "VHDL-93");
}

#[test]
fn two_entities_with_one_name() {
    let folder = tiny_entity("", "y <= a - 1;");
    folder.write("old.vhd", folder.read("small.vhd")).edit(
        "device.yaml",
        "small.vhd",
        "small.vhd, old.vhd",
    );
    refused(&folder, "old.vhd:2", "also declared at small.vhd:2", "leave one file out");
}

#[test]
fn without_ghdl_the_message_says_how_to_get_it() {
    let folder = tiny_entity("", "y <= a - 1;");
    let mut command = folder.write("test.cmd", "TB WAIT 1 us").command("run test.cmd --device .");
    let finished: Finished = command.env("GHDL", folder.path("absent")).output().unwrap().into();
    finished.is_refused_with("VHDL needs GHDL").says("apt install ghdl");
}

#[test]
fn vhdl_reads_the_same_however_it_was_saved_and_wherever_it_is() {
    let folder = tiny_entity("-- 6.4 µs – “quoted”", "\tY <= A - 1;");
    let text = folder.read("small.vhd").replace('\n', "\r\n");
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| u8::try_from(c).unwrap_or(0x93)).collect();
    folder.edit("device.yaml", "[small.vhd]", "[\"my core (v2)/it's $small.VHDL\"]");
    for bytes in [format!("\u{FEFF}{text}\u{1A}").into_bytes(), utf16, latin1] {
        try_tiny(folder.write("my core (v2)/it's $small.VHDL", bytes)).passes();
    }
}
