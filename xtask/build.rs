//! Lists the manual's pages, so that their Rust examples run as this package's doctests.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=../docs");
    let root = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it")).join("..");
    let mut pages: Vec<PathBuf> =
        fs::read_dir(root.join("docs"))?.map(|e| Ok(e?.path())).collect::<io::Result<_>>()?;
    pages.push(root.join("README.md"));
    pages.retain(|page| page.is_file() && page.extension().is_some_and(|ending| ending == "md"));
    pages.sort();
    let module = |page: &PathBuf| {
        let name = page.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        format!("#[doc = include_str!({page:?})] mod page_{name} {{}}\n")
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out.join("manual.rs"), pages.iter().map(module).collect::<String>())
}
