//! A file of named patterns.
#![no_main]

#[allow(dead_code, reason = "the command uses more of it")]
#[path = "../../crates/bitrex/src/pattern/named.rs"]
mod named;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(text) = str::from_utf8(input) else { return };
    let lines = text.split(['\n', '\r']).count();
    for are_sequences in [false, true] {
        match named::read(text, are_sequences) {
            Ok(named::Rows { rows, .. }) => {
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
            Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        }
    }
});
