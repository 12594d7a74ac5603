//! Space is linear in the pattern, and a search takes none.

use allocation_counter::measure;
use bille_sim::{Bille, Class, ErrorKind, Expr, Kernel, Limits, Search};

fn distinct(count: usize) -> impl Iterator<Item = char> {
    ('\u{20000}'..).take(count)
}

/// Patterns of `m` positions, each with a text and the number of ends in it.
fn families(m: usize) -> Vec<(Expr, String, usize)> {
    let (a, count) = (Expr::literal("a"), m as u32);
    let long: String = distinct(m).collect();
    let each = || distinct(m).map(|symbol| Expr::class(symbol.into()));
    let any = Expr::class(Class::chars(['\0'..=char::MAX]));
    let spaced = each().take(m / 2).flat_map(|symbol| [symbol, any.clone()]);
    vec![
        (Expr::literal(&long), long.clone(), 1),
        (Expr::concat(spaced), distinct(m / 2).flat_map(|symbol| [symbol, 'x']).collect(), 1),
        (Expr::union(each()).plus(), distinct(20).collect(), 20),
        (a.clone().optional().repeat(count, Some(count)), "aab".into(), 4),
        (a.repeat(2, Some(count)), "aaaba".into(), 2),
    ]
}

#[test]
fn the_largest_patterns_take_linear_space_and_little_stack() {
    let work = || {
        let peaks = |m: usize| -> Vec<u64> {
            let peak = |(expr, text, ends): (Expr, String, usize)| {
                let used = measure(|| {
                    let re = Bille::builder().kernel(Kernel::Paper).build_expr(&expr).unwrap();
                    assert_eq!((re.info().positions, re.ends(&text).count()), (m, ends));
                    assert!(re.info().table_bytes < 200 * m);
                    assert!(re.find(&text).is_some());
                });
                used.bytes_max
            };
            families(m).into_iter().map(peak).collect()
        };
        for (small, large) in peaks(12_500).into_iter().zip(peaks(100_000)) {
            assert!(large < 10 * small && large < 64 << 20, "{small} bytes, then {large}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn the_memory_limit_is_kept() {
    let expr = Expr::literal(&"ab".repeat(5000));
    let outcomes = (20..60).map(|tenths| {
        let mut limits = Limits::default();
        limits.memory = tenths * 100_000;
        let mut error = None;
        let builder = Bille::builder().kernel(Kernel::Paper).limits(limits).cluster_size(6);
        let used = measure(|| error = builder.build_expr(&expr).err());
        assert!(used.bytes_max <= limits.memory as u64, "{used:?} under {limits:?}");
        error
    });
    let errors: Vec<_> = outcomes.flatten().collect();
    assert!((1..40).contains(&errors.len()));
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().starts_with("the nested decomposition"), "{error}");
    }
}

#[test]
fn only_the_first_search_allocates() {
    for len in [1, 5, 12, 200] {
        let re = Bille::from_expr(&Expr::literal("a").repeat(len, Some(len))).unwrap();
        let text = "a".repeat(len as usize + 50);
        re.find("a");
        let used = measure(|| assert_eq!(re.find_iter(&text).count(), 1 + 50 / len as usize));
        assert_eq!(used.count_total, 0, "{}", re.info().kernel);
    }
}
