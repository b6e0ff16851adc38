//! The `motorscore` command.

fn main() {}
