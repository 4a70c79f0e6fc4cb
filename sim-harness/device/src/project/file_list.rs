//! The `.f` lists that simulators take.

use std::path::{Path, PathBuf};

use spwsim_text::{Diagnostic, Place, Source};

use super::listing::{Listing, beside, is_hdl};

/// Options that are followed by a word which is no source.
const WITH_ARGUMENT: [&str; 7] =
    ["-timescale", "--timescale", "-l", "-o", "-L", "--Mdir", "-suppress"];

pub(super) fn read(list: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let source = Source::read(list)?;
    let (mut words, mut library) = (words(&source)?.into_iter(), None);
    while let Some((place, word)) = words.next() {
        let mut argument = || {
            let missing =
                || Diagnostic::new(place.clone(), format!("`{word}` needs a word after it"));
            words.next().map(|(_, word)| word).ok_or_else(missing)
        };
        let after = |start: &str| {
            word.strip_prefix(start).map(|rest| rest.split('+').filter(|it| !it.is_empty()))
        };
        match word.as_str() {
            "-f" | "-F" | "-file" => listing.nested(&locate(list, &argument()?), read)?,
            "-v" => listing.add_listed(locate(list, &argument()?), None, place.clone())?,
            "-y" => listing.add_folder(&locate(list, &argument()?), &place)?,
            "-I" | "-incdir" => _ = listing.include_dirs.insert(locate(list, &argument()?)),
            "-D" | "-define" => listing.defines.push(argument()?),
            "-top" | "--top" | "--top-module" => listing.top = Some(argument()?),
            "-work" | "-makelib" => library = Some(argument()?),
            "-endlib" => library = None,
            option if WITH_ARGUMENT.contains(&option) => _ = argument()?,
            option if option.starts_with(['+', '-']) => {
                let folders = after("+incdir+").or_else(|| after("-I")).into_iter().flatten();
                listing.include_dirs.extend(folders.map(|folder| locate(list, folder)));
                let macros = after("+define+").or_else(|| after("-D")).into_iter().flatten();
                listing.defines.extend(macros.map(String::from));
            }
            file => {
                let library = library.as_deref().filter(|_| is_hdl(file.as_ref()));
                listing.add_listed(locate(list, file), library, place)?
            }
        }
    }
    Ok(())
}

/// Tools differ on whether a path starts at the list or where they run.
fn locate(list: &Path, text: &str) -> PathBuf {
    let (near, here) = (beside(list, text), PathBuf::from(text));
    if !near.exists() && here.exists() { here } else { near }
}

/// The words outside comments, with the environment's variables put in.
fn words(source: &Source) -> Result<Vec<(Place, String)>, Diagnostic> {
    let (text, mut words, mut offset) = (source.text(), Vec::new(), 0);
    while let Some(start) = text[offset..].find(|c: char| !c.is_whitespace()) {
        offset += start;
        let rest = &text[offset..];
        let until = |from: usize, end: &str| {
            rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len())
        };
        let (length, is_word) = match rest.as_bytes() {
            [b'/', b'/', ..] | [b'#', ..] | [b'-', b'-', b' ', ..] => (until(0, "\n"), false),
            [b'/', b'*', ..] => (until(2, "*/"), false),
            [b'"', ..] => (until(1, "\""), true),
            _ => (rest.find(char::is_whitespace).unwrap_or(rest.len()), true),
        };
        let word = &rest[..length];
        let word = word.strip_prefix('"').map_or(word, |inner| inner.trim_end_matches('"'));
        if is_word && word != "\\" {
            let place = source.place_at(offset);
            let word = expanded(word).map_err(|name| {
                Diagnostic::new(place.clone(), format!("the variable `{name}` is not set"))
            })?;
            words.push((place, word));
        }
        offset += length;
    }
    Ok(words)
}

/// With `$NAME`, `${NAME}` and `$(NAME)` replaced. The error is a name that is not set.
fn expanded(word: &str) -> Result<String, String> {
    let mut parts = word.split('$');
    let mut whole = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let inner = part.trim_start_matches(['{', '(']);
        let end = inner.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(inner.len());
        let (name, rest) = inner.split_at(end);
        whole += &std::env::var(name).map_err(|_| name)?;
        whole += if inner.len() < part.len() {
            rest.strip_prefix(['}', ')']).unwrap_or(rest)
        } else {
            rest
        };
    }
    Ok(whole)
}
