//! The stages of each large crate import one way, a name in an engine means one type, and the
//! command and Python use only the library.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// The Rust files at or below a path, with their text.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![(path.to_owned(), fs::read_to_string(path).unwrap())],
    }
}

/// Each stage of a folder imports, by `prefix`, only from itself and those before it. `others` is
/// the number of the folder's entries that are no stage.
fn check_order(folder: &str, prefix: &str, stages: &[&str], others: usize) {
    let (folder, mut imports) = (xtask::root().join(folder), 0);
    assert_eq!(
        fs::read_dir(&folder).unwrap().count(),
        stages.len() + others,
        "a stage is not listed"
    );
    for (index, stage) in stages.iter().enumerate() {
        for (path, text) in sources(&folder.join(stage)) {
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            for import in code.flat_map(|line| line.split(prefix).skip(1)) {
                let is_earlier = stages[..=index]
                    .iter()
                    .any(|stage| import.starts_with(stage.trim_end_matches(".rs")));
                assert!(is_earlier, "{} imports {import}", path.display());
                imports += 1;
            }
        }
    }
    assert!(imports > stages.len());
}

#[test]
fn no_stage_of_the_core_reaches_forward() {
    let stages = [
        "support",
        "pattern",
        "vector",
        "scan",
        "dfa",
        "prefilter",
        "lookaround",
        "spans",
        "groups",
    ];
    check_order("crates/automaton-core/src/kernel", "crate::kernel::", &stages, 1);
}

#[test]
fn no_stage_of_approximate_search_reaches_forward() {
    let stages = [
        "costs",
        "model",
        "tuning",
        "verify",
        "ends",
        "filter",
        "spans",
        "filtered",
        "dictionary",
        "plan",
        "api",
    ];
    check_order("crates/approx-weighted/src", "crate::", &stages, 2);
}

#[test]
fn no_module_of_the_library_reaches_forward() {
    let stages = "error.rs hit.rs input.rs spellings.rs options.rs list.rs matches.rs backend.rs choice.rs frame.rs speller.rs \
                  greedy.rs fold parse.rs inspect.rs diagram.rs ceilings.rs lexicon substrings.rs unrolled.rs circle.rs strands.rs \
                  select.rs alignment.rs stream.rs searcher.rs searcher replace.rs regex.rs trace.rs";
    check_order("crates/bitrex/src", "crate::", &Vec::from_iter(stages.split_whitespace()), 2);
}

#[test]
fn no_module_of_the_python_package_reaches_forward() {
    let stages = "allocator.rs errors.rs values.rs costs.rs options.rs running.rs offsets.rs sequences.rs strings.rs text.rs \
                  searcher.rs template.rs found.rs iterator.rs re columns calls.rs pattern.rs set.rs";
    check_order("crates/bitrex-py/src", "crate::", &Vec::from_iter(stages.split_whitespace()), 1);
}

#[test]
fn the_command_and_python_use_only_what_the_library_shows() {
    let crates = "automaton_core re_syntax approx_weighted glushkov_bitpar shortest_substring thompson dual_pa bille_sim";
    // The hidden methods of the core's types that the library exports.
    let hidden =
        "Captures::whole .has_name( Info::new .check_memory( .into_writer( ::output( .piece(";
    let words = Vec::from_iter(
        crates
            .split(' ')
            .map(|name| format!("{name}::"))
            .chain(hidden.split(' ').map(String::from)),
    );
    for folder in ["crates/bitrex/src/bin", "crates/bitrex-py/src"] {
        for (path, text) in sources(&xtask::root().join(folder)) {
            assert_eq!(words.iter().find(|word| text.contains(*word)), None, "{}", path.display());
        }
    }
    let library = sources(&xtask::root().join("crates/bitrex/src"));
    assert!(library.len() > 50 && library.iter().all(|(_, text)| !text.contains("doc(hidden)")));
}

#[test]
fn no_two_types_of_a_crate_share_a_name() {
    for name in ["approx-weighted", "automaton-core"] {
        let mut places = HashMap::new();
        for (path, text) in sources(&xtask::root().join("crates").join(name).join("src")) {
            let items = text.lines().map(|line| {
                line.strip_prefix("pub").map_or(line, |rest| rest.split_once(' ').unwrap().1)
            });
            let types = items.filter_map(|item| {
                ["struct ", "enum ", "trait ", "type "]
                    .iter()
                    .find_map(|word| item.strip_prefix(word))
            });
            for name in types.filter(|_| !path.components().any(|part| part.as_os_str() == "tests"))
            {
                let name = name.split(|c: char| !c.is_alphanumeric()).next().unwrap().to_owned();
                let other = places.insert(name.clone(), path.clone());
                assert_eq!(other, None, "{name} is also in {}", path.display());
            }
        }
        assert!(places.len() > 50, "{name} has {} types", places.len());
    }
}
