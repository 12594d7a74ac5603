//! What every engine promises beside its results.

use crate::for_each_builder;
use allocation_counter::measure;
use automaton_core::{Error, Kernel, Search};
use std::fmt::Debug;
use std::hint::black_box;

fn shareable<T: Send + Sync + Clone + Debug + 'static>(value: T) -> T {
    assert!(!format!("{value:?}").is_empty());
    value.clone()
}

#[test]
fn one_engine_serves_many_threads() {
    let text = "a colour, a color. ".repeat(10_000);
    for_each_builder!(|builder| {
        let engine = shareable(shareable(builder).build("colou?r").unwrap());
        let ends = Vec::from_iter(engine.ends(&text));
        assert!(ends.len() >= 20_000);
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert!(engine.ends(&text).eq(ends.iter().copied())));
                scope.spawn(|| assert!(engine.par_ends(&text) == ends));
            }
        });
    });
}

#[test]
fn all_engines_fail_with_one_error_type() {
    for_each_builder!(|builder| {
        let error: Error = shareable(builder.build("a(").unwrap_err());
        let error: Box<dyn std::error::Error + Send + Sync> = error.into();
        assert!(error.to_string().contains("unclosed group"), "{error}");
    });
}

#[test]
fn a_second_call_on_a_short_haystack_allocates_nothing() {
    let text = "The colour of Марина's hat was a color that no one in the village had ever seen or named since";
    assert_eq!(text.len(), 100);
    let patterns = ["colou?r", r"\b\w+[ae]\b", "Марина|village", "(o|e).{0,70}n", "absent"];
    for (pattern, kernel) in patterns.iter().flat_map(|p| [(p, Kernel::Auto), (p, Kernel::Paper)]) {
        for_each_builder!(|builder| {
            let engine = builder.kernel(kernel).build(pattern).unwrap();
            // This builds the kernels that an engine would otherwise build once it had earned them.
            engine.info();
            let calls: [(&str, &dyn Fn() -> usize); 5] = [
                ("is_match", &|| engine.is_match(text).into()),
                ("is_full_match", &|| engine.is_full_match(text).into()),
                ("ends", &|| engine.ends(text).map(black_box).count()),
                ("find", &|| engine.find(text).is_some().into()),
                ("find_iter", &|| engine.find_iter(text).map(black_box).count()),
            ];
            for (name, call) in calls {
                let first = call();
                let taken = measure(|| assert_eq!(call(), first));
                assert_eq!(taken.count_total, 0, "{name} for {pattern}: {:?}", engine.info());
            }
        });
    }
}

/// Feeds each engine `mebibytes` of text in which one match crosses each edge between chunks.
fn stream(mebibytes: usize) {
    const CHUNK: usize = 1 << 20;
    let chunk = format!("dle{}nee", "-".repeat(CHUNK - 6));
    for_each_builder!(|builder| {
        let engine = builder.build("needle").unwrap();
        // What a stream reports near the first edge, it must report near every edge.
        let mut stream = engine.stream();
        assert_eq!(stream.feed(&chunk).count(), 0);
        let first = Vec::from_iter(stream.feed(&chunk).map(Ending::end));
        assert!(first.contains(&(CHUNK + 3)));
        let taken = measure(|| {
            for edge in 2..mebibytes {
                let moved = first.iter().map(|end| end + (edge - 1) * CHUNK);
                assert!(stream.feed(&chunk).map(Ending::end).eq(moved), "at {edge} MiB");
            }
        });
        assert!(taken.bytes_max < 1 << 16, "{taken:?} for {:?}", engine.info());
        assert_eq!(stream.finish().count(), 0);
    });
}

trait Ending {
    fn end(self) -> usize;
}

impl Ending for usize {
    fn end(self) -> usize {
        self
    }
}

impl Ending for approx_weighted::End {
    fn end(self) -> usize {
        self.end
    }
}

impl Ending for automaton_core::Span {
    fn end(self) -> usize {
        assert_eq!(self.end - self.start, "needle".len());
        self.end
    }
}

#[test]
fn a_stream_takes_no_more_memory_as_it_goes() {
    stream(8);
}

#[test]
#[ignore = "feeds 4 GiB to each engine"]
fn a_stream_past_4_gib_gives_right_offsets() {
    stream(4_100);
}

#[test]
fn a_range_ends_when_the_dfa_gives_up_inside_it() {
    let (re, text) = (glushkov_bitpar::Glushkov::new("a*b").unwrap(), "a".repeat(125) + "b");
    assert_eq!(re.find_iter_in(automaton_core::Input::new(&text).range(..124)).next(), None);
}
