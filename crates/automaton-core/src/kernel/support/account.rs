//! Turning off, for a while, a fast path that isn't paying.
//!
//! A prefilter, a cache or a vector kernel is quick on most text and slow on some. Each keeps an
//! [`Account`] of the work that it has saved and spent, in any one unit. When the balance would
//! fall below zero, the fast path *rests*: the plain path takes a stretch of text.
//!
//! With a balance of 100, saving 10 and spending 60 leaves 50. Spending 60 more starts a rest,
//! after which the balance is 100 again. Each further rest is four times as long as the one before,
//! so on text that never suits the fast path the time lost to retries stays a small share.

/// The constants of an [`Account`]: how much a fast path may lose, and how long it then rests.
#[derive(Clone, Copy, Debug)]
pub struct Terms {
    /// The balance at first, and after each rest.
    pub opening: usize,
    /// The greatest balance, so that a long good run doesn't pay for a long bad one.
    pub ceiling: usize,
    /// The bytes of text in the first rest.
    pub first_rest: usize,
    /// The bytes of text in the longest rest.
    pub longest_rest: usize,
}

/// How a fast path has lately fared.
#[derive(Clone, Copy, Debug)]
pub struct Account {
    terms: Terms,
    balance: usize,
    /// The bytes that the plain path is still to take.
    rest_left: usize,
    /// The length of the last rest. It shrinks while the fast path does well.
    last_rest: usize,
}

impl Account {
    /// An account with its opening balance.
    pub fn new(terms: Terms) -> Self {
        Self { terms, balance: terms.opening, rest_left: 0, last_rest: 0 }
    }

    /// Records the work that one use of the fast path has saved and spent. Returns false if the
    /// fast path is then resting.
    #[inline]
    pub fn settle(&mut self, saved: usize, spent: usize) -> bool {
        match (self.balance + saved).checked_sub(spent) {
            Some(balance) if balance > self.terms.ceiling => {
                (self.balance, self.last_rest) = (self.terms.ceiling, self.last_rest / 16);
            }
            Some(balance) => self.balance = balance,
            None => self.start_rest(),
        }
        self.rest_left == 0
    }

    /// Rests the fast path, whatever its balance.
    #[cold]
    pub fn start_rest(&mut self) {
        let Terms { opening, first_rest, longest_rest, .. } = self.terms;
        self.last_rest = self.last_rest.saturating_mul(4).clamp(first_rest, longest_rest);
        (self.rest_left, self.balance) = (self.last_rest, opening);
    }

    /// The bytes that the plain path is still to take; 0 if the fast path may run.
    #[inline]
    pub fn rest_left(&self) -> usize {
        self.rest_left
    }

    /// Notes that the plain path has taken `bytes` more bytes of the rest.
    #[inline]
    pub fn rested(&mut self, bytes: usize) {
        self.rest_left = self.rest_left.saturating_sub(bytes);
    }

    /// What the fast path may yet lose before it rests.
    #[inline]
    pub fn balance(&self) -> usize {
        self.balance
    }

    /// Whether the fast path has had a rest, and has not done well for long since.
    #[inline]
    pub fn is_on_trial(&self) -> bool {
        self.last_rest > 0
    }
}

/// Several fast paths for one job, of which only the text can tell the best. A path that overdraws
/// its account makes way for the next. The plain path runs only once all of them have lost in turn.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// The index of the fast path in use.
    pub current: usize,
    /// The account of the first path, which also sets the length of the rests, and the account of
    /// whichever later path is in use.
    accounts: [Account; 2],
}

impl Rotation {
    /// A rotation that starts with the first path.
    pub fn new(terms: Terms) -> Self {
        Self { current: 0, accounts: [Account::new(terms); 2] }
    }

    /// Whether the plain path is to take the next text. If so, `bytes` count toward the rest.
    #[inline]
    pub fn rests(&mut self, bytes: usize) -> bool {
        let is_resting = self.is_resting();
        if is_resting {
            self.accounts[0].rested(bytes);
        }
        is_resting
    }

    /// Whether all the paths have lost, and the rest is not over.
    #[inline]
    pub fn is_resting(&self) -> bool {
        self.current == 0 && self.accounts[0].rest_left() > 0
    }

    /// Records the work that the current path has saved and spent. `paths` is how many there are.
    /// Returns false if the current path has lost its turn.
    #[inline]
    pub fn settle(&mut self, saved: usize, spent: usize, paths: usize) -> bool {
        let pays = self.accounts[self.current.min(1)].settle(saved, spent);
        if !pays {
            self.current = (self.current + 1) % paths.max(1);
            self.accounts[1] = Account::new(self.accounts[0].terms);
        }
        pays
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TERMS: Terms = Terms { opening: 10, ceiling: 50, first_rest: 100, longest_rest: 1000 };

    #[test]
    fn rests_grow_while_it_loses_and_shrink_once_it_wins() {
        let mut account = Account::new(TERMS);
        let lose = |account: &mut Account| {
            assert!(!account.settle(0, account.balance() + 1));
            let rest = account.rest_left();
            account.rested(rest);
            rest
        };
        assert_eq!([(); 4].map(|()| lose(&mut account)), [100, 400, 1000, 1000]);
        assert!((0..3).all(|_| account.settle(100, 0)) && !account.is_on_trial());
        assert_eq!(lose(&mut account), 100);
    }

    #[test]
    fn a_rest_comes_once_every_path_has_lost() {
        let mut rotation = Rotation::new(TERMS);
        for next in [1, 2, 0] {
            assert!(
                !rotation.rests(1000) && rotation.settle(0, 10, 3) && !rotation.settle(0, 1, 3)
            );
            assert_eq!(rotation.current, next);
        }
        assert_eq!([60, 40, 1].map(|bytes| rotation.rests(bytes)), [true, true, false]);
    }

    #[test]
    fn savings_are_capped() {
        let mut account = Account::new(TERMS);
        assert!(account.settle(1_000_000, 0) && account.settle(0, 50));
        assert!(!account.settle(0, 1));
    }
}
