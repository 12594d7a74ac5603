//! Past a limit, building fails before it takes the memory. Within them, a small stack is enough.

use crate::for_each_builder;
use approx_weighted::Approx;
use automaton_core::{Error, ErrorKind, Expr, Kernel, Limits, Search, Setting};
use std::process::Command;

/// Runs the calling test again in a process with 1 GiB of address space, and `test` there on a
/// stack of 2 MiB. Taking more of either ends that process, and fails only this test.
fn confined(test: fn()) {
    const INSIDE: &str = "XTASK_TEST_IS_CONFINED";
    if std::env::var_os(INSIDE).is_some() {
        return std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn(test)
            .unwrap()
            .join()
            .unwrap();
    }
    // An emulator takes that much for itself.
    let cap = if cfg!(target_os = "linux") && xtask::emulator().is_none() {
        "ulimit -v 1048576"
    } else {
        "true"
    };
    let output = Command::new("sh")
        .args(["-c", &format!(r#"{cap} && exec $BITREX_EMULATOR "$0" --exact "$1" --nocapture"#)])
        .arg(std::env::current_exe().unwrap())
        .arg(std::thread::current().name().unwrap())
        .envs([(INSIDE, "1"), ("RAYON_NUM_THREADS", "2"), ("MALLOC_ARENA_MAX", "2")])
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(printed.contains("test result: ok. 1 passed"), "{}:\n{printed}", output.status);
}

fn assert_refused<T>(built: Result<T, Error>, words: &[&str]) {
    let error = built.err().unwrap_or_else(|| panic!("it builds, and should name {words:?}"));
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error} lacks {words:?}");
}

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}a{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn too_many_positions_are_refused() {
    confined(|| {
        for_each_builder!(|builder| {
            let words = ["1000000000 positions", "100000", "Limits::positions"];
            assert_refused(builder.build("((a{1000}){1000}){1000}"), &words);
            assert_refused(builder.build("a{100001}"), &["100001 positions"]);
            assert_refused(builder.build(&nested("(", "){4000000000}", 9)), &words[1..]);
            let doubled = (0..99).fold(Expr::literal("a"), |e, _| Expr::concat([e.clone(), e]));
            assert_refused(builder.build_expr(&doubled), &words[1..]);
        });
    });
}

#[test]
fn too_deep_a_pattern_is_refused() {
    confined(|| {
        for_each_builder!(|builder| {
            let words = ["250", "Limits::depth"];
            assert_refused(builder.build(&nested("(", ")", 5_000)), &words);
            assert_refused(builder.build(&nested("(", ")", 251)), &words);
            assert_refused(builder.build(&nested("[", "]", 5_000)), &words);
            assert_refused(builder.build(&nested("", "+", 5_000)), &words);
            let deep = (0..100_000).fold(Expr::literal("a"), |expr, _| expr.plus());
            assert_refused(builder.build_expr(&deep), &words);
        });
    });
}

#[test]
fn too_much_memory_is_refused() {
    confined(|| {
        let words = ["268435456 bytes", "Limits::memory"];
        assert_refused(glushkov_bitpar::Glushkov::builder().tables(1).build("a{40}"), &words);
        assert_refused(dual_pa::DualPa::builder().group_size(30).build("a{900}"), &words);
        assert_refused(Approx::builder().max_cost(3).tables(1).build("a{16}"), &words);
        let few_positions = format!("(a{}){{100000}}", r"(\b|^)".repeat(500));
        for_each_builder!(|builder| assert_refused(builder.build(&few_positions), &words));
    });
}

#[test]
fn too_great_a_cost_is_refused() {
    assert_refused(Approx::new("a", 65_536), &["65536", "65535", "Limits::max_cost"]);
    assert_refused(Approx::new("a", u32::MAX), &["Limits::max_cost"]);
    assert_eq!(Approx::new("abc", 65_535).unwrap().best("xbc").map(|hit| hit.cost), Some(1));
}

#[test]
fn an_error_gives_its_facts_as_data() {
    let facts = |error: Error| (error.setting(), error.value(), error.limit());
    for_each_builder!(|builder| {
        let refusal = |pattern: &str| facts(builder.build(pattern).unwrap_err());
        assert_eq!(refusal("a{100001}"), (Some(Setting::Positions), Some(100_001), Some(100_000)));
        assert_eq!(refusal(&nested("(", ")", 251)), (Some(Setting::Depth), Some(251), Some(250)));
        assert_eq!(refusal(r"(?-u)\xFF"), (Some(Setting::Bytes), None, None));
        assert_eq!(refusal("a("), (None, None, None));
    });
    let error = Approx::new("a", 70_000).unwrap_err();
    assert_eq!(facts(error.clone()), (Some(Setting::MaxCost), Some(70_000), Some(65_535)));
    assert!(error.with_advice("see -k").to_string().ends_with("limit of 65535 (see -k)"));
    let error = Approx::builder().max_cost(3).tables(1).build("a{16}").unwrap_err();
    assert_eq!((error.setting(), error.limit()), (Some(Setting::Memory), Some(256 << 20)));
    assert!(error.value() > error.limit());
    let error = "a b\na 0 -1".parse::<approx_weighted::Costs>().unwrap_err();
    assert_eq!(error.line_and_column(), Some((2, 3)));
}

#[test]
fn each_limit_can_be_set() {
    let with = |change: fn(&mut Limits)| {
        let mut limits = Limits::default();
        change(&mut limits);
        limits
    };
    for_each_builder!(|builder| {
        let build = |change, pattern: &str| builder.clone().limits(with(change)).build(pattern);
        assert!(build(|l| l.positions = 20, r"\w{20}").is_ok());
        assert_refused(build(|l| l.positions = 19, r"\w{20}"), &["20 positions", "19"]);
        assert!(build(|l| l.depth = 5_000, &nested("(", ")", 5_000)).unwrap().is_match("a"));
        assert_refused(build(|l| l.depth = 2, "(((a)))"), &["Limits::depth"]);
        assert_refused(build(|l| l.memory = 1_000, "a{1000}"), &["1000 bytes", "Limits::memory"]);
    });
    let builder = Approx::builder().limits(with(|l| l.max_cost = 1 << 20)).max_cost(1 << 20);
    assert!(builder.build("abc").unwrap().is_full_match("xyzzy"));
}

/// Every engine builds the pattern, finds a span in `text`, and is dropped. One that is quadratic
/// in space may instead name the memory limit, but only past 10,000 positions.
fn builds_and_runs(expr: &Expr, text: &str) {
    for kernel in [Kernel::Auto, Kernel::Paper] {
        for_each_builder!(|builder| match builder.kernel(kernel).build_expr(expr) {
            Ok(engine) => {
                assert!(engine.find(text).is_some(), "{:?}", engine.info());
                assert!(engine.info().table_bytes <= Limits::default().memory);
            }
            Err(error) => {
                assert!(expr.positions() > 10_000, "{error}");
                assert_refused(Err::<(), _>(error), &["Limits::memory"]);
            }
        });
    }
}

fn parsed(pattern: &str) -> Expr {
    re_syntax::Parser::new().parse(pattern).unwrap()
}

#[test]
fn the_deepest_patterns_build_and_run() {
    confined(|| {
        builds_and_runs(&parsed(&nested("(", ")", 250)), "a");
        builds_and_runs(&parsed(&nested("(", ")+", 125)), "aa");
        builds_and_runs(&parsed(&nested("(b|c", ")+", 62)), "ccb");
        let layer = |expr, depth| match depth % 3 {
            0 => Expr::plus(expr),
            1 => Expr::union([Expr::literal("b"), expr]),
            _ => Expr::concat([Expr::literal("c"), expr]),
        };
        builds_and_runs(&(0..250).fold(Expr::literal("a"), layer), "ccb");
    });
}

#[test]
fn the_longest_patterns_build_and_run() {
    confined(|| {
        builds_and_runs(&parsed("ba{0,99998}c"), "xbaac");
        builds_and_runs(&parsed(r"(\w{1000}){99}|b{998}|xy"), "-xy-");
        let words =
            Vec::from_iter((0..20_000).map(|number| format!("{:05}", number * 7919 % 100_000)));
        builds_and_runs(&parsed(&words.join("|")), "no. 07919");
    });
}

#[test]
fn no_engine_refuses_ten_thousand_positions() {
    confined(|| {
        builds_and_runs(&parsed("(a?){9999}b"), "aab");
        builds_and_runs(&parsed(r"(?m)((\b|^|$|\>)[a-c]*){9999}d"), "ab d");
        let distinct = Vec::from_iter(('一'..).take(10_000).map(|symbol| format!("({symbol})")));
        builds_and_runs(&parsed(&format!("({})+", distinct.join("|"))), "a丁七");
    });
}
