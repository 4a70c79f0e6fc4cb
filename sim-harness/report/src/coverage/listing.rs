//! The sources with their counts, for the page.

use serde::Serialize;

use super::{Coverage, SourceFile};

#[derive(Serialize)]
pub(crate) struct Listing<'a> {
    name: &'a str,
    /// Lines, branches and toggles.
    scores: [String; 3],
    complete: bool,
    /// Each line's class, count and text.
    lines: Vec<(&'static str, String, &'a str)>,
}

impl Coverage {
    pub(crate) fn listings<'a>(&'a self) -> Vec<Listing<'a>> {
        let listing = |(name, file): (&'a String, &'a SourceFile)| {
            let (counts, branches) = (file.lines(), file.branches());
            let line = |(number, text)| {
                let count = counts.get(&number);
                let class = match count {
                    _ if self.line_waiver(name, number).is_some() => "waived",
                    Some(0) => "missed",
                    _ if branches.iter().any(|branch| (branch.0, branch.2) == (number, 0)) => {
                        "missed"
                    }
                    Some(_) => "hit",
                    None => "",
                };
                (class, count.map(u64::to_string).unwrap_or_default(), text)
            };
            let lines: Vec<_> = (1..).zip(file.text.lines()).map(line).collect();
            let complete = lines.iter().all(|(class, ..)| *class != "missed");
            Listing {
                name,
                scores: self.file_scores(name, file).map(|score| score.to_string()),
                complete,
                lines,
            }
        };
        self.files.iter().map(listing).collect()
    }
}
