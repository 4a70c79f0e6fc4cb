//! The commands that the manual shows are run, and must print what it shows.

use std::fs;
use std::process::Command;

use crate::common::{Folder, checkout, command};

/// Each command in a page's `console` blocks, and the lines under it.
fn steps(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut steps: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(typed) => steps.push((typed, Vec::new())),
                None => steps.last_mut().unwrap().1.push(line),
            }
        }
    }
    steps
}

/// `...` stands for anything. A command must exit 1 if the page shows it failing, and else 0.
fn follow(page: &str) -> Result<usize, String> {
    let folder = Folder::new();
    let path =
        format!("{}:{}", command().parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut place, steps) = (folder.path(""), steps(page));
    for (typed, shown) in &steps {
        if let Some(to) = typed.strip_prefix("cd ") {
            place.push(to);
            continue;
        }
        let mut shell = Command::new("bash");
        shell.args(["-c", &format!("exec 2>&1; {typed}")]).current_dir(&place).env("PATH", &path);
        let ended = shell.output().unwrap();
        let printed = String::from_utf8_lossy(&ended.stdout);
        let fails = shown.iter().any(|line| line.starts_with("FAILED"));
        if ended.status.code() != Some(fails.into()) {
            return Err(format!("`{typed}` ended with {}:\n{printed}", ended.status));
        }
        let mut rest = &*printed;
        for piece in shown.iter().flat_map(|line| line.split("...")).map(str::trim) {
            let missing = || format!("`{typed}` did not print `{piece}`:\n{printed}");
            rest = &rest[rest.find(piece).ok_or_else(missing)? + piece.len()..];
        }
    }
    Ok(steps.len())
}

#[track_caller]
fn is_true(page: &str) {
    let count = follow(&fs::read_to_string(checkout(page)).unwrap());
    assert!(count.unwrap_or_else(|error| panic!("{page}: {error}")) > 0);
}

#[test]
fn the_tutorial_can_be_followed() {
    is_true("docs/guide/tutorial.md");
}

#[test]
fn the_readme_shows_a_real_run() {
    is_true("README.md");
}

#[test]
fn a_page_that_shows_something_else_is_caught() {
    assert_eq!(follow("```console\n$ echo a b c\na ... c\n```"), Ok(1));
    assert!(follow("```console\n$ echo a b c\nc ... a\n```").is_err());
    assert!(follow("```console\n$ echo FAILED\nFAILED\n```").is_err());
    assert!(follow("```console\n$ false\n```").is_err());
}
