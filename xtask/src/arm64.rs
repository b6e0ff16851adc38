//! Builds the command for ARM64 Linux, and compares it under qemu with this machine's.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::workspace::{Workspace, sha256, stdout_of, succeed};

const TARGET: &str = "aarch64-unknown-linux-gnu";

/// Debian's Rust, for machines whose own has no standard library for ARM64.
const DEBIAN_RUST: [&str; 6] = [
    "rustc-web",
    "libllvm22",
    "libstd-rust-web-1.96",
    "libstd-rust-web-1.96:arm64",
    "libstd-rust-web-dev",
    "libstd-rust-web-dev:arm64",
];

#[derive(Args)]
pub(crate) struct Options {
    /// Assessments to compare besides the simulated sample
    #[arg(value_name = "FOLDER")]
    assessments: Vec<PathBuf>,

    /// The optimisation level of the ARM64 build
    #[arg(long, default_value = "3", value_name = "LEVEL")]
    opt_level: String,
}

pub(crate) fn compare(workspace: &Workspace, options: &Options) -> Result<()> {
    let emulator = || Command::new("qemu-aarch64");
    for mut tool in [emulator(), Command::new("aarch64-linux-gnu-gcc")] {
        stdout_of(tool.arg("--version")).context(
            "install Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross",
        )?;
    }
    let program = cross_build(workspace, &options.opt_level)?;
    let emulated = || {
        let mut command = emulator();
        command.args(["-L", "/usr/aarch64-linux-gnu"]).arg(&program);
        command
    };
    succeed(emulated().arg("verify"))?;

    succeed(
        workspace
            .cargo()
            .args(["build", "--locked", "--workspace", "--bin", "motorscore"]),
    )?;
    let native = workspace.target().join("debug/motorscore");
    let sample = workspace.path("examples/simulated-assessment");
    for assessment in [&sample].into_iter().chain(&options.assessments) {
        let here = report(Command::new(&native), assessment)?;
        let there = report(emulated(), assessment)?;
        let name = assessment.display();
        let difference = here.lines().zip(there.lines()).find(|(a, b)| a != b);
        ensure!(
            here == there,
            "{name} has another report on ARM64: {difference:?}"
        );
        println!(
            "{name}: the same {} bytes, SHA-256 {}",
            here.len(),
            sha256(&here)
        );
    }
    Ok(())
}

fn report(mut command: Command, assessment: &Path) -> Result<String> {
    let output = command
        .args(["score", "--format", "json"])
        .arg(assessment)
        .output()?;
    let message = String::from_utf8_lossy(&output.stderr);
    // Exit code 3 is a report with a rejected recording in it.
    ensure!(
        matches!(output.status.code(), Some(0 | 3)),
        "{command:?} failed: {message}"
    );
    Ok(String::from_utf8(output.stdout)?)
}

fn cross_build(workspace: &Workspace, opt_level: &str) -> Result<PathBuf> {
    let folder = workspace.target().join("arm64");
    let mut cargo = workspace.cargo();
    cargo
        .args([
            "build",
            "--locked",
            "--release",
            "--package",
            "motorscore-cli",
            "--target",
            TARGET,
        ])
        .env("CARGO_TARGET_DIR", &folder)
        .env("CARGO_BUILD_BUILD_DIR", &folder)
        .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", opt_level)
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER",
            "aarch64-linux-gnu-gcc",
        );
    let libraries = stdout_of(workspace.command("rustc").args([
        "--print",
        "target-libdir",
        "--target",
        TARGET,
    ]))?;
    if !Path::new(&libraries).is_dir() {
        let usr = debian_rust(&folder.join("debian"))?.join("usr");
        cargo
            .env("RUSTC", usr.join("bin/rustc"))
            .env(
                "CARGO_ENCODED_RUSTFLAGS",
                format!("--sysroot={}", usr.display()),
            )
            .env("LD_LIBRARY_PATH", usr.join("lib/x86_64-linux-gnu"));
    }
    succeed(&mut cargo)?;
    Ok(folder.join(TARGET).join("release/motorscore"))
}

/// Unpacks [`DEBIAN_RUST`] below `folder`, once. Nothing is installed, and apt's own lists are left
/// as they are.
fn debian_rust(folder: &Path) -> Result<PathBuf> {
    let root = folder.join("root");
    if root.is_dir() {
        return Ok(root);
    }
    fs::create_dir_all(folder.join("lists/partial"))?;
    let apt = || {
        let mut apt = Command::new("apt-get");
        apt.current_dir(folder).stdin(Stdio::null()).arg("-qq");
        for option in [
            format!("Dir::State::Lists={}/lists", folder.display()),
            format!("Dir::Cache={}", folder.display()),
            "APT::Architectures::=arm64".to_owned(),
        ] {
            apt.args(["--option", &option]);
        }
        apt
    };
    succeed(apt().arg("update"))?;
    succeed(apt().arg("download").args(DEBIAN_RUST))?;
    let unfinished = folder.join("unpacking");
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension() == Some(OsStr::new("deb")) {
            succeed(
                Command::new("dpkg")
                    .arg("--extract")
                    .arg(path)
                    .arg(&unfinished),
            )?;
        }
    }
    fs::rename(unfinished, &root)?;
    Ok(root)
}
