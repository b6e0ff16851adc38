//! `--help` and shell completions.

use crate::support::motorscore;

// verifies: REQ-INSTALL-01
#[test]
fn every_command_has_an_example_and_is_completed() {
    let help = motorscore!("--help").exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = names.filter(|&name| name != "help").collect();
    assert!(commands.contains(&"batch"), "{help}");
    for command in &commands {
        let help = motorscore!(command, "--help").exits(0).stdout;
        let (_, examples) = help.split_once("Example").unwrap_or_default();
        assert!(
            examples.contains(&format!("motorscore {command}")),
            "{help}"
        );
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = motorscore!("completions", shell).exits(0).stdout;
        for word in commands.iter().chain(&["walk-distance-m"]) {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
}
