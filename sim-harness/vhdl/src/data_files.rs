//! Files that VHDL reads, such as a memory's first contents.
//!
//! A name can be any expression, and GHDL neither lists what it opens nor looks beside the source.
//! So the copies pass each name through a generated function, which reports it and finds the file.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use spwsim_device::hdl::lexer::{self, Token};
use spwsim_text::Source;

use crate::Design;
use crate::edits::Edit;

/// What starts the report of a name.
pub(crate) const MARK: &str = "spwsim-file ";

/// A file that the design has opened as it was elaborated, or has tried to.
#[derive(Clone, Debug)]
pub struct DataFile {
    /// The number of the folder of the source that opens it.
    folder: usize,
    name: String,
    /// The places where it was looked for in vain.
    pub absent: Vec<PathBuf>,
    /// Where it is, and what it held.
    pub found: Option<(PathBuf, Vec<u8>)>,
}

impl DataFile {
    /// Adds the files whose names were reported in `printed`. False if there is no new one.
    pub(crate) fn add_reported(files: &mut Vec<Self>, design: &Design, printed: &str) -> bool {
        let before = files.len();
        for (folder, name) in reported(printed) {
            if !files.iter().any(|file| file.folder == folder && file.name == name) {
                files.push(Self::find(design, folder, name));
            }
        }
        files.len() > before
    }

    fn find(design: &Design, folder: usize, name: &str) -> Self {
        let mut file = Self { folder, name: name.to_owned(), absent: Vec::new(), found: None };
        for path in design.folders.get_index(folder).into_iter().chain(&design.folders) {
            let path = path.join(name);
            match path.is_file().then(|| fs::read(&path)) {
                Some(Ok(bytes)) => return Self { found: Some((path, bytes)), ..file },
                _ => file.absent.push(path),
            }
        }
        file
    }

    /// What GHDL is given to read. It knows no byte-order marks.
    pub(crate) fn contents(&self) -> Option<Vec<u8>> {
        let (path, bytes) = self.found.as_ref()?;
        let marks: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
        let marked = marks.iter().any(|mark| bytes.starts_with(mark));
        let text = marked.then(|| Source::decode(path, bytes).ok()).flatten();
        let plain = text.filter(|text| text.text().is_ascii());
        Some(plain.map_or_else(|| bytes.clone(), |text| text.text().into()))
    }
}

/// The folder's number and the name, for each report. A file with a copy is not reported.
pub(crate) fn reported(printed: &str) -> impl Iterator<Item = (usize, &str)> {
    printed.lines().filter_map(|line| {
        let (folder, name) = line.split_once(MARK)?.1.split_once(' ')?;
        Some((folder.parse().ok()?, name))
    })
}

pub(crate) fn copy_name(index: usize) -> String {
    format!("data{index}")
}

pub(crate) fn link_name(folder: usize) -> String {
    format!("folder{folder}")
}

/// The absolute folder of a file.
pub(crate) fn folder_of(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    file.parent().unwrap_or(&file).to_owned()
}

/// The expressions that name a file which may be read.
pub(crate) fn names<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let writes = |words: &[Token]| words.iter().any(|it| it.is_any(&["write_mode", "append_mode"]));
    let (mut found, mut files) = (Vec::new(), HashSet::new());
    for (index, pair) in tokens.windows(2).enumerate() {
        let rest = &tokens[index + 1..];
        if pair[0].is("file") && !pair[1].is("of") {
            let declared = &rest[..lexer::find(rest, ";").min(lexer::find(rest, ")"))];
            let (head, tail) = declared.split_at(lexer::find(declared, "is"));
            files.extend(head[..lexer::find(head, ":")].iter().map(|it| it.text.to_lowercase()));
            match tail {
                [_, mode, ..] if mode.is("out") || writes(head) => {}
                [_, mode, name @ ..] if mode.is("in") => found.push(name),
                [_, name @ ..] => found.push(name),
                [] => {}
            }
        } else if pair[0].is("file_open") && pair[1].is("(") {
            let list = &rest[1..][..lexer::find(&rest[1..], ")")];
            let arguments = lexer::split(list, ",");
            let named = arguments.iter().find_map(|argument| match argument {
                [formal, arrow, name @ ..] if formal.is("external_name") && arrow.is("=>") => {
                    Some(name)
                }
                _ => None,
            });
            // The name follows the file, before which there may be a status.
            let is_file = |words: &[Token]| matches!(words, [one] if files.contains(&one.text.to_lowercase()));
            let has_status =
                arguments.len() == 4 || (arguments.len() == 3 && is_file(arguments[1]));
            let placed = arguments.get(1 + usize::from(has_status)).copied();
            found.extend(named.or(placed).filter(|_| !writes(list)));
        }
    }
    found.retain(|name| !name.is_empty());
    found
}

/// Passes each name through the function of [`package`].
pub(crate) fn redirections(tokens: &[Token], folder: usize) -> Vec<Edit> {
    let around = |name: &[Token]| {
        let (start, end) = (name[0].offset, name[name.len() - 1].span().end);
        [(start..start, format!(" work.spwsim_files.path({folder}, ")), (end..end, ")".to_owned())]
    };
    names(tokens).into_iter().flat_map(around).collect()
}

/// A known file is read from its copy. With `searching`, which synthesis cannot do, any other is
/// reported and looked for.
pub(crate) fn package(files: &[DataFile], folders: usize, searching: bool) -> String {
    let mut body = String::new();
    for (index, file) in files.iter().enumerate() {
        let name = file.name.replace('"', "\"\"");
        let path = if file.found.is_some() { copy_name(index) } else { name.clone() };
        body += &format!(
            "if folder = {} and name'length = {} then if name = \"{name}\" then return \"{path}\"; \
             end if; end if;\n",
            file.folder,
            file.name.chars().count()
        );
    }
    let mut helper = "";
    if searching {
        helper = "procedure look(name : string; found : out boolean) is
file candidate : std.textio.text; variable status : file_open_status; begin
std.textio.file_open(status, candidate, name, read_mode); found := status = open_ok;
if status = open_ok then std.textio.file_close(candidate); end if; end;";
        let attempt = |number: &str| {
            let path = format!("\"folder\" & integer'image({number}) & \"/\" & name");
            format!("look({path}, found); if found then return {path}; end if;")
        };
        body += &format!(
            "report \"{MARK}\" & integer'image(folder) & \" \" & name;
if name'length = 0 or name(name'left) = '/' then return name; end if;
{}\nfor other in 0 to {folders} - 1 loop {} end loop;\n",
            attempt("folder"),
            attempt("other")
        );
    }
    let head = "function path(folder : natural; name : string) return string";
    format!(
        "package spwsim_files is {head}; end;\npackage body spwsim_files is {helper}
{head} is variable found : boolean; begin\n{body}return name; end; end;\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_name_of_each_file_that_is_read_is_found() {
        let text =
            "type t is file of bit; file a : text open read_mode is dir & \"a\"; file b : text;
            file c : text is in c_name; file d : text is out d_name; procedure p(file e : text) is
            file f : text open write_mode is f_name; begin file_open(b, one); file_open(s, b, two);
            file_open(b, three(1, 2), read_mode); file_open(s, b, four, write_mode);
            file_open(f => b, external_name => five); end;";
        let tokens = lexer::tokens(text);
        let found: Vec<_> = names(&tokens).into_iter().map(lexer::join).collect();
        assert_eq!(found, ["dir & \"a\"", "c_name", "one", "two", "three(1, 2)", "five"]);
    }
}
