//! The reference text of the script commands, made from their declarations.

use std::fmt::Write;

use spwsim_script::{CommandSyntax, ComponentSyntax};

use crate::Vocabulary;

impl Vocabulary {
    /// Every component and command, in Markdown.
    pub fn reference(&self) -> String {
        let mut page = String::from(
            "# Script commands\n\n\
             `spwsim list commands` prints this page from the declarations that also check scripts. \
             [The language](language.md) explains the notation.\n\n## On every component\n\n",
        );
        let everywhere = &self.syntax()[0].common_commands;
        table(&mut page, everywhere, "");
        page.push_str(
            "\nCommands that can fail also take `MSG <text>`, `SCOPE <name>` and `ALERT_LEVEL <level>`; \
             see [verification.md](verification.md).\n\n## On every component that has a queue\n\n",
        );
        let in_queue: Vec<_> =
            self.common[everywhere.len()..].iter().map(|verb| verb.syntax.clone()).collect();
        table(&mut page, &in_queue, "");
        self.syntax().iter().for_each(|component| section(&mut page, component));
        page
    }
}

fn section(page: &mut String, component: &ComponentSyntax) {
    let index = if component.indexed { "[n]" } else { "" };
    _ = write!(
        page,
        "\n## `{}{index}`\n\n{}{}\n\n",
        component.names[0],
        component.help,
        aliases(&component.names)
    );
    let subject = component.subject.map(|subject| format!("{subject} ")).unwrap_or_default();
    table(page, &component.commands, &subject);
}

fn table(page: &mut String, commands: &[CommandSyntax], subject: &str) {
    if commands.is_empty() {
        page.pop();
        return;
    }
    page.push_str("| Command | Effect |\n|---|---|\n");
    for command in commands {
        let usage = format!("{subject}{command}").replace('|', "\\|");
        _ = writeln!(page, "| `{usage}` | {}{} |", command.help, aliases(&command.names));
    }
}

fn aliases(names: &[&str]) -> String {
    if names.len() == 1 { String::new() } else { format!(" Also `{}`.", names[1..].join("`, `")) }
}
