//! Tables are as small as the papers say, and `Kernel::Paper` runs the paper wherever that fits.

use approx_weighted::Approx;
use automaton_core::{Info, Kernel, Limits, Search};
use bille_sim::{Bille, Structure};
use dual_pa::DualPa;
use glushkov_bitpar::Glushkov;

/// The tables take `bytes`, and little beside.
#[track_caller]
fn takes(info: &Info, bytes: usize) {
    assert!((bytes..bytes + bytes / 8 + 1024).contains(&info.table_bytes), "{bytes}: {info:?}");
}

#[test]
fn navarros_tables_have_k_plus_2_to_the_m_over_t_entries() {
    // An entry is one word of H and one of J.
    for (k, t) in [(1, 1), (1, 2), (2, 1), (3, 2), (5, 2), (5, 4)] {
        let re = Approx::builder()
            .kernel(Kernel::Paper)
            .max_cost(k)
            .tables(t)
            .build("abcdefgh")
            .unwrap();
        takes(re.info(), 16 * t * (k as usize + 2).pow(8 / t as u32));
    }
}

#[test]
fn glushkovs_tables_have_2_to_the_m_over_t_entries() {
    for t in [1, 2, 4] {
        let re =
            Glushkov::builder().kernel(Kernel::Paper).tables(t).build("abcdefghijklmnop").unwrap();
        takes(re.info(), (8 * t) << (16 / t));
    }
}

#[test]
fn the_dual_tables_have_2_to_the_k_rows_for_each_group() {
    let (builder, pattern) = (DualPa::builder().kernel(Kernel::Paper), "(?:ab){12}");
    takes(builder.clone().group_size(12).build(pattern).unwrap().info(), (8 * 2) << 12);
    // Corollary 5.1: K = log n, so each group has n rows.
    takes(builder.text_length(100).build(pattern).unwrap().info(), 8 * 2 * 2 * 64);
}

#[test]
fn myers_tables_have_2_to_the_x_entries_for_each_cluster() {
    for x in [12, 16] {
        let builder =
            Bille::builder().kernel(Kernel::Paper).structure(Structure::Tabulated).cluster_size(x);
        let re = builder.build(&"(ab|c)*d".repeat(20)).unwrap();
        let (clusters, bytes) = (re.decomposition().clusters().len(), re.info().table_bytes);
        assert!(
            (clusters << (x - 3)..clusters * ((2 << x) + 256)).contains(&bytes),
            "{:?}",
            re.info()
        );
    }
}

#[test]
fn billes_own_structures_take_linear_space() {
    for structure in [Structure::Multiplication, Structure::Separator] {
        let builder = Bille::builder().kernel(Kernel::Paper).structure(structure);
        let [short, long] = [100, 1000]
            .map(|copies| builder.build(&"(ab|c)*d".repeat(copies)).unwrap().info().table_bytes);
        assert!(long < 11 * short, "{structure:?}: {short}, {long}");
    }
}

#[test]
fn the_paper_runs_wherever_it_fits_and_says_when_it_does_not() {
    let mut little = Limits::default();
    little.memory = 64 << 10;
    let (dual, pattern) =
        (DualPa::builder().kernel(Kernel::Paper), "abcdefghijklmnopqrstuvwxyz.{100}");
    assert!(dual.build(pattern).unwrap().info().kernel.starts_with("partial DFA"));
    let approx = Approx::builder().kernel(Kernel::Paper).max_cost(1000);
    assert!(approx.build("a{60}").unwrap().info().kernel.starts_with("packed counters"));
    // Every counter can lower all those after it, so there are 10⁹ pairs of transitions in a row.
    let dense = approx.clone().max_cost(1).build("(?:a?){2000}b").unwrap();
    assert!(dense.info().kernel.starts_with("packed counters"), "{:?}", dense.info());
    let (dual, approx) = (
        dual.limits(little).build(pattern).unwrap(),
        approx.limits(little).build("a{60}").unwrap(),
    );
    for info in [dual.info(), approx.info()] {
        assert!(info.kernel.ends_with("pass the memory limit"), "{info:?}");
    }
}
