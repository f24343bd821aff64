//! Scripts are written against the flags, so those that were released stay.

use crate::common::Desk;

/// The start of each line under a heading: a command, or a flag with its value.
fn listed(help: &str) -> impl Iterator<Item = &str> {
    let rows = help.lines().filter(|line| line.starts_with("  "));
    let rows = rows.filter(|line| !line.starts_with("        "));
    rows.filter_map(|line| line.trim_start().split("  ").next())
}

#[test]
fn the_commands_and_flags_are_those_of_the_snapshot() {
    let desk = Desk::new();
    let mut found = String::new();
    for command in listed(&desk.cau("-h", "").1) {
        found += &format!("{command}\n");
        if !command.starts_with('-') && command != "help" {
            let help = desk.cau(&format!("{command} -h"), "").1;
            found.extend(listed(&help).map(|flag| format!("{command} {flag}\n")));
            let choices = help.split("[possible values: ").skip(1);
            let choices = choices.filter_map(|rest| rest.split(']').next());
            found.extend(choices.map(|choices| format!("{command}: {choices}\n")));
        }
    }
    let stored = include_str!("flags.txt");
    assert!(found == stored, "lines may only be added:\n{found}");
}
