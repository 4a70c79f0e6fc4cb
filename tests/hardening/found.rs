//! Inputs that once were misread, or ended in a panic.

use crate::common::Folder;

#[test]
fn a_spreadsheets_error_cell_is_no_comment() {
    let folder = Folder::new();
    let decode = |row: &str| {
        folder.write("a.csv", format!("time_ns,d,s\n0,0,0\n{row}\n30,1,1\n")).spwsim("decode a.csv")
    };
    for cell in ["#DIV/0!", "#N/A", "#WERT!", "#####"] {
        decode(&format!("{cell},0,1")).is_refused_with("a.csv:3").says("is not a time");
    }
    for comment in ["#20,0,1", "# 20,0,1", "#note"] {
        decode(comment).exits(0);
    }
}

#[test]
fn a_quoted_number_is_not_taken_for_its_character_codes() {
    let folder = Folder::new();
    folder.write(
        "core.v",
        "module core #(parameter DEPTH = 4, parameter NAME = \"7\") (input a, output y);
         assign y = a; endmodule",
    );
    let check = |parameters: &str| {
        let device = "kind: custom\ntop: core\nsources: core.v\ninputs: {a: RST_N}\nparameters:";
        folder.write("d.yaml", format!("{device} {parameters}")).write("a.cmd", "TB CHECK ON");
        folder.spwsim("check a.cmd --device d.yaml")
    };
    check("{DEPTH: '8'}").is_refused_with("d.yaml:5:").says("remove the quotes");
    check("{DEPTH: 8, NAME: '8'}").exits(0);
}
