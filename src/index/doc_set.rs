//! A set of documents, one bit each.

use super::DocNumber;

#[derive(Clone, Default)]
pub(crate) struct DocSet(Vec<u64>);

impl DocSet {
    /// Holds numbers below `limit`; a damaged list's others are dropped.
    pub fn new(limit: DocNumber) -> Self {
        DocSet(vec![0; limit.div_ceil(64) as usize])
    }

    pub fn grow(&mut self, limit: DocNumber) {
        self.0.resize(limit.div_ceil(64) as usize, 0);
    }

    #[inline]
    pub fn insert(&mut self, doc: DocNumber) {
        if let Some(word) = self.0.get_mut(doc as usize / 64) {
            *word |= 1 << (doc % 64);
        }
    }

    #[inline]
    pub fn contains(&self, doc: DocNumber) -> bool {
        self.0.get(doc as usize / 64).is_some_and(|word| word >> (doc % 64) & 1 == 1)
    }

    pub fn to_vec(&self) -> Vec<DocNumber> {
        let count = self.0.iter().map(|word| word.count_ones() as usize).sum();
        let mut docs = Vec::with_capacity(count);
        for (first, mut word) in (0..).step_by(64).zip(self.0.iter().copied()) {
            while word != 0 {
                docs.push(first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        docs
    }
}
