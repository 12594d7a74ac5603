//! The groups that the template of `--replace` names.

use crate::engine::Engine;
use crate::output::quoted;
use anyhow::{Result, bail, ensure};
use bitrex::{Piece, Template};

/// The name of each group from group 0, for each pattern that has groups.
pub(super) fn group_names(engine: &Engine) -> Vec<Vec<Option<&str>>> {
    let names = (0..engine.patterns).map(|pattern| engine.capture_names_of(pattern));
    names.filter(|names| names.len() > 1).map(Vec::from_iter).collect()
}

/// Whether a template may take any group other than the whole match.
pub fn names_groups(template: &Template) -> bool {
    template.pieces().iter().any(|piece| matches!(piece, Piece::Number(1..) | Piece::Name(_)))
}

/// Refuses a template with a group that no pattern has.
pub fn check_template(template: &Template, engine: &Engine) -> Result<()> {
    let names = group_names(engine);
    let has_group = |name: &str| names.iter().flatten().any(|own| *own == Some(name));
    for piece in template.pieces() {
        match piece {
            Piece::Number(number @ 1..) => ensure!(
                names.iter().any(|own| *number < own.len()),
                "--replace names the group {number}, which the pattern lacks"
            ),
            Piece::Name(name) if has_group(name) || name == "word" => {}
            Piece::Name(name) if name == "pattern" => ensure!(
                engine.listed.is_some(),
                "--replace has $pattern, but only --patterns gives patterns names"
            ),
            Piece::Name(name) => bail!(
                "--replace names the group {}, which the pattern lacks: braces end a name, as in ${{1}}x",
                quoted(name)
            ),
            _ => {}
        }
    }
    Ok(())
}
