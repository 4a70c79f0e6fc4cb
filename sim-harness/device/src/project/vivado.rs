//! Vivado's `.xpr` projects.

use std::path::Path;

use roxmltree::{Document, Node};
use spwsim_text::{Diagnostic, Place, Source};

use super::listing::{Listing, beside};

/// The values of the elements with this tag and `Name`, anywhere under `parent`.
fn values<'a>(parent: Node<'a, '_>, tag: &str, name: &str) -> Vec<&'a str> {
    let is_wanted = |node: &Node| node.has_tag_name(tag) && node.attribute("Name") == Some(name);
    parent.descendants().filter(is_wanted).filter_map(|node| node.attribute("Val")).collect()
}

pub(super) fn read(project: &Path, listing: &mut Listing) -> Result<(), Diagnostic> {
    let source = Source::read(project)?;
    let document = Document::parse(source.text())
        .map_err(|cause| source.error(cause.pos().row, cause.pos().col, cause.to_string()))?;
    let name = project.file_stem().unwrap_or_default().to_string_lossy();
    let path = |text: &str| {
        let text = text
            .replace("$PSRCDIR", &format!("{name}.srcs"))
            .replace("$PGENDIR", &format!("{name}.gen"));
        beside(project, &text.replace("$PPRDIR", "."))
    };
    let is_design =
        |node: &Node| node.has_tag_name("FileSet") && node.attribute("Type") == Some("DesignSrcs");
    let set = document.descendants().find(is_design).ok_or_else(|| {
        Diagnostic::new(Place::file(project), "this project has no set of design sources")
    })?;
    let usual = values(document.root(), "Option", "DefaultLib").pop().unwrap_or("xil_defaultlib");
    // A block that is synthesised by itself has a set of its own.
    let blocks = document.descendants().filter(|node| node.attribute("Type") == Some("BlockSrcs"));
    let files = set.children().chain(blocks.flat_map(|set| set.children()));
    for file in files.filter(|node| node.has_tag_name("File")) {
        if values(file, "Attr", "UserDisabled") != ["1"] {
            let library = values(file, "Attr", "Library").pop().filter(|name| *name != usual);
            let (text, place) = (file.attribute("Path"), source.place_at(file.range().start));
            listing.add_if_there(path(text.unwrap_or_default()), library, place);
        }
    }
    listing.top = values(set, "Option", "TopModule").pop().map(Into::into);
    listing.include_dirs.extend(values(set, "Option", "VerilogDir").into_iter().map(path));
    for define in set.descendants().filter(|node| node.has_tag_name("Define")) {
        let value = define.attribute("Val").filter(|it| !it.is_empty()).map(|it| format!("={it}"));
        let name = define.attribute("Name").unwrap_or_default();
        listing.defines.push(format!("{name}{}", value.unwrap_or_default()));
    }
    Ok(())
}
