//! The keys of one document, and what each weighs.

use std::io::Read;

use foldhash::HashMap;

use crate::index::terms::{self, PAGE_SHIFT};
use crate::model::{DocId, Tag, words};
use crate::search::is_stop_word;
use crate::service::Held;

/// What an occurrence in each field counts for.
const FIELDS: [(Tag, f32); 9] = [
    (Tag::Title, 4.0),
    (Tag::Number, 4.0),
    (Tag::Author, 3.0),
    (Tag::CorpAuthor, 3.0),
    (Tag::Keyword, 2.0),
    (Tag::Abstract, 1.0),
    (Tag::Date, 1.0),
    (Tag::Venue, 0.5),
    (Tag::Notes, 0.5),
];
/// No phrase runs from one field into the next.
const FIELD_GAP: u32 = 16;
const LAST_PLACE: u32 = (1 << PAGE_SHIFT) - 1;

/// The words of a usual record and of a usual text. Were they averages, one new document would
/// change every weight.
const USUAL_WORDS: [f32; 2] = [120.0, 6000.0];
const TEXT_SHARE: f32 = 0.4;
const HEAVIEST: f32 = 127.0;

#[derive(Default)]
pub(super) struct Occurrences {
    /// In the record, and in the text.
    counts: [f32; 2],
    /// In order. Each is a page, zero for the record, and then the bits of a place on it.
    pub places: Vec<u32>,
}

impl Occurrences {
    /// The first of the pages that have it most often.
    pub fn best_page(&self) -> Option<u32> {
        let pages = self.places.chunk_by(|a, b| a >> PAGE_SHIFT == b >> PAGE_SHIFT);
        let pages = pages.map(|places| (places[0] >> PAGE_SHIFT, places.len())).rev();
        pages.filter(|(page, _)| *page > 0).max_by_key(|(_, count)| *count).map(|(page, _)| page)
    }
}

#[derive(Default)]
pub(super) struct Counted {
    pub keys: HashMap<String, Occurrences>,
    words: [f32; 2],
}

impl Counted {
    pub fn of(held: &Held) -> Counted {
        let (mut counted, document) = (Counted::default(), &held.document);
        let number = String::from_utf8_lossy(&DocId::unspell(&document.id.local)).into_owned();
        let squashed = words::squash(&number);
        let mut place = 0;
        for (tag, text) in
            document.record.fields().chain([&number, &squashed].map(|it| (Tag::Number, &**it)))
        {
            let Some(&(_, weight)) = FIELDS.iter().find(|field| field.0 == tag) else { continue };
            let is_name = matches!(tag, Tag::Author | Tag::CorpAuthor);
            words::for_each(text, |word, _| {
                place += 1;
                // A title or a name may be all stop words.
                if weight > 2.0 || !is_stop_word(word) {
                    counted.count(&terms::stem(word), weight, 0, place);
                }
                if is_name {
                    counted.count(&format!("{}@", terms::name_root(word)), weight, 0, place);
                }
            });
            place += FIELD_GAP;
        }
        for (page, text) in
            (1..=u32::MAX >> PAGE_SHIFT).zip(text_of(held).unwrap_or_default().split('\x0c'))
        {
            let mut place = 0;
            words::for_each(text, |word, _| {
                place += 1;
                if !is_stop_word(word) {
                    counted.count(&terms::stem(word), 1.0, page, place);
                }
            });
        }
        counted
    }

    fn count(&mut self, key: &str, weight: f32, page: u32, place: u32) {
        let (occurrences, part) =
            (self.keys.entry(key.to_owned()).or_default(), usize::from(page > 0));
        occurrences.counts[part] += weight;
        occurrences.places.push(page << PAGE_SHIFT | place.min(LAST_PLACE));
        self.words[part] += 1.0;
    }

    pub fn has_text(&self) -> bool {
        self.words[1] > 0.0
    }

    /// BM25's term for frequency, of the record and the text together, in seven bits.
    pub fn weight(&self, occurrences: &Occurrences) -> u8 {
        let [record, text] = [0, 1].map(|part| {
            let length = 0.25 + 0.75 * self.words[part] / USUAL_WORDS[part];
            occurrences.counts[part] / (occurrences.counts[part] + 2.0 * length)
        });
        ((record + TEXT_SHARE * text) / (1.0 + TEXT_SHARE) * HEAVIEST).ceil() as u8
    }
}

/// The pages, parted by form feeds, if anyone may read them.
fn text_of(held: &Held) -> Option<String> {
    let offer = held.indexed_text().filter(|_| held.library.offers_contents())?;
    let mut text = String::new();
    held.open(&offer, None).ok()?.data.into_reader().read_to_string(&mut text).ok()?;
    Some(text)
}
