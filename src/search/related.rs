//! Documents like a given one: those that share the most telling words of its title.

use super::Searcher;
use super::rank::best;
use super::stop_words::is_stop_word;
use crate::index::terms::Group;
use crate::index::{DocNumber, FULL_IMPACT};
use crate::model::words;

/// Candidates come from the title's rarest words, until this many postings have been read.
const BUDGET: u32 = 600;
const WORDS: usize = 12;

impl Searcher<'_> {
    pub fn related(&self, title: &str, own: Option<DocNumber>, count: usize) -> Vec<DocNumber> {
        let mut words = words::split(title);
        words.retain(|word| word.len() > 2 && !is_stop_word(word));
        let mut roots: Vec<_> =
            words.iter().take(WORDS).map(|word| Group::Record.root(word)).collect();
        roots.sort_unstable();
        roots.dedup();
        let lists = roots.iter().filter_map(|root| self.dictionary.impacts(Group::Record, root));
        let mut lists: Vec<_> = lists.filter(|list| list.count() > 1).collect();
        lists.sort_by_key(|list| list.count());
        let mut docs = Vec::new();
        let mut spent = 0;
        lists.retain(|list| {
            let is_kept = spent == 0 || spent + list.count() <= BUDGET;
            if is_kept {
                spent += list.count();
                docs.extend(list.docs());
            }
            // A commoner word still helps to choose, as long as looking it up stays cheap.
            is_kept || list.count() <= BUDGET * 8
        });
        docs.sort_unstable();
        docs.dedup();
        docs.retain(|doc| {
            Some(*doc) != own && self.screen.grants(&self.columns, *doc, super::Access::Record)
        });
        let mut scores = vec![0.0; docs.len()];
        for list in lists {
            let unit = self.rarity(list.count()) / FULL_IMPACT as f32;
            list.for_each_among(&docs, |place, impact| scores[place] += unit * impact as f32);
        }
        best(&scores, count).into_iter().map(|place| docs[place]).collect()
    }
}
