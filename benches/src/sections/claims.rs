//! What the five papers claim, measured with their own kernels.

use super::{BRIEF, Bench};
use crate::chart::Curves;
use crate::clarke_cormack::ClarkeCormack;
use crate::classical;
use crate::engine::{Built, Engine, exact};
use crate::report::Report;
use crate::timing;
use crate::workload::{Job, Workload};
use anyhow::{Result, ensure};
use approx_weighted::Approx;
use automaton_core::kernel::Pattern;
use automaton_core::{Error, Expr, Kernel, Options};
use bille_sim::{Bille, Structure};
use dual_pa::DualPa;
use glushkov_bitpar::Glushkov;

const SIZES: [usize; 9] = [8, 16, 32, 64, 128, 256, 512, 1024, 2048];
/// Twenty positions, so that one whole table is far larger than the processor's nearest caches.
const MOTIF: &str = "[AG][ACGT]{13}(AGG|TC)[AT]";

/// The MB/s of each engine that was built, on a prefix of a corpus. Its count must be that of
/// the `reference`.
fn speeds(
    bench: &Bench,
    corpus: &str,
    reference: &Workload,
    engines: impl IntoIterator<Item = Result<Built, Error>>,
) -> Result<Vec<Option<f64>>> {
    let text = &bench.corpora.get(corpus)?.text;
    let usual = Engine::for_job(reference.job).with_kernel(reference, Kernel::Auto)?;
    let speed = |built: Built| {
        let timed = timing::within(BRIEF, text, |text| built.count(text));
        let agrees = timed.count == usual.count(&text[..timed.bytes]);
        bench.check(agrees, || format!("{}: {:?} differs", reference.name, built.info()));
        timed.speed()
    };
    Ok(engines.into_iter().map(|built| built.ok().map(speed)).collect())
}

pub fn table_size() -> Result<Report> {
    const POSITIONS: usize = 20;
    let curves = Curves {
        name: "table-size",
        title: "Table size for 20 positions",
        parameter: "Distinct symbols",
        unit: "KiB",
        series: &["Glushkov, t = 1", "dual, whole tables", "Glushkov, default", "dual, default"],
    };
    let note = "KiB of tables for `(ab|cd|…)+` with 20 positions, whose letters come in turn from \
                an alphabet of the given size.";
    curves.report(&[1, 2, 3, 4, 5, 7, 10, 20], note, |symbols| {
        let letter = |position: usize| char::from(b'a' + (position % symbols) as u8);
        let pair = |index| Expr::literal(&String::from_iter([index, index + 1].map(letter)));
        let expr = Expr::union((0..POSITIONS).step_by(2).map(pair)).plus();
        let glushkov = || Glushkov::builder().kernel(Kernel::Paper);
        let dual = || DualPa::builder().kernel(Kernel::Paper);
        let engines = [
            glushkov().tables(1).build_expr(&expr).map(exact),
            dual().group_size(POSITIONS).build_expr(&expr).map(exact),
            glushkov().build_expr(&expr).map(exact),
            dual().build_expr(&expr).map(exact),
        ];
        Ok(engines.map(|built| Some(built.ok()?.info().table_bytes as f64 / 1024.0)).into())
    })
}

pub fn tables(bench: &Bench) -> Result<Report> {
    let curves = Curves {
        name: "tables",
        title: "Speed against the number of tables",
        parameter: "Tables, t",
        unit: "MB/s",
        series: &["glushkov-bitpar", "approx-weighted, k = 1"],
    };
    let note = format!("MB/s for `{MOTIF}` on a prefix of the DNA.");
    curves.report(&[1, 2, 3, 4, 5, 7, 10, 20], &note, |t| {
        let glushkov = Glushkov::builder().kernel(Kernel::Paper).tables(t).build(MOTIF);
        let approx = Approx::builder().kernel(Kernel::Paper).max_cost(1).tables(t).build(MOTIF);
        let runs =
            [(Job::Exact, 0, glushkov.map(exact)), (Job::Approx, 1, approx.map(Built::Approx))];
        let run =
            |(job, k, built)| Ok(speeds(bench, "dna", &Workload::of(job, MOTIF, k), [built])?[0]);
        runs.into_iter().map(run).collect()
    })
}

pub fn group_size(bench: &Bench) -> Result<Report> {
    const LONG: &str = "[AG][ACGT]{53}(AGG|TC)[AT]";
    let curves = Curves {
        name: "group-size",
        title: "dual-pa: speed against the group size",
        parameter: "Group size, K",
        unit: "MB/s",
        series: &["20 positions", "60 positions"],
    };
    let note = format!("MB/s for `{MOTIF}` and `{LONG}` on a prefix of the DNA.");
    curves.report(&[1, 2, 3, 4, 6, 8, 12, 16], &note, |size| {
        let run = |pattern| {
            let dual = DualPa::builder().kernel(Kernel::Paper).group_size(size).build(pattern);
            Ok(speeds(bench, "dna", &Workload::of(Job::Exact, pattern, 0), [dual.map(exact)])?[0])
        };
        [MOTIF, LONG].into_iter().map(run).collect()
    })
}

