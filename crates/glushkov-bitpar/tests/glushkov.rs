//! The automaton against the papers' examples, and the edges of the kernels.
#![cfg(feature = "parse")]

use glushkov_bitpar::{ErrorKind, Glushkov, Kernel, Search, Simd, Syntax};

/// The accepting Thompson state is entered by the last `1`, which must not make state 3, whose
/// Follow set holds that position, accept.
#[test]
fn the_example_has_the_papers_automaton() {
    let re = Glushkov::builder().syntax(Syntax::Textbook).build("1(00∨11)*1").unwrap();
    let automaton = re.automaton().unwrap();
    let follow: Vec<Vec<usize>> =
        automaton.states().map(|s| automaton.follow(s).collect()).collect();
    assert_eq!(follow, [&[1][..], &[2, 4, 6], &[3], &[2, 4, 6], &[5], &[2, 4, 6], &[]]);
    assert_eq!(automaton.last().collect::<Vec<_>>(), [6]);
    assert!(re.is_full_match("1001") && !re.is_full_match("100"));
}

#[test]
fn tables_shrink_as_t_grows() {
    let bytes = |t| {
        let builder = Glushkov::builder().kernel(Kernel::Paper).tables(t);
        builder.build("a{12}").unwrap().info().table_bytes
    };
    // B has four classes: the edge, invalid bytes, `a` and the rest.
    assert_eq!(
        [1, 2, 3, 12].map(bytes),
        [4096, 2 * 64, 3 * 16, 12 * 2].map(|entries| 8 * (entries + 4))
    );
}

#[test]
fn impossible_tables_are_refused() {
    let kind = |t, pattern| Glushkov::builder().tables(t).build(pattern).unwrap_err().kind();
    assert_eq!(kind(0, "a"), ErrorKind::Unsupported);
    assert_eq!([kind(1, "a{40}"), kind(1, "a{64}"), kind(1, "a{200}")], [ErrorKind::Limit; 3]);
}

fn vector_engines(pattern: &str) -> impl Iterator<Item = Glushkov> {
    [Simd::Avx512, Simd::Avx2, Simd::None].into_iter().flat_map(move |simd| {
        [Kernel::Auto, Kernel::Streams]
            .map(|kernel| Glushkov::builder().kernel(kernel).simd(simd).build(pattern).unwrap())
    })
}

#[test]
fn an_assertion_that_holds_only_at_the_end_keeps_what_leads_to_it() {
    for re in vector_engines("a$") {
        assert_eq!(re.ends(&"a".repeat(5000)).collect::<Vec<_>>(), [5000], "{re:?}");
    }
}

/// The kernel plans for the quiet text, and must notice a match at any place in a chunk; more
/// than a plan's lifetime of text goes by.
#[test]
fn rare_matches_are_found_after_long_quiet_stretches() {
    let mut text = "xy".repeat(3 << 20).into_bytes();
    let starts: Vec<usize> = (1..40).map(|index| index * 147_456 - index % 13).collect();
    starts.iter().for_each(|&start| text[start..start + 9].copy_from_slice(b"xyABABAB!"));
    for re in vector_engines("[x-y]{2}([A-A][B-C])+[!?]") {
        assert!(re.ends(&text).eq(starts.iter().map(|start| start + 9)), "{re:?}");
    }
}

#[test]
fn a_loop_that_is_slow_to_settle_is_handed_over_and_back() {
    let text = ["b", &"a".repeat(100_000), "c", &"-".repeat(100_000), "baac", "baaac"].concat();
    for re in vector_engines("b(aa)+c") {
        assert_eq!(re.ends(&text).collect::<Vec<_>>(), [100_002, 200_006], "{re:?}");
    }
}

/// Short chunks stay away from the vector kernel. On the random text nearly every state is new, so
/// the remembered steps fill up, are emptied and are passed by; the plain text wins them back.
#[test]
fn remembered_steps_agree_with_the_tables_when_they_overflow() {
    let mut random = quickcheck::Gen::from_size_and_seed(1, 1);
    let mut noise = |len| (0..len).map(|_| *random.choose(b"aabb ").unwrap()).collect::<Vec<u8>>();
    let text = [noise(200_000), b"ab ".repeat(30_000), noise(50_000)].concat();
    let pattern = r"a[ab ]{70}b\b";
    let paper = Glushkov::builder().kernel(Kernel::Paper).build(pattern).unwrap();
    let mut stream = Glushkov::new(pattern).unwrap().stream();
    let mut ends = Vec::new();
    text.chunks(50).for_each(|chunk| ends.extend(stream.feed(chunk)));
    ends.extend(stream.finish());
    assert!(ends.len() > 1000 && paper.ends(&text).eq(ends));
}
