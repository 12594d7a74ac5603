//! Our default engine beside the fastest peer on each row.

use super::{BRIEF, Bench, PREFIX_NOTE};
use crate::chart;
use crate::peers::{Outcome, Peer};
use crate::report::{Report, Table, number, times};
use crate::targets::{Goal, Targets};
use crate::workload::{Job, Workload};
use anyhow::Result;

const COLUMNS: [Peer; 5] = [Peer::Vectorscan, Peer::Regex, Peer::Resharp, Peer::Sassy, Peer::Tre];
/// Seconds for one run of a peer that may be the fastest.
const PATIENT: f64 = 0.15;
/// The target for an approx row that only TRE can run. Such a row stays out of the mean.
const OVER_TRE_ALONE: f64 = 100.0;

/// The targets for the geometric mean and the worst row.
fn targets_of(job: Job) -> (f64, f64) {
    match job {
        Job::Exact => (2.0, 0.9),
        Job::Approx => (7.0, 1.5),
        Job::Weighted => (400.0, 250.0),
        Job::Shortest => (2.0, 1.0),
    }
}

pub fn compare(bench: &Bench, rows: &[Workload], chart_name: &str) -> Result<Report> {
    let header = ["Workload", "Job", "bitrex"].into_iter().chain(COLUMNS.map(Peer::name));
    let mut table = Table::new(header.chain(["Ratio"]));
    let mut targets = Targets::new();
    let mut groups = Vec::new();
    for job in Job::ALL {
        let (mut ratios, mut over_tre) = (Vec::new(), Vec::new());
        for row in rows.iter().filter(|row| row.job == job) {
            let case = bench.case(row)?;
            let mut ours = case.time(&case.built, f64::INFINITY);
            let kernel = &case.built.info().kernel;
            eprintln!("{:18} {:>7} MB/s  {kernel}", row.name, number(ours.speed()));
            let mut outcomes = COLUMNS.map(|peer| {
                let limit = if peer == Peer::Tre { BRIEF } else { PATIENT };
                Peer::rivals(job).contains(&peer).then(|| case.time_peer(peer, limit))
            });
            // The machine's speed drifts, so in a close race each side has further turns.
            for _ in 0..2 {
                let is_close = |outcome: &Outcome| {
                    outcome.speed().is_some_and(|speed| 1.5 * speed > ours.speed())
                };
                let mut close = outcomes
                    .iter_mut()
                    .zip(COLUMNS)
                    .filter_map(|(outcome, peer)| {
                        Some((outcome.as_mut().filter(|o| is_close(o))?, peer))
                    })
                    .peekable();
                let again = close.peek().map(|_| case.time(&case.built, f64::INFINITY));
                for (outcome, peer) in close {
                    let again = case.time_peer(peer, PATIENT);
                    *outcome = if again.speed() > outcome.speed() { again } else { *outcome };
                }
                ours.seconds = again.map_or(ours.seconds, |again| again.seconds.min(ours.seconds));
            }
            let speeds = outcomes.iter().zip(COLUMNS);
            let speeds =
                speeds.filter_map(|(outcome, peer)| Some((outcome.as_ref()?.speed()?, peer)));
            let fastest = speeds.max_by(|a, b| a.0.total_cmp(&b.0));
            let ratio = fastest.map(|(speed, peer)| {
                let alone = job == Job::Approx && peer == Peer::Tre;
                let list = if alone { &mut over_tre } else { &mut ratios };
                list.push((row.name.clone(), ours.speed() / speed));
                times(ours.speed() / speed)
            });
            let cell = |outcome: Option<Outcome>| outcome.map(|o| case.peer_cell(o));
            let cells =
                outcomes.map(cell).into_iter().chain([ratio]).map(Option::unwrap_or_default);
            table.row(
                [row.name.clone(), job.name().into(), case.cell(ours)].into_iter().chain(cells),
            );
        }
        let (mean, worst) = targets_of(job);
        targets.mean(job.name(), &ratios, mean);
        targets.worst(job.name(), &ratios, Goal::AtLeast(worst), "×");
        targets.worst(
            "approx, TRE the fastest peer",
            &over_tre,
            Goal::AtLeast(OVER_TRE_ALONE),
            "×",
        );
        ratios.append(&mut over_tre);
        groups.push((job.name(), ratios));
    }
    let note = format!(
        "MB/s on one thread. The ratio is to the fastest peer on the row. {PREFIX_NOTE} \
         TRE takes no cost matrix, so on those rows it runs at unit costs with k = 3."
    );
    let mut report = targets.report(&[&table], &note);
    if groups.iter().any(|group| !group.1.is_empty()) {
        let svg = chart::ratios("bitrex beside the fastest peer, one thread", &groups)?;
        report.charts.push((chart_name.into(), svg));
    }
    Ok(report)
}
