//! Large patterns stay within the memory limit, and a search takes no memory.

use allocation_counter::measure;
use dual_pa::{Assertion, Class, DualPa, ErrorKind, Expr, Kernel, Limits, Search};

fn copies(expr: Expr, count: u32) -> Expr {
    expr.repeat(count, Some(count))
}

fn any() -> Expr {
    Expr::class(Class::chars(['\0'..=char::MAX]))
}

/// Builds and searches on a 2 MiB stack, within the default limit.
fn assert_runs(expr: Expr, kernel: &'static str, text: String, ends: usize) {
    let work = move || {
        let used = measure(|| {
            let re = DualPa::builder().kernel(Kernel::Paper).build_expr(&expr).unwrap();
            assert!(re.info().kernel.contains(kernel), "{}", re.info().kernel);
            assert_eq!(re.ends(&text).count(), ends);
        });
        assert!(used.bytes_max <= Limits::default().memory as u64, "{used:?}");
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn ten_thousand_distinct_characters() {
    let text: String = ('\u{4E00}'..).take(10_000).collect();
    assert_runs(Expr::literal(&text), "compact", text.repeat(2), 2);
}

#[test]
fn ten_thousand_states_of_one_letter() {
    let expr =
        Expr::concat([Expr::literal("<"), copies(Expr::class(Class::chars(['a'..='z'])), 9_999)]);
    assert_runs(expr, "partial", format!("<{}", "x".repeat(10_005)), 1);
}

#[test]
fn ten_thousand_states_that_all_follow_each_other() {
    let expr = Expr::concat([copies(Expr::literal("a").optional(), 9_999), Expr::literal("b")]);
    assert_runs(expr, "partial", "aab b".into(), 2);
}

#[test]
fn classes_that_hold_thousands_of_letters() {
    let symbols = || ('\u{4E00}'..).take(5000);
    let expr = Expr::concat(symbols().flat_map(|symbol| [Expr::class(symbol.into()), any()]));
    let text = symbols().flat_map(|symbol| [symbol, 'x']).collect();
    assert_runs(expr.clone(), "without a DFA", text, 1);

    let mut error = None;
    let used = measure(|| error = DualPa::builder().group_size(1).build_expr(&expr).err());
    assert_eq!(error.map(|error| error.kind()), Some(ErrorKind::Limit));
    assert!(used.bytes_max < 16 << 20, "{used:?}");
}

#[test]
fn every_kind_of_assertion_at_every_position() {
    use Assertion::*;
    let kinds = [TextStart, TextEnd, LineStart, LineEnd, CrlfLineStart, CrlfLineEnd, WordStart];
    let wide = [WordStart, WordEnd].map(|kind| Expr::word_assertion(kind, 'é'.into()));
    let choices = kinds.map(Expr::assertion).into_iter().chain(wide).chain([any()]);
    // An assertion holds at every offset but the one between the spaces, which a match may end at.
    assert_runs(copies(Expr::union(choices), 10_000), "derived", "a  é\n".into(), 6);
}

#[test]
fn the_most_positions_build_but_their_automaton_is_refused() {
    let expr = Expr::literal("a").repeat(2, Some(100_000));
    assert_runs(expr.clone(), "derived", "aaab".into(), 2);
    let error = DualPa::from_expr(&expr).unwrap().automaton().unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("Limits::memory"));
}

#[test]
fn a_second_search_allocates_nothing() {
    for states in [3, 30, 100, 300] {
        let re = DualPa::from_expr(&copies(any(), states)).unwrap();
        let text = "é".repeat(states as usize + 2);
        re.find("");
        assert_eq!(measure(|| assert!(re.find(&text).is_some())).count_total, 0, "m = {states}");
    }
}
