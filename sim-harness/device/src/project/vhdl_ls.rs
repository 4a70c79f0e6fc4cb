//! `vhdl_ls.toml`, which lists the files of each VHDL library.

use std::path::Path;

use indexmap::IndexMap;
use serde::Deserialize;
use spwsim_text::{Diagnostic, Source};
use toml::Spanned;

use super::listing::{Listing, beside};

/// GHDL brings these itself.
const STANDARD_LIBRARIES: [&str; 2] = ["std", "ieee"];

#[derive(Deserialize)]
struct File {
    libraries: IndexMap<String, Library>,
}

#[derive(Deserialize)]
struct Library {
    files: Vec<Spanned<String>>,
}

pub(super) fn read(list: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let source = Source::read(list)?;
    let file: File = toml::from_str(source.text()).map_err(|error| {
        let place = source.place_at(error.span().unwrap_or_default().start);
        Diagnostic::new(place, error.message()).with_help("a TOML file is read as a vhdl_ls.toml")
    })?;
    let escaped = glob::Pattern::escape(&list.to_string_lossy());
    for (name, library) in &file.libraries {
        for pattern in library.files.iter().filter(|_| !STANDARD_LIBRARIES.contains(&name.as_str()))
        {
            let place = source.place_at(pattern.span().start);
            let whole = beside(escaped.as_ref(), pattern.get_ref());
            let files = glob::glob(&whole.to_string_lossy()).map_err(|cause| {
                Diagnostic::new(
                    place.clone(),
                    format!("this is not a valid pattern: {}", cause.msg),
                )
            })?;
            // A vendor's library is often listed where it is not installed, and may not be needed.
            files
                .flatten()
                .try_for_each(|file| listing.add_listed(file, Some(name), place.clone()))?;
        }
    }
    Ok(())
}
