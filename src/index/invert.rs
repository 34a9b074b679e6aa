//! Turns a stretch of documents into a run: each word with its documents and positions.

use std::ops::Range;

use foldhash::HashMap;

use super::terms::{Field, PAGE_SHIFT};
use super::{DocNumber, Shelved, varint};
use crate::model::{Document, Tag, words};

/// Keeps a phrase from running from one author into the next.
const GAP_BETWEEN_VALUES: u32 = 2;

/// The words of consecutive documents.
pub(super) struct Run {
    /// Keys and their postings, back to back.
    bytes: Vec<u8>,
    /// Where each key ends, and then its postings.
    ends: Vec<(usize, usize)>,
    /// How many words each field of each document has.
    pub lengths: Vec<(DocNumber, Field, u32)>,
}

impl Run {
    /// Each key and its postings, which [`for_each_posting`] reads.
    pub fn terms(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let starts = std::iter::once(0).chain(self.ends.iter().map(|ends| ends.1));
        let terms = starts.zip(&self.ends);
        terms.map(|(start, &(key, end))| (&self.bytes[start..key], &self.bytes[key..end]))
    }
}

/// Visits each document, its count of positions, and their bytes.
pub(super) fn for_each_posting(mut bytes: &[u8], mut visit: impl FnMut(DocNumber, u32, &[u8])) {
    let mut doc = 0;
    while let Some((gap, count)) = varint::take(&mut bytes).zip(varint::take(&mut bytes)) {
        let positions = bytes;
        varint::skip(&mut bytes, count);
        doc += gap;
        visit(doc, count, &positions[..positions.len() - bytes.len()]);
    }
}

#[derive(Clone, Copy, Default)]
struct Occurrence {
    term: u32,
    doc: DocNumber,
    position: u32,
}

struct Inverter {
    /// A map for each field, from word to term.
    terms: Vec<HashMap<Box<str>, u32>>,
    counts: Vec<u32>,
    occurrences: Vec<Occurrence>,
    doc: DocNumber,
    next_positions: [u32; Field::COUNT],
    lengths: [u32; Field::COUNT],
}

pub(super) fn invert(
    documents: &[Shelved],
    stretch: Range<usize>,
    text_of: &dyn Fn(&Document) -> Option<String>,
) -> Run {
    let mut inverter = Inverter {
        terms: vec![HashMap::default(); Field::COUNT],
        counts: Vec::new(),
        occurrences: Vec::new(),
        doc: 0,
        next_positions: [0; Field::COUNT],
        lengths: [0; Field::COUNT],
    };
    let mut lengths = Vec::new();
    for number in stretch.filter(|number| documents[*number].document.is_published()) {
        let (doc, document) = (number as DocNumber, &documents[number].document);
        (inverter.doc, inverter.next_positions, inverter.lengths) =
            (doc, [0; Field::COUNT], [0; Field::COUNT]);
        inverter.add_record(document);
        inverter.add_pages(&text_of(document).unwrap_or_default());
        let filled = (0..).map(Field).zip(inverter.lengths).filter(|(_, length)| *length > 0);
        lengths.extend(filled.map(|(field, length)| (doc, field, length)));
    }
    inverter.finish(lengths)
}

impl Inverter {
    fn add_record(&mut self, document: &Document) {
        for (tag, value) in document.record.fields().filter(|(tag, _)| *tag != Tag::Id) {
            self.add_value(Field::of(tag), value);
            if matches!(tag, Tag::Title | Tag::Abstract) && !value.is_ascii() {
                self.add_umlaut_spellings(value);
            }
        }
        self.add_value(Field::of(Tag::Id), &document.id.record_form());
        let name = document.id.shown();
        let file_name = name.rsplit('/').next().filter(|last| last.len() < name.len());
        for number in
            [name.as_str()].into_iter().chain(file_name).chain(document.record.all(Tag::Number))
        {
            self.add_value(Field::NUMBER, &words::squash(number));
        }
        if document.title_is_guessed || !document.record.has(Tag::Title) {
            self.add_value(Field::EXTRA, &name);
        }
        if let Some(date) = document.date() {
            self.add_value(Field::EXTRA, &date.year.to_string());
        }
    }

    fn add_umlaut_spellings(&mut self, value: &str) {
        for word in value.split(|c: char| !c.is_alphabetic()) {
            if word.contains(['ä', 'ö', 'ü', 'Ä', 'Ö', 'Ü']) {
                let spelt = word.to_lowercase().replace('ä', "ae").replace('ö', "oe");
                self.add_value(Field::EXTRA, &spelt.replace('ü', "ue"));
            }
        }
    }

    fn add_value(&mut self, field: Field, value: &str) {
        let mut position = self.next_positions[usize::from(field.0)];
        words::for_each(value, |word, _| {
            self.add_word(field, word, position);
            position += 1;
        });
        self.next_positions[usize::from(field.0)] = position + GAP_BETWEEN_VALUES;
    }

    fn add_pages(&mut self, text: &str) {
        const LAST: u32 = (1 << PAGE_SHIFT) - 1;
        for (page, text) in (1..=LAST).zip(text.split('\x0c')) {
            let mut place = 0;
            words::for_each(text, |word, _| {
                self.add_word(Field::TEXT, word, page << PAGE_SHIFT | place);
                place = LAST.min(place + 1);
            });
        }
    }

    fn add_word(&mut self, field: Field, word: &str, position: u32) {
        let terms = &mut self.terms[usize::from(field.0)];
        let term = terms.get(word).copied().unwrap_or_else(|| {
            terms.insert(word.into(), self.counts.len() as u32);
            self.counts.push(0);
            self.counts.len() as u32 - 1
        });
        self.counts[term as usize] += 1;
        self.lengths[usize::from(field.0)] += 1;
        self.occurrences.push(Occurrence { term, doc: self.doc, position });
    }

    fn finish(self, lengths: Vec<(DocNumber, Field, u32)>) -> Run {
        // A counting sort by term keeps each term's documents and positions in order.
        let mut next = Vec::with_capacity(self.counts.len());
        self.counts.iter().fold(0, |start, count| {
            next.push(start);
            start + *count as usize
        });
        let mut sorted = vec![(0, 0); self.occurrences.len()];
        for Occurrence { term, doc, position } in self.occurrences {
            sorted[next[term as usize]] = (doc, position);
            next[term as usize] += 1;
        }
        let mut run =
            Run { bytes: Vec::with_capacity(sorted.len() * 4), ends: Vec::new(), lengths };
        for (field, terms) in (0..).zip(self.terms) {
            for (word, term) in terms {
                run.bytes.push(field);
                run.bytes.extend_from_slice(word.as_bytes());
                let (key_end, end) = (run.bytes.len(), next[term as usize]);
                let mut last_doc = 0;
                let all = &sorted[end - self.counts[term as usize] as usize..end];
                for in_one in all.chunk_by(|a, b| a.0 == b.0) {
                    varint::push(&mut run.bytes, in_one[0].0 - last_doc);
                    varint::push(&mut run.bytes, in_one.len() as u32);
                    last_doc = in_one[0].0;
                    in_one.iter().fold(0, |before, &(_, position)| {
                        varint::push(&mut run.bytes, position - before);
                        position
                    });
                }
                run.ends.push((key_end, run.bytes.len()));
            }
        }
        run.bytes.shrink_to_fit();
        run
    }
}
