//! What specialised code takes for granted under a test, and the keys about which it has been wrong.

use crate::Term;

/// After this many wrong predictions of one kind, no more of it are made.
const MOST_WRONG: usize = 8;

#[derive(Clone, Copy)]
pub enum Prediction {
    /// An entity's entry keeps the code that it holds.
    Kept,
    /// A map with unknown keys does not override a known entry.
    Unhidden,
}

#[derive(Default)]
pub struct Predictions {
    /// The keys, by kind of prediction.
    wrong: [Vec<Term>; 2],
    /// Whether there is code that relies on one of those.
    pub is_stale: bool,
}

impl Predictions {
    pub fn allow(&self, prediction: Prediction, key: &Term) -> bool {
        let wrong = &self.wrong[prediction as usize];
        wrong.len() < MOST_WRONG && !wrong.contains(key)
    }

    #[cold]
    pub fn note_wrong(&mut self, prediction: usize, key: &Term) {
        if !self.wrong[prediction].contains(key) {
            self.wrong[prediction].push(key.clone());
        }
        self.is_stale = true;
    }
}
