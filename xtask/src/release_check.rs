//! Tries the crates as a new user would, from their packages and from git. It publishes nothing.
//!
//! A crate can build in the workspace and still fail for a user, say because its package lacks a
//! file. So each engine is packaged, and a small program outside the checkout must build against it
//! and find `color` and `colour`.

use crate::{output, root, snapshot};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const COMMAND: &str = "bitrex";
const NOT_ENGINES: [&str; 4] = ["automaton-core", "bit-streams", "re-syntax", COMMAND];
const PARSER: [&str; 3] = ["re-syntax", "regex-syntax", "unicode-normalization"];
/// What the command depends on and an engine may too.
const SHARED_WITH_COMMAND: [&str; 2] = ["simdutf8", "unicode-normalization"];
const OTHER_ENGINES: [&str; 2] = ["regex", "regex-automata"];

const PROGRAM: &str = include_str!("../programs/engine.rs");
/// What the program prints for each engine that it builds.
const PROGRAM_PRINTS: &str = "6 [\"color\", \"colour\"]\n";

struct Check {
    /// What `cargo metadata` says of each crate that is published.
    crates: Vec<Value>,
    /// The workspace.
    sources: PathBuf,
    /// Outside the checkout, so that nothing of the workspace applies there.
    scratch: PathBuf,
    /// One target folder for all builds, so that each outside dependency is compiled once. It is
    /// new for each run, because cargo takes a packaged version that it has seen there to be
    /// unchanged.
    target: PathBuf,
}

/// Runs every check on the working tree, and stops at the first that fails.
pub fn release_check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let check = Check::new(root(), scratch.path())?;
    let patches = check.package()?;
    for engine in check.engines() {
        let source = format!("version = {}", engine["version"]);
        for has_parser in [true, false] {
            check.program(text(&engine["name"]), &source, has_parser, &patches)?;
        }
    }
    check.library(&patches)?;
    check.install_package(&patches)?;
    check.crates.iter().try_for_each(|package| check.docs(package))?;

    let url = snapshot(&check.scratch)?;
    for engine in check.engines() {
        check.program(text(&engine["name"]), &format!("git = {url:?}"), true, &[])?;
    }
    check.install("git", check.cargo("install", &[]).args(["--git", &url, COMMAND]))?;
    check.outside_engine(&url)?;
    println!("Every crate is ready. Nothing was published.");
    Ok(())
}

/// Packages the crates of a copy of the workspace into a new folder, and installs the command from
/// them. `order.txt` lists the packages so that each comes after all that it needs.
pub(crate) fn packages_into(sources: &Path, folder: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let check = Check::new(sources, scratch.path())?;
    check.install_package(&check.package()?)?;
    fs::create_dir(folder)?;
    let (mut left, mut order) = (check.crates.clone(), String::new());
    while !left.is_empty() {
        let is_left = |needed: &Value| left.iter().any(|other| other["name"] == needed["name"]);
        // Packaging drops a dependency that has a path and no version, as one for tests may.
        let is_ready =
            |own: &Value| !list(&own["dependencies"]).any(|it| it["req"] != "*" && is_left(it));
        let next =
            left.remove(left.iter().position(is_ready).context("the crates need each other")?);
        let file = check.folder_of(text(&next["name"])) + ".crate";
        fs::copy(check.target.join("package").join(&file), folder.join(&file))?;
        order += &(file + "\n");
    }
    Ok(fs::write(folder.join("order.txt"), order)?)
}

/// Has an installed command search a file.
pub(crate) fn search_with(command: &Path) -> Result<()> {
    let file = command.with_file_name("words.txt");
    fs::write(&file, "collar\ncolor\ncooler\n")?;
    let printed = output(Command::new(command).args(["-1", "colour"]).arg(file))?;
    ensure!(printed == "color\n", "the installed command printed {printed:?}");
    Ok(())
}

fn check_manifest(package: &Value) -> Result<()> {
    for field in ["description", "keywords", "categories", "license", "rust_version", "readme"] {
        let is_set = !text(&package[field]).is_empty() || list(&package[field]).next().is_some();
        ensure!(is_set, "{} has no {field}", package["name"]);
    }
    Ok(())
}

impl Check {
    fn new(sources: &Path, scratch: &Path) -> Result<Self> {
        let arguments = ["metadata", "--no-deps", "--format-version=1"];
        let metadata: Value =
            serde_json::from_str(&output(crate::cargo().current_dir(sources).args(arguments))?)?;
        let crates =
            Vec::from_iter(list(&metadata["packages"]).filter(|c| c["publish"].is_null()).cloned());
        crates.iter().try_for_each(check_manifest)?;
        Ok(Self {
            crates,
            sources: sources.into(),
            scratch: scratch.into(),
            target: scratch.join("target"),
        })
    }

