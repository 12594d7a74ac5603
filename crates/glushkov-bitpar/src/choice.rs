//! Which kernel runs.

use crate::narrow::Narrow;
use crate::wide::Wide;
use automaton_core::{Error, ErrorKind, Info, Matcher, Options};
use thompson::Nfa;

pub(crate) fn matcher(
    nfa: &Nfa,
    options: &Options,
    tables: Option<usize>,
) -> Result<Matcher, Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    let pattern = nfa.pattern().clone();
    let m = pattern.positions().len();
    let info = |t, bytes| Info::new("glushkov", format!("Follow tables, t = {t}"), m, bytes);
    Ok(if m <= 64 {
        let narrow = Narrow::new(nfa, tables, &options.limits)?;
        let info = info(narrow.tables(), narrow.bytes());
        Matcher::new(narrow, pattern, options, info)
    } else {
        let wide = Wide::new(nfa, tables, &options.limits)?;
        let info = info(wide.tables(), wide.bytes());
        Matcher::new(wide, pattern, options, info)
    })
}