pub fn construction() -> Result<Report> {
    let curves = Curves {
        name: "construction",
        title: "Building the position automaton",
        parameter: "Positions, m",
        unit: "µs",
        series: &[
            "dense: ReachState",
            "dense: classical, lists",
            "dense: classical, bit sets",
            "sparse: ReachState",
            "sparse: classical, lists",
            "sparse: classical, bit sets",
        ],
    };
    let note = "Microseconds from the expression to First, Last and Follow. The dense pattern is \
                `((a*b*){m/2})*`, with m² transitions; the sparse one is `(a(bc)+d){m/4}`.";
    curves.report(&[16, 64, 256, 1024, 4096], note, |m| {
        let mut figures = Vec::new();
        for text in [format!("((a*b*){{{}}})*", m / 2), format!("(a(bc)+d){{{}}}", m / 4)] {
            let expr = re_syntax::Parser::default().parse(&text)?;
            let pattern = Pattern::compile(&expr, &Options::default(), &[], Ok)?;
            let expected = classical::by_lists(&pattern);
            for construct in
                [classical::by_reach_state, classical::by_lists, classical::by_bit_sets]
            {
                let (seconds, follow) = timing::best(|| timing::on_thread(|| construct(&pattern)));
                let agrees = (0..=m).all(|row| follow.row(row) == expected.row(row));
                ensure!(agrees, "the constructions differ on {text}");
                figures.push(Some(seconds * 1e6));
            }
        }
        Ok(figures)
    })
}

pub fn bille(bench: &Bench) -> Result<Report> {
    let curves = Curves {
        name: "bille",
        title: "Bille beside Thompson",
        parameter: "Positions, m",
        unit: "MB/s",
        series: &[
            "busy: thompson",
            "busy: multiplication",
            "busy: separator",
            "busy: tabulated",
            "idle: thompson",
            "idle: multiplication",
            "idle: separator",
            "idle: tabulated",
        ],
    };
    let note = "MB/s on a prefix of the DNA. In the busy pattern, `([AC]|[GT]){m/2}`, half of the \
                positions are active at each step; in the idle one, `(AC|GT){m/4}`, only a few.";
    curves.report(&SIZES, note, |m| {
        let mut figures = Vec::new();
        let leaves = [(["[AC]", "[GT]"], m / 2), (["AC", "GT"], m / 4)];
        for ([left, right], copies) in leaves {
            // The parser would fold a union of classes into one position.
            let parse = |text| re_syntax::Parser::default().parse(text);
            let union = Expr::union([parse(left)?, parse(right)?]);
            let expr = union.repeat(copies as u32, Some(copies as u32));
            let bille = |structure| {
                let builder = Bille::builder().kernel(Kernel::Paper).structure(structure);
                builder.build_expr(&expr).map(exact)
            };
            let engines = [
                thompson::Thompson::builder().kernel(Kernel::Paper).build_expr(&expr).map(exact),
                bille(Structure::Multiplication),
                bille(Structure::Separator),
                bille(Structure::Tabulated),
            ];
            let row = Workload::of(Job::Exact, &format!("({left}|{right}){{{copies}}}"), 0);
            figures.extend(speeds(bench, "dna", &row, engines)?);
        }
        Ok(figures)
    })
}

pub fn shortest(bench: &Bench) -> Result<Report> {
    let curves = Curves {
        name: "shortest",
        title: "Shortest matches: time against pattern size",
        parameter: "Positions, m",
        unit: "ns a byte",
        series: &["REShortSearch", "default kernel", "Clarke and Cormack"],
    };
    let note = "Nanoseconds a byte on a prefix of the DNA for `GAT([ACGT]?){m−7}TACA`, whose \
                position automaton has about m²/2 transitions.";
    curves.report(&SIZES, note, |m| {
        let row = Workload::of(Job::Shortest, &format!("GAT([ACGT]?){{{}}}TACA", m - 7), 0);
        let engines = [Kernel::Paper, Kernel::Auto].map(|kernel| {
            let builder = shortest_substring::Shortest::builder().kernel(kernel);
            builder.build(&row.pattern).map(Built::Shortest)
        });
        let (mut figures, text) =
            (speeds(bench, "dna", &row, engines)?, &bench.corpora.get("dna")?.text);
        let rival = ClarkeCormack::new(&Glushkov::new(&row.pattern)?.automaton()?);
        // Its time for a symbol grows so fast that it gets a shorter prefix than any other.
        let timed = timing::whole(&text[..(1 << 30) / (m * m).max(4096)], |text| rival.count(text));
        let ours = shortest_substring::Shortest::new(&row.pattern)?
            .find_iter(&text[..timed.bytes])
            .count();
        bench.check(timed.count == ours, || format!("{}: Clarke and Cormack differ", row.pattern));
        figures.push(Some(timed.speed()));
        Ok(figures.iter().map(|speed| Some(1e3 / (*speed)?)).collect())
    })
}
