//! When any word may match, the reader is describing a subject. The words that the best records
//! share describe it too, so they join the score. They never add a match.

use std::collections::BTreeMap;

use super::Searcher;
use super::rank::{Weighed, best};
use super::stop_words::is_stop_word;
use crate::index::terms;
use crate::index::{Damaged, DocNumber};
use crate::model::{Tag, words};

const RECORDS: usize = 5;
/// So many frequent words are looked up, and of them so many of the most telling are kept.
const CANDIDATES: usize = 120;
const WORDS: usize = 30;
/// What they weigh together, against the query's own words.
const WEIGHT: f32 = 1.0;
/// With fewer matches, the best records are too large a share to say anything of the rest.
const FEWEST_MATCHES: usize = 30;

impl Searcher<'_> {
    pub(super) fn score_feedback(
        &self,
        asked: &[Weighed],
        docs: &[DocNumber],
        scores: &mut [f32],
    ) -> Result<(), Damaged> {
        if docs.len() < FEWEST_MATCHES || asked.len() < 2 {
            return Ok(());
        }
        let mut store = self.index.store()?;
        // For each root: a word that has it, and its share of the best records.
        let mut shares: BTreeMap<String, (String, f32)> = BTreeMap::new();
        let places = best(scores, RECORDS);
        for &place in &places {
            let record = store.get(docs[place])?.record;
            let fields = record.fields();
            let fields =
                fields.filter(|(tag, _)| matches!(tag, Tag::Title | Tag::Abstract | Tag::Keyword));
            let mut said: Vec<_> = fields.flat_map(|(_, value)| words::split(value)).collect();
            said.retain(|word| word.len() > 2 && !is_stop_word(word));
            let trust = (scores[place] / scores[places[0]].max(f32::MIN_POSITIVE)).powi(2);
            let share = trust / (said.len() as f32 + 20.0);
            for word in said {
                shares.entry(terms::stem(&word).into_owned()).or_insert((word, 0.0)).1 += share;
            }
        }
        let mut shares: Vec<_> = shares.into_values().collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let candidates = shares.iter().take(CANDIDATES).map(|(word, share)| {
            let term = self.term(word);
            (share * term.rarity, term)
        });
        let mut chosen: Vec<_> = candidates.collect();
        chosen.sort_by(|a, b| b.0.total_cmp(&a.0));
        chosen.truncate(WORDS);
        let total = chosen.iter().map(|(merit, _)| merit).sum::<f32>().max(f32::MIN_POSITIVE);
        let budget = WEIGHT * asked.iter().map(|weighed| weighed.weight).sum::<f32>();
        for (merit, term) in &chosen {
            self.add_term(term, budget * merit / total, docs, scores);
        }
        Ok(())
    }
}
