//! The public items, as one `rustdoc` prints them for both trees.
//!
//! An item is a type's declaration, field, variant, method or trait implementation, so a rename, a
//! changed signature and a lost `Send` all show. Hidden items are not printed, and so may change.

use super::{LIBRARIES, Tree, files};
use crate::output;
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::fs;

/// Returns how many items the release has.
pub fn check(release: &Tree, today: &Tree) -> Result<usize> {
    let (then, now) = (items(release)?, items(today)?);
    ensure!(
        then.len() > 1000,
        "only {} items were read: has rustdoc's layout changed?",
        then.len()
    );
    let lost = Vec::from_iter(then.difference(&now).cloned());
    ensure!(lost.is_empty(), "these released items are gone or changed:\n{}", lost.join("\n"));
    // A user's own implementation of a trait lacks any method that is newly required.
    let demanded = Vec::from_iter(now.difference(&then).filter(|item| {
        let page = item.split_once(": required ").map(|(page, _)| format!("{page}: "));
        page.is_some_and(|page| then.iter().any(|old| old.starts_with(&page)))
    }));
    ensure!(demanded.is_empty(), "released traits require more: {demanded:?}");
    Ok(then.len())
}

fn items(tree: &Tree) -> Result<BTreeSet<String>> {
    let docs = tree.target.join("doc");
    _ = fs::remove_dir_all(&docs);
    let packages = LIBRARIES.iter().flat_map(|name| ["--package", name]);
    output(tree.cargo("doc").args(["--no-deps", "--all-features"]).args(packages))?;
    let mut items = BTreeSet::new();
    for library in LIBRARIES {
        for path in files(&docs.join(library.replace('-', "_")), "html")? {
            let page = path.strip_prefix(&docs)?.with_extension("").display().to_string();
            let found = items_of(&fs::read_to_string(&path)?);
            items.extend(found.into_iter().map(|item| format!("{page}: {item}")));
        }
    }
    Ok(items)
}

fn items_of(page: &str) -> Vec<String> {
    // What other crates implement for every type is not ours to keep.
    let page = page.split("<h2 id=\"blanket-implementations\"").next().unwrap_or_default();
    let between = |open: &'static str, close: &'static str| {
        page.split(open).skip(1).filter_map(move |rest| Some(plain(rest.split_once(close)?.0)))
    };
    // Fields and variants are compared one by one, below. The whole declaration is compared only
    // where adding one would break a user's program.
    let declaration = between("<pre class=\"rust item-decl\">", "</pre>").map(|whole| {
        let is_closed = !whole.contains("non_exhaustive")
            && !whole.contains("private fields")
            && !whole.contains("pub trait");
        if is_closed {
            whole
        } else {
            whole.split(['{', '(']).next().unwrap_or_default().trim().to_owned()
        }
    });
    // Two marker traits show only in a constant, and a program can make none of a struct that has
    // private fields and nothing `const`.
    let headers = || between("class=\"code-header\">", "</h");
    let has_constants =
        !page.contains("private fields") || headers().any(|it| it.contains("const "));
    let is_kept = move |item: &String| {
        let is_marker =
            [" Freeze for ", " StructuralPartialEq for "].iter().any(|it| item.contains(it));
        !item.contains(" !") && (has_constants || !is_marker)
    };
    declaration
        .chain(headers().filter(is_kept).map(as_written_out))
        .chain(between("class=\"anchor field\">§</a>", "</span>"))
        .chain(between("<section id=\"tymethod.", "\"").map(|name| format!("required {name}")))
        .collect()
}

/// A derived implementation is printed differently from an equivalent one that is written out. This
/// gives both one form.
fn as_written_out(item: String) -> String {
    match item.strip_prefix("impl<'a> ") {
        Some(rest) if rest.matches("'a").count() == 1 => {
            format!("impl {}", rest.replace("'a", "'_"))
        }
        // The trait fixes the signature, whether it names the type or says `Self`.
        _ if item.starts_with("fn eq(") => "fn eq".into(),
        _ => item,
    }
}

/// HTML as text on one line.
fn plain(html: &str) -> String {
    let text: String =
        html.split('<').map(|part| part.split_once('>').map_or(part, |p| p.1)).collect();
    let text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    // Whether a type gets the mark for notable traits depends on what else its crate mentions.
    let text = text.replace(" ⓘ", "");
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    // A type's own `Iterator::count` is printed without this bound, which the type meets.
    line.trim_end_matches("where Self: Sized,").to_owned()
}
