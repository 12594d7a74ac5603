//! Parts around a long gap, which are first searched for with a loop in place of the gap.

use bitrex::Options;

#[test]
fn parts_around_a_long_gap_are_filtered_and_keep_its_bounds() {
    let (first, second) = ("ACGTTGCATGCCATGATCG", "TTGACCAGTAGGCATCAGT");
    let pattern = format!("({first}){{s<=2}}.{{60,1900}}({second}){{s<=2}}");
    let re = Options::new().build(&pattern).unwrap();
    let kernel = &re.info().kernel;
    assert!(kernel.contains("; then the general verifier"), "{kernel}");
    for (gap, hits) in [(59, 0), (60, 1), (1900, 1), (1901, 0)] {
        let read = format!("{first}{}{second}", "N".repeat(gap));
        assert_eq!(re.find_iter(&read).count(), hits, "{gap}");
    }
}
