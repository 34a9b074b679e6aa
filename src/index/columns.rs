//! What is kept for each document outside its stored record, to list, filter and sort by.

use std::io::{self, Seek, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::container::{self, Section, Writer};
use super::{Damaged, DocNumber, Index, Shelved, build_map};
use crate::model::{Date, DocId, Seconds};

fn id_key(id: &DocId) -> String {
    format!("{}:{}", id.publisher, id.local.to_ascii_lowercase())
}

pub(super) fn write<W: Write + Seek>(out: &mut Writer<W>, shelved: &[Shelved]) -> io::Result<()> {
    let documents = || shelved.iter().map(|shelved| &shelved.document);
    let mut keys: Vec<_> = documents().map(|document| id_key(&document.id)).zip(0..).collect();
    keys.par_sort_unstable();
    keys.dedup_by(|later, earlier| later.0 == earlier.0);
    out.add(Section::IdDictionary, [build_map(keys)?])?;
    out.add_ends(Section::IdEnds, documents().map(|document| document.id.local.len()))?;
    out.add(Section::IdText, [documents().map(|d| d.id.local.as_str()).collect::<String>()])?;

    let dates: Vec<_> = shelved.par_iter().map(|shelved| shelved.document.date()).collect();
    let facets = shelved.iter().zip(&dates).map(|(shelved, date)| {
        (u32::from(shelved.shelf) << 16 | date.map_or(0, |date| date.year.into())).to_le_bytes()
    });
    out.add_column(Section::Facets, facets)?;
    out.add_column(Section::Published, documents().map(|d| [u8::from(d.is_published())]))?;
    let sortable = |date: Date| {
        let part = |part: Option<u8>| u32::from(part.unwrap_or(0));
        u32::from(date.year) << 16 | part(date.month) << 8 | part(date.day)
    };
    out.add_column(Section::Dates, dates.iter().map(|d| d.map_or(0, sortable).to_le_bytes()))?;
    let stamp = |seconds: Seconds| u32::try_from(seconds).unwrap_or(0).to_le_bytes();
    out.add_column(Section::Changed, documents().map(|document| stamp(document.changed)))?;
    out.add_column(Section::Added, documents().map(|document| stamp(document.added)))?;

    let mut titles: Vec<_> =
        shelved.par_iter().enumerate().map(|(n, s)| (s.document.filing_title(), n)).collect();
    titles.par_sort_unstable();
    let mut ranks = vec![[0; 4]; titles.len()];
    for (rank, (_, number)) in (0u32..).zip(&titles) {
        ranks[*number] = rank.to_le_bytes();
    }
    out.add_column(Section::TitleRanks, ranks)
}

#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    id_ends: &'a [u8],
    id_text: &'a [u8],
    published: &'a [u8],
    facets: Numbers<'a>,
    dates: Numbers<'a>,
    changed: Numbers<'a>,
    added: Numbers<'a>,
    title_ranks: Numbers<'a>,
}

#[derive(Clone, Copy)]
struct Numbers<'a>(&'a [[u8; 4]]);

impl Numbers<'_> {
    #[inline]
    fn get(self, doc: DocNumber) -> u32 {
        self.0.get(doc as usize).map_or(0, |bytes| u32::from_le_bytes(*bytes))
    }
}

impl<'a> Columns<'a> {
    pub fn local_id(&self, doc: DocNumber) -> &'a [u8] {
        container::item(self.id_ends, self.id_text, doc).unwrap_or_default()
    }

    #[inline]
    pub fn is_published(&self, doc: DocNumber) -> bool {
        self.published.get(doc as usize) == Some(&1)
    }

    #[inline]
    pub fn shelf(&self, doc: DocNumber) -> usize {
        (self.facets.get(doc) >> 16) as usize
    }

    /// Zero when it is not known.
    #[inline]
    pub fn year(&self, doc: DocNumber) -> u16 {
        self.facets.get(doc) as u16
    }

    /// Orders documents by their dates; zero when there is none.
    pub fn date_order(&self, doc: DocNumber) -> u32 {
        self.dates.get(doc)
    }

    pub fn changed(&self, doc: DocNumber) -> Seconds {
        self.changed.get(doc).into()
    }

    pub fn added(&self, doc: DocNumber) -> Seconds {
        self.added.get(doc).into()
    }

    pub fn title_order(&self, doc: DocNumber) -> u32 {
        self.title_ranks.get(doc)
    }
}

impl Index {
    pub fn columns(&self) -> Columns<'_> {
        let numbers = |section| Numbers(self.section(section).as_chunks().0);
        Columns {
            id_ends: self.section(Section::IdEnds),
            id_text: self.section(Section::IdText),
            published: self.section(Section::Published),
            facets: numbers(Section::Facets),
            dates: numbers(Section::Dates),
            changed: numbers(Section::Changed),
            added: numbers(Section::Added),
            title_ranks: numbers(Section::TitleRanks),
        }
    }

    /// Every document, published or not.
    pub fn numbers(&self) -> Range<DocNumber> {
        0..self.section(Section::Published).len() as DocNumber
    }

    pub fn id(&self, doc: DocNumber) -> DocId {
        let columns = self.columns();
        let shelf = self.summary.shelves.get(columns.shelf(doc));
        let publisher = shelf.map_or("", |shelf| &shelf.publisher);
        DocId::new(publisher, String::from_utf8_lossy(columns.local_id(doc)))
    }

    /// The documents whose id is `id` apart from case.
    pub fn find(&self, id: &DocId) -> Result<Range<DocNumber>, Damaged> {
        let Some(first) = self.map(Section::IdDictionary)?.get(id_key(id)) else { return Ok(0..0) };
        let (first, columns) = (first as DocNumber, self.columns());
        let alike = (first..self.numbers().end).take_while(|doc| {
            columns.local_id(*doc).eq_ignore_ascii_case(id.local.as_bytes())
                && (*doc == first || self.id(*doc).publisher == id.publisher)
        });
        Ok(first..first + alike.count() as DocNumber)
    }

    /// The first document that comes after `id`, which need not be here.
    pub fn first_after(&self, id: &DocId) -> DocNumber {
        let Range { mut start, mut end } = self.numbers();
        while start < end {
            let middle = start + (end - start) / 2;
            if self.id(middle) <= *id { start = middle + 1 } else { end = middle }
        }
        start
    }
}
