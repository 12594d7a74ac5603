//! A rate for each symbol, taken as the decimal that was typed.
//!
//! An error rate of 0.29 on 100 symbols must allow 29 edits, although `0.29 * 100.0` is a little
//! less than 29 in floating point.

/// ⌊`rate` × `count`⌋, or `u32::MAX` if that is more. The rate is finite and not negative.
///
/// The float nearest to 0.29 is a little less, and so is its product with 100. But it is also the
/// float nearest to 29 ÷ 100, so the answer is the greatest whole number whose quotient is not
/// above the rate.
pub fn share_of(rate: f64, count: u64) -> u32 {
    let nearest = (rate * count as f64).round();
    (nearest - f64::from(u8::from(nearest / count as f64 > rate))) as u32
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_decimal_gives_what_whole_numbers_give() {
        for thousandths in 0..2_000u64 {
            let rate = format!("{thousandths}e-3").parse().unwrap();
            for count in 0..400 {
                assert_eq!(u64::from(super::share_of(rate, count)), thousandths * count / 1_000);
            }
        }
        assert_eq!(super::share_of(1e300, 5), u32::MAX);
    }
}
