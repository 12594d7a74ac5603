//! A file of named patterns.
#![no_main]

#[allow(dead_code, unused_imports, reason = "the command uses more of it")]
#[path = "../../crates/bitrex/src/bin/bitrex/pattern"]
mod pattern {
    pub mod named;
}

#[allow(dead_code, reason = "the command uses more of it")]
#[path = "../../crates/bitrex/src/bin/bitrex/max_cost.rs"]
mod max_cost;

mod output {
    pub fn quoted(text: &str) -> String {
        text.replace('\n', " ")
    }
}

use pattern::named::{self, Columns, Request};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(text) = str::from_utf8(input) else { return };
    let lines = text.split(['\n', '\r']).count();
    let [numbers, headings] = ["2,1", "a,b,3"].map(|columns| columns.parse::<Columns>().unwrap());
    let ways = [None, Some(&numbers), Some(&headings)].map(|it| [(it, false), (it, true)]);
    for (columns, are_sequences) in ways.into_iter().flatten() {
        let length_of = &|pattern: &str| Some(pattern.len() as u64);
        let request =
            Request { columns, are_sequences, has_weights: false, are_whole: false, length_of };
        match named::read(text, request) {
            Ok(named::Rows { rows, doubt }) => {
                assert!(doubt.is_none_or(|doubt| !doubt.contains('\n')));
                assert!(rows.is_sorted_by(|a, b| a.line < b.line), "{rows:?}");
                for row in rows {
                    assert!(
                        (1..=lines).contains(&row.line)
                            && !row.name.is_empty()
                            && !row.pattern.is_empty(),
                        "{row:?}"
                    );
                }
            }
            Err(error) => {
                let message = error.to_string();
                assert!(message.starts_with("line ") || message.contains("--columns"), "{error}")
            }
        }
    }
});
