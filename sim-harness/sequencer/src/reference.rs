//! The reference text of the script commands, made from their declarations.

use std::fmt::Write;

use spwsim_script::{CommandSyntax, ComponentSyntax, nearest, statements};

use crate::vocabulary::Vocabulary;

const WIDTH: usize = 120;

impl Vocabulary {
    /// Every component and command, in Markdown.
    pub fn reference(&self) -> String {
        let mut page = String::from(
            "# Script commands\n\n\
             `spwsim list commands` prints this page from the declarations that also check scripts.\n\
             [The language](language.md) explains the notation.\n\n## On every component\n",
        );
        let everywhere = &self.syntax()[0].common_commands;
        entries(&mut page, everywhere, "");
        page.push_str(
            "\nCommands that can fail also take `MSG <text>`, `SCOPE <name>` and `ALERT_LEVEL <level>`;\n\
             see [verification.md](verification.md).\n\n## On every component that has a queue\n",
        );
        let lists = self.syntax().iter().map(|component| &component.common_commands);
        let with_queue = lists.max_by_key(|commands| commands.len()).unwrap_or(everywhere);
        entries(&mut page, &with_queue[everywhere.len()..], "");
        self.syntax().iter().for_each(|component| section(&mut page, component));
        page
    }

    /// Help on a statement, a component, a command, or a component's command; with no name, a
    /// list of them. An error is the nearest name.
    pub fn explain(&self, names: &[&str]) -> Result<String, &'static str> {
        let is =
            |known: &[&str], name: &str| known.iter().any(|one| one.eq_ignore_ascii_case(name));
        let mut text = String::new();
        for (keyword, usage, help) in
            statements().filter(|one| names.iter().all(|name| is(&[one.0], name)))
        {
            _ = writeln!(text, "{keyword}{usage}\n    {help}");
        }
        for component in self.syntax() {
            let name = component.names[0];
            if names.iter().all(|wanted| is(&component.names, wanted)) {
                _ = writeln!(text, "{name}\n    {}{}", component.help, aliases(&component.names));
            }
            for (position, command) in
                component.all_commands().enumerate().filter(|_| !names.is_empty())
            {
                let own = position < component.commands.len();
                let named =
                    |wanted: &&str| is(&command.names, wanted) || is(&component.names, wanted);
                let shown_once =
                    own || name == "TB" || names.iter().any(|wanted| is(&component.names, wanted));
                if names.iter().all(named) && shown_once {
                    let subject = component
                        .subject
                        .filter(|_| own)
                        .map(|it| format!("{it} "))
                        .unwrap_or_default();
                    _ = writeln!(
                        text,
                        "{name} {subject}{command}\n    {}{}",
                        command.help,
                        aliases(&command.names)
                    );
                }
            }
        }
        if text.is_empty() {
            let commands = self
                .syntax()
                .iter()
                .flat_map(|one| one.all_commands().flat_map(|it| &it.names).chain(&one.names));
            let known = commands.copied().chain(statements().map(|statement| statement.0));
            return Err(nearest(names.last().unwrap_or(&""), known).unwrap_or_default());
        }
        Ok(text)
    }
}

fn section(page: &mut String, component: &ComponentSyntax) {
    let index = if component.indexed { "[n]" } else { "" };
    _ = write!(page, "\n## `{}{index}`\n\n", component.names[0]);
    wrap(page, &format!("{}{}", component.help, aliases(&component.names)), "");
    let subject = component.subject.map(|subject| format!("{subject} ")).unwrap_or_default();
    entries(page, &component.commands, &subject);
}

/// Each command's usage, and on the next line what it does.
fn entries(page: &mut String, commands: &[CommandSyntax], subject: &str) {
    page.push_str(if commands.is_empty() { "" } else { "\n" });
    for command in commands {
        wrap(page, &format!("- `{subject}{command}`\\"), "  ");
        wrap(page, &format!("  {}{}", command.help, aliases(&command.names)), "  ");
    }
}

/// Adds text in lines of about [`WIDTH`]. None starts with a sign that Markdown would act on.
fn wrap(page: &mut String, text: &str, indent: &str) {
    let mut length = 0;
    for (position, word) in text.split(' ').enumerate() {
        let may_start = word.starts_with(|c: char| c.is_alphabetic() || "[`".contains(c));
        if length + word.len() >= WIDTH && may_start {
            _ = write!(page, "\n{indent}");
            length = indent.len();
        } else if position > 0 {
            page.push(' ');
            length += 1;
        }
        page.push_str(word);
        length += word.len();
    }
    page.push('\n');
}

fn aliases(names: &[&str]) -> String {
    if names.len() == 1 { String::new() } else { format!(" Also `{}`.", names[1..].join("`, `")) }
}
