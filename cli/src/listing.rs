//! The commands and flags, held against their listing.

use clap::{Arg, Command, CommandFactory};

use crate::Arguments;

// verifies: REQ-STABLE-02
#[test]
fn the_commands_and_flags_are_as_listed() {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    motorscore_verification::listing::check("command-line.txt", lines("motorscore", &command));
}

fn lines(path: &str, command: &Command) -> Vec<String> {
    // What is required stands on one line, so that requiring more changes it.
    let required = command
        .get_arguments()
        .filter(|argument| argument.is_required_set());
    let required = required.map(|argument| format!(" {}", name(argument)));
    let mut all = vec![format!("{path}{}", String::from_iter(required))];
    for argument in command.get_arguments() {
        let facts = facts(argument).into_iter();
        all.extend(facts.map(|fact| format!("{path}: {} {fact}", name(argument))));
    }
    for below in command.get_subcommands() {
        all.extend(lines(&format!("{path} {}", below.get_name()), below));
    }
    all
}

fn name(argument: &Arg) -> String {
    match argument.get_long() {
        Some(long) => format!("--{long}"),
        None => format!("<{}>", argument.get_index().unwrap()),
    }
}

fn facts(argument: &Arg) -> Vec<String> {
    let takes = match argument.get_action() {
        clap::ArgAction::Append => "takes values",
        action if action.takes_values() => "takes a value",
        _ => "is a switch",
    };
    let mut facts = vec![takes.to_owned()];
    facts.extend(
        argument
            .get_short()
            .map(|short| format!("is also -{short}")),
    );
    let aliases = argument.get_all_aliases().into_iter().flatten();
    facts.extend(aliases.map(|alias| format!("is also --{alias}")));
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values();
        facts.extend(
            values
                .iter()
                .map(|value| format!("can be {}", value.get_name())),
        );
        let defaults = argument.get_default_values().iter();
        facts.extend(defaults.map(|value| format!("defaults to {}", value.display())));
    }
    facts
}
