//! Small jobs, and the kinds of search that lie just beside the other sections' rows. Each row is a
//! kind, with its patterns and texts drawn by the run's seed.

mod approximate;
mod exact;

use super::Bench;
use crate::report::{Report, Table, number, times};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;

/// The rows of one run, and the ratios of the kind in hand.
struct Rows<'a> {
    bench: &'a Bench,
    table: Table,
    ratios: Vec<(String, f64)>,
}

impl Rows<'_> {
    /// Times two ways to make so many calls, in turns. With `must_agree`, they have to give the
    /// same sum.
    fn time(
        &mut self,
        name: String,
        (calls, must_agree): (usize, bool),
        ours: &dyn Fn() -> usize,
        theirs: &dyn Fn() -> usize,
    ) {
        if !self.bench.picks(&name) {
            return;
        }
        let (found, peer) = (ours(), theirs());
        let is_right = found > 0 && (found == peer || !must_agree);
        self.bench.check(is_right, || format!("{name}: we sum to {found}, the peer to {peer}"));
        let least = timing::in_turns(2, |which| timing::on_thread([ours, theirs][which]).0);
        let [ours, theirs] = [0, 1].map(|which| number(least[which] / calls as f64 * 1e6));
        self.table.row([name.clone(), ours, theirs, times(least[1] / least[0])]);
        self.ratios.push((name, least[1] / least[0]));
    }
}

type Kind = fn(&mut Rows<'_>) -> Result<()>;

pub fn compare(bench: &Bench) -> Result<Report> {
    let kinds: [(&str, Kind, f64, f64); 6] = [
        ("build, `best` and `align`, over edlib", approximate::once, 2.0, 1.0),
        ("whole fields, over rapidfuzz", approximate::fields, 1.2, 0.8),
        ("exact calls on short texts, over regex", exact::short_texts, 1.2, 0.5),
        ("literals and counted classes, over regex", exact::long_texts, 1.2, 0.8),
        ("limits for each kind of edit, beside their total", approximate::limits, 0.4, 0.2),
        ("a set, beside its patterns in turn", approximate::sets, 1.0, 1.0),
    ];
    let table = Table::new(["Job", "bitrex, µs", "Peer, µs", "Ratio"]);
    let (mut rows, mut targets) = (Rows { bench, table, ratios: Vec::new() }, Targets::new());
    for (what, kind, mean, worst) in kinds {
        kind(&mut rows)?;
        let ratios = std::mem::take(&mut rows.ratios);
        targets.mean(what, &ratios, mean);
        targets.worst(what, &ratios, Goal::AtLeast(worst), "×");
    }
    let note = format!(
        "The time of one call, on one thread. Each row is the mean over patterns and texts drawn with seed {}. \
         The ideographs are made from English, and the log is generated.",
        bench.seed
    );
    Ok(targets.report(&[&rows.table], &note))
}