    /// Builds a crate's docs as docs.rs would, and looks for an example on their front page.
    fn docs(&self, package: &Value) -> Result<()> {
        let (name, wishes) = (text(&package["name"]), &package["metadata"]["docs"]["rs"]);
        let mut cargo = self.cargo("doc", &[]);
        cargo.current_dir(&self.sources).args(["--lib", "--no-deps", "-p", name]);
        for flag in ["all-features", "no-default-features"] {
            cargo.args((wishes[flag] == true).then(|| format!("--{flag}")));
        }
        cargo.args(list(&wishes["features"]).flat_map(|feature| ["--features", text(feature)]));
        output(cargo.env("DOCS_RS", "1").env("RUSTDOCFLAGS", "--cfg docsrs -D warnings"))?;
        let page = self.target.join("doc").join(name.replace('-', "_")).join("index.html");
        let has_example = fs::read_to_string(page)?.contains("rust-example-rendered");
        ensure!(has_example, "the front page of {name} has no example");
        Ok(())
    }

    fn engines(&self) -> impl Iterator<Item = &Value> {
        self.crates.iter().filter(|package| !NOT_ENGINES.contains(&text(&package["name"])))
    }

    fn named(&self, name: &str) -> Option<&Value> {
        self.crates.iter().find(|package| package["name"] == name)
    }

    fn folder_of(&self, name: &str) -> String {
        format!("{name}-{}", self.named(name).map_or("", |package| text(&package["version"])))
    }

    /// `patches` stand in for the registry, which does not have the crates yet.
    fn cargo(&self, subcommand: &str, patches: &[String]) -> Command {
        let mut cargo = crate::cargo();
        cargo.current_dir(&self.scratch).arg(subcommand);
        cargo.args(patches.iter().flat_map(|patch| ["--config", patch]));
        cargo.env("CARGO_TARGET_DIR", &self.target).env("CARGO_INCREMENTAL", "0");
        cargo.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo
    }

    /// Packages and unpacks every crate, and returns the patches that point to them.
    fn package(&self) -> Result<Vec<String>> {
        println!("packaging and verifying {} crates", self.crates.len());
        let all = "--workspace --exclude xtask --exclude benches --exclude bitrex-py --allow-dirty"
            .split(' ');
        output(self.cargo("package", &[]).current_dir(&self.sources).args(all))?;
        let packages = self.scratch.join("packages");
        fs::create_dir(&packages)?;
        let unpack = |package: &Value| {
            let name = text(&package["name"]);
            let folder = self.folder_of(name);
            let archive = self.target.join(format!("package/{folder}.crate"));
            output(Command::new("tar").arg("-xzf").arg(archive).current_dir(&packages))?;
            let path = packages.join(folder);
            let has_licence =
                fs::read(path.join("LICENSE")).ok() == Some(fs::read(root().join("LICENSE"))?);
            ensure!(has_licence, "the package of {name} lacks the workspace's LICENSE");
            Ok(format!("patch.crates-io.{name}.path={path:?}"))
        };
        self.crates.iter().map(unpack).collect()
    }

    /// Builds and runs a program whose one dependency is `engine`.
    fn program(
        &self,
        engine: &str,
        source: &str,
        has_parser: bool,
        patches: &[String],
    ) -> Result<()> {
        let origin = if patches.is_empty() { "git" } else { "its package" };
        let features = if has_parser { "default features" } else { "no features" };
        println!("running a program on {engine} from {origin}, with {features}");
        let folder = tempfile::tempdir_in(&self.scratch)?;
        let default = if has_parser { vec![engine, "parse"] } else { vec![engine] };
        let manifest = format!(
            "[package]\nname = 'program'\nedition = '2024'\n[[bin]]\nname = 'program'\npath = 'main.rs'\n\
             [features]\ndefault = {default:?}\nparse = []\n{engine} = []\n[dependencies]\n\
             engine = {{ package = '{engine}', {source}, default-features = {has_parser} }}\n"
        );
        fs::write(folder.path().join("Cargo.toml"), manifest)?;
        fs::write(folder.path().join("main.rs"), PROGRAM)?;

        let printed = output(self.cargo("run", patches).current_dir(&folder))?;
        ensure!(printed == PROGRAM_PRINTS.repeat(default.len()), "the program printed {printed:?}");

        let flat = ["--edges=normal,build", "--prefix=none"];
        let tree = output(self.cargo("tree", patches).current_dir(&folder).args(flat))?;
        let has = |name: &str| tree.lines().any(|line| line.split(' ').next() == Some(name));
        for name in PARSER {
            ensure!(has(name) == has_parser, "{name} does not follow the `parse` feature:\n{tree}");
        }
        for name in self.only_for_the_command().chain(OTHER_ENGINES).chain(["rayon"]) {
            ensure!(!has(name), "{engine} pulls in {name}:\n{tree}");
        }
        Ok(())
    }

