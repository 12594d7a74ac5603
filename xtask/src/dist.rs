//! Builds all that a release needs into one folder, and tries each piece outside the checkout. It
//! publishes nothing.
//!
//! The pieces are built from a copy of the working tree, to which the licences of the crates that
//! they link are added.

use crate::python::{self, Environment, PACKAGE};
use crate::{notices, output, release_check, root, target_folder};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const NOTICES: &str = "LICENSE-THIRD-PARTY";
/// Each shell, and the name under which it looks for a command's completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "bitrex.bash"),
    ("zsh", "_bitrex"),
    ("fish", "bitrex.fish"),
    ("elvish", "bitrex.elv"),
    ("powershell", "_bitrex.ps1"),
];

/// Builds the crates, the wheel, the source package and an archive of the command into target/dist
pub fn dist() -> Result<()> {
    let (folder, sources) =
        (target_folder().join("dist"), target_folder().join("dist-work/sources"));
    for fresh in [&folder, &sources] {
        _ = fs::remove_dir_all(fresh);
        fs::create_dir_all(fresh)?;
    }
    let has_address = copy_sources(&sources)?;
    let dist = Dist { folder, sources };
    release_check::packages_into(&dist.sources, &dist.folder.join("crates"))?;
    dist.python()?;
    dist.command()?;
    if !has_address {
        println!(
            "No package names a repository: set `repository` in Cargo.toml before you publish."
        );
    }
    println!("The release is in {}. Nothing was published.", dist.folder.display());
    Ok(())
}

/// Copies the files that git would commit. Returns whether the workspace names its repository: if
/// not, the copy has no such field, since the registries refuse an empty one.
fn copy_sources(copy: &Path) -> Result<bool> {
    const UNSET: &str = "repository = \"\"\n";
    let has_address = !fs::read_to_string(root().join("Cargo.toml"))?.contains(UNSET);
    let mut git = Command::new("git");
    let names =
        output(git.current_dir(root()).args(["ls-files", "-z", "-co", "--exclude-standard"]))?;
    for name in names.split('\0').filter(|name| root().join(name).is_file()) {
        let (from, to) = (root().join(name), copy.join(name));
        fs::create_dir_all(to.parent().unwrap_or(copy))?;
        fs::copy(&from, &to)?;
        if name.ends_with("Cargo.toml") && !has_address {
            let manifest = fs::read_to_string(&from)?;
            fs::write(
                &to,
                manifest.replace(UNSET, "").replace("repository.workspace = true\n", ""),
            )?;
        }
    }
    Ok(has_address)
}

struct Dist {
    folder: PathBuf,
    sources: PathBuf,
}

impl Dist {
    /// Where the copy is built.
    fn target(&self) -> PathBuf {
        self.sources.with_file_name("target")
    }

    fn python(&self) -> Result<()> {
        let (package, tools) =
            (self.sources.join(PACKAGE), Environment::with_tools(&["twine", "ziglang"])?);
        fs::write(package.join(NOTICES), notices::of(&package)?)?;
        let maturin = |arguments: &str, name: &str| {
            let mut maturin = tools.maturin();
            maturin
                .current_dir(&package)
                .env("CARGO_TARGET_DIR", self.target())
                .args(arguments.split(' '));
            python::built(&mut maturin, &self.sources.with_file_name(name))
        };
        // Zig links against an old C library, which makes the wheel run on any Linux since 2014.
        let portable =
            if cfg!(target_os = "linux") { " --zig --compatibility manylinux2014" } else { "" };
        let wheel = maturin(&format!("build --release --locked --strip{portable}"), "wheel")?;
        let source = maturin("sdist", "sdist")?;
        relock(&source)?;
        let folder = self.folder.join("python");
        fs::create_dir(&folder)?;
        for built in [wheel, source] {
            let kept = folder.join(built.file_name().context("maturin's file has no name")?);
            fs::copy(built, &kept)?;
            output(tools.module("twine").args(["check", "--strict"]).arg(&kept))?;
            python::install(kept.as_os_str())?;
        }
        Ok(())
    }

    fn command(&self) -> Result<()> {
        let mut cargo = crate::cargo();
        cargo.current_dir(&self.sources).env("CARGO_TARGET_DIR", self.target());
        output(
            cargo
                .env("CARGO_PROFILE_RELEASE_STRIP", "true")
                .args("build --release --locked -p bitrex".split(' ')),
        )?;
        let host = output(Command::new("rustc").arg("--print=host-tuple"))?;
        let name = format!("bitrex-{}-{}", env!("CARGO_PKG_VERSION"), host.trim());
        let (scratch, elsewhere) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let (folder, program) =
            (scratch.path().join(&name), format!("bitrex{}", std::env::consts::EXE_SUFFIX));
        fs::create_dir_all(folder.join("completions"))?;
        fs::copy(self.target().join("release").join(&program), folder.join(&program))?;
        for file in ["README.md", "LICENSE"] {
            fs::copy(self.sources.join(file), folder.join(file))?;
        }
        fs::write(folder.join(NOTICES), notices::of(&self.sources.join("crates/bitrex"))?)?;
        let printed = |flags: &[&str]| output(Command::new(folder.join(&program)).args(flags));
        fs::write(folder.join("bitrex.1"), printed(&["--man"])?)?;
        for (shell, file) in COMPLETIONS {
            fs::write(folder.join("completions").join(file), printed(&["--completions", shell])?)?;
        }
        let archive = self.folder.join(format!("{name}.tar.gz"));
        tar("-czf", &archive, scratch.path(), Some(&name))?;
        println!("unpacking {}", archive.display());
        tar("-xzf", &archive, elsewhere.path(), None)?;
        release_check::search_with(&elsewhere.path().join(name).join(program))
    }
}

/// The source package has only some of the workspace's crates, so its copy of the lock file lists
/// packages that it doesn't use, and `--locked` would refuse it. Cargo drops those, and changes no
/// version.
fn relock(archive: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    tar("-xzf", archive, scratch.path(), None)?;
    let top = fs::read_dir(&scratch)?.next().context("the source package is empty")??;
    let manifest = top.path().join(PACKAGE).join("Cargo.toml");
    ensure!(manifest.is_file(), "the source package has no {PACKAGE}");
    output(
        crate::cargo()
            .args(["update", "--workspace", "--offline", "--manifest-path"])
            .arg(manifest),
    )?;
    tar("-czf", archive, scratch.path(), top.file_name().to_str())
}

fn tar(mode: &str, archive: &Path, folder: &Path, member: Option<&str>) -> Result<()> {
    output(Command::new("tar").current_dir(folder).arg(mode).arg(archive).args(member)).map(drop)
}
