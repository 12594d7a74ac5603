//! Rows of bits in one allocation.
//!
//! A row is a set of small numbers, such as the Follow set of a position. The set {0, 2, 65} is the
//! two words `0b101` and `0b10`.

/// A matrix of bits. A row is a slice of words, with bit 0 in the low end of word 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitMatrix {
    words: Vec<u64>,
    row_words: usize,
}

impl BitMatrix {
    /// A matrix of zeros. Rows have at least one word.
    pub fn new(rows: usize, columns: usize) -> Self {
        let row_words = columns.div_ceil(64).max(1);
        Self { words: vec![0; rows * row_words], row_words }
    }

    /// The bytes that [`new`](Self::new) would take.
    pub fn bytes_for(rows: usize, columns: usize) -> usize {
        rows.saturating_mul(columns.div_ceil(64).max(1) * 8)
    }

    /// The bytes that the matrix takes.
    pub fn bytes(&self) -> usize {
        self.words.len() * 8
    }

    /// The words in a row.
    #[inline]
    pub fn row_words(&self) -> usize {
        self.row_words
    }

    /// All the rows, one after the other.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// One row.
    #[inline]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.row_words..][..self.row_words]
    }

    /// One row, to change.
    pub fn row_mut(&mut self, row: usize) -> &mut [u64] {
        &mut self.words[row * self.row_words..][..self.row_words]
    }

    /// Sets one bit.
    pub fn set(&mut self, row: usize, column: usize) {
        self.row_mut(row)[column / 64] |= 1 << (column % 64);
    }

    /// Reads one bit.
    pub fn get(&self, row: usize, column: usize) -> bool {
        self.row(row)[column / 64] >> (column % 64) & 1 == 1
    }
}

/// The indices of the set bits, ascending.
#[inline]
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(index * 64 + bit)
        })
    })
}

/// Room for [`list_ones`] of up to eight words.
pub type OnesList = [u16; 8 * 64 + AT_ONCE];
const AT_ONCE: usize = 4;

/// Writes what [`ones`] gives to the start of `list`, and returns how many that is.
///
/// A loop for each word would end at a branch that can't be predicted. So a word's first few bits
/// are written whether it has them or not.
#[inline(always)]
pub fn list_ones(words: &[u64], list: &mut OnesList) -> usize {
    let mut len = 0;
    for (word, &(mut bits)) in words.iter().enumerate() {
        let mut at = len;
        len += bits.count_ones() as usize;
        loop {
            for entry in &mut list[at..at + AT_ONCE] {
                *entry = (64 * word as u32 + bits.trailing_zeros()) as u16;
                bits &= bits.wrapping_sub(1);
            }
            at += AT_ONCE;
            if bits == 0 {
                break;
            }
        }
    }
    len
}
