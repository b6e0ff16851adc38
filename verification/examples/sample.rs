//! Writes the simulated sample assessment into the folder that is named.

use std::path::PathBuf;
use std::{env, fs, io};

use motorscore_verification::sample;

fn main() -> io::Result<()> {
    let folder = env::args_os().nth(1).map(PathBuf::from);
    let folder = folder.ok_or_else(|| io::Error::other("name the folder to write"))?;
    fs::create_dir_all(&folder)?;
    sample::files()
        .into_iter()
        .try_for_each(|(name, content)| fs::write(folder.join(name), content))
}