    /// Builds and runs a program whose one dependency is the library, without the command.
    fn library(&self, patches: &[String]) -> Result<()> {
        const PROGRAM: &str = r#"fn main() {
            let re = bitrex::Options::new().max_cost(1).build("colour").unwrap();
            print!("{}", re.replace_all("a color", "$word"));
        }"#;
        println!("running a program on the library {COMMAND} from its package, with no features");
        let folder = tempfile::tempdir_in(&self.scratch)?;
        let version = &self.named(COMMAND).unwrap_or(&Value::Null)["version"];
        let manifest = format!(
            "[package]\nname = 'program'\nedition = '2024'\n[[bin]]\nname = 'program'\npath = 'main.rs'\n\
             [dependencies]\n{COMMAND} = {{ version = {version}, default-features = false }}\n"
        );
        fs::write(folder.path().join("Cargo.toml"), manifest)?;
        fs::write(folder.path().join("main.rs"), PROGRAM)?;
        let printed = output(self.cargo("run", patches).current_dir(&folder))?;
        ensure!(printed == "a colour", "the program printed {printed:?}");
        let flat = ["--edges=normal,build", "--prefix=none"];
        let tree = output(self.cargo("tree", patches).current_dir(&folder).args(flat))?;
        for name in self.only_for_the_command().chain(OTHER_ENGINES) {
            let is_there = tree.lines().any(|line| line.split(' ').next() == Some(name));
            ensure!(!is_there, "the library pulls in {name}:\n{tree}");
        }
        Ok(())
    }

    /// Runs the differential tests on the example of an engine, as a package of its own, and again
    /// with a fault in it.
    fn outside_engine(&self, url: &str) -> Result<()> {
        const EXAMPLE: &str = include_str!("../examples/antimirov.rs");
        println!("testing an outside engine, with xtask from git");
        let folder = tempfile::tempdir_in(&self.scratch)?;
        let manifest = format!(
            "[package]\nname = 'antimirov'\nedition = '2024'\n[[bin]]\nname = 'antimirov'\npath = 'main.rs'\n\
             [dependencies]\nautomaton-core.git = {url:?}\nxtask.git = {url:?}\n"
        );
        fs::write(folder.path().join("Cargo.toml"), manifest)?;
        let faulty = EXAMPLE.replace(" if at.holds(*condition)", "");
        for (source, words) in
            [(EXAMPLE, "antimirov agrees"), (&faulty, "disagrees with the oracle")]
        {
            fs::write(folder.path().join("main.rs"), source)?;
            let run = self.cargo("run", &[]).current_dir(&folder).output()?;
            let printed = String::from_utf8([run.stdout, run.stderr].concat())?;
            ensure!(
                printed.contains(words) && run.status.success() == (source == EXAMPLE),
                "expected {words:?}:\n{printed}"
            );
        }
        Ok(())
    }

    fn only_for_the_command(&self) -> impl Iterator<Item = &str> {
        let dependencies = self.named(COMMAND).into_iter().flat_map(|c| list(&c["dependencies"]));
        // The library shares the package, and its dependencies are those that are not optional.
        (dependencies.filter(|dependency| dependency["optional"] == true))
            .map(|dependency| text(&dependency["name"]))
            .filter(|name| self.named(name).is_none() && !SHARED_WITH_COMMAND.contains(name))
    }

    fn install(&self, origin: &str, install: &mut Command) -> Result<()> {
        println!("installing {COMMAND} from {origin}");
        let prefix = tempfile::tempdir_in(&self.scratch)?;
        output(install.args(["--debug", "--root"]).arg(prefix.path()))?;
        search_with(&prefix.path().join("bin").join(COMMAND))
    }

    fn install_package(&self, patches: &[String]) -> Result<()> {
        let package = self.scratch.join("packages").join(self.folder_of(COMMAND));
        self.install("the package", self.cargo("install", patches).arg("--path").arg(package))
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
