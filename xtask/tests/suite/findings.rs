//! Cases on which an engine was once wrong, as arguments of `cargo xtask replay`. Each is tried
//! on every setting of every engine.

use clap::Parser;
use xtask::difftest::Replay;

macro_rules! findings {
    ($($name:ident: $($argument:literal)+;)*) => {$(
        #[test]
        fn $name() {
            Replay::parse_from(["replay", $($argument),+]).run().unwrap();
        }
    )*};
}

findings! {
    the_group_of_a_lazy_loop_within_a_loop: "--pattern=(i*?)*a" "--text=iia";
    a_match_that_passes_an_earlier_literal: "--pattern=(?:x.*y|z)QUIZ" "--text=-{300}x zQUIZ yQUIZ-{300}";
    an_assertion_at_the_end_of_the_text: "--pattern=a$" "--text=a" "--bytes";
    a_choice_of_a_letter_and_a_digit: "--pattern=no|n(?:o|0)t" "--ignore-case" "--accents" "--text=NÓT n0t";
    a_capital_whose_small_form_has_another_base: "--pattern=İz" "--ignore-case" "--accents" "--text=iz íZ ız";
    a_listed_letter_of_the_other_case: "--pattern=[eÉ]" "--accents" "--costs=0,1,1,1" "--text=é";
    an_anchor_within_a_symbol_of_a_folded_text: "--pattern=e" "--accents" "--text=áe" "--range=1..3";
    a_mark_that_only_the_library_skips: "--pattern=a" "--accents" "--text=\u{1DFF}a";
    a_letter_that_fits_two_spellings: "--pattern=S*(s?)y" "--ignore-case" "--costs=1,1,1,1" "--text=sx";
    an_empty_class_within_nested_loops: "--pattern=(?:(?:K(?:K|[a&&b]|-))*?)*[A-Z]-" "--ties=first" "--text=KKK-K-";
    an_extra_symbol_between_two_assertions: r"--pattern=(?-u:\b)$" "--costs=1,1,1,1" r"--text=a\x0A";
    a_mark_that_is_a_case_of_a_letter: "--pattern=[Σ-ά]" "--ignore-case" "--accents" "--costs=1,1,1,1" "--text= ";
}
