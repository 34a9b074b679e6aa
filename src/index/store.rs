//! Whole documents, each compressed alone against a shared dictionary, so that reading one
//! unpacks nothing else.

use std::cell::RefCell;
use std::io::{self, Seek, Write};

use rayon::prelude::*;
use zstd::zstd_safe::{self, CParameter, DCtx, DDict};

use super::container::{self, Section, Writer};
use super::{Damaged, DocNumber, Index, Shelved};
use crate::model::Document;

const LEVEL: i32 = 4;
const DICTIONARY_BYTES: usize = 256 << 10;
const SAMPLES: usize = 4000;
/// Refuses to believe a damaged length.
const LARGEST_DOCUMENT: u64 = 64 << 20;

fn encode(shelved: &Shelved) -> io::Result<Vec<u8>> {
    postcard::to_stdvec(&shelved.document).map_err(io::Error::other)
}

fn train(documents: &[Shelved]) -> io::Result<Vec<u8>> {
    if documents.len() < SAMPLES {
        return Ok(Vec::new());
    }
    let samples = documents.iter().step_by(documents.len() / SAMPLES).map(encode);
    let samples: Vec<_> = samples.collect::<Result<_, _>>()?;
    // Training fails on samples with too little in them, which need no dictionary.
    Ok(zstd::dict::from_samples(&samples, DICTIONARY_BYTES).unwrap_or_default())
}

pub(super) fn write<W: Write + Seek>(out: &mut Writer<W>, documents: &[Shelved]) -> io::Result<()> {
    let dictionary = train(documents)?;
    let prepared = zstd::dict::EncoderDictionary::try_copy(&dictionary, LEVEL)?;
    let batches = documents.par_chunks(2048).map(|batch| {
        let mut compressor = zstd::bulk::Compressor::with_prepared_dictionary(&prepared)?;
        compressor.set_parameter(CParameter::DictIdFlag(false))?;
        compressor.set_parameter(CParameter::ChecksumFlag(true))?;
        let (mut packed, mut lengths) = (Vec::new(), Vec::new());
        for shelved in batch {
            let one = compressor.compress(&encode(shelved)?)?;
            lengths.push(one.len());
            packed.extend(one);
        }
        packed.shrink_to_fit();
        Ok((packed, lengths))
    });
    let (packed, lengths): (Vec<_>, Vec<_>) = batches.collect::<io::Result<_>>()?;
    out.add(Section::StoreDictionary, [&dictionary])?;
    out.add_ends(Section::StoreEnds, lengths.into_iter().flatten())?;
    out.add(Section::Store, packed)
}

/// Reads documents. Keep one for a run of reads: it holds the unpacking tables.
pub(crate) struct Store<'a> {
    index: &'a Index,
    dictionary: DDict<'a>,
    buffer: Vec<u8>,
}

thread_local! {
    /// Making one asks the processor what it can do, which is slow in a virtual machine.
    static CONTEXT: RefCell<DCtx<'static>> = RefCell::new(DCtx::create());
}

const DAMAGED: Damaged = Damaged("stored records");

impl Index {
    pub fn store(&self) -> Result<Store<'_>, Damaged> {
        let dictionary = DDict::try_create_by_reference(self.section(Section::StoreDictionary));
        let dictionary = dictionary.ok_or(DAMAGED)?;
        Ok(Store { index: self, dictionary, buffer: Vec::new() })
    }
}

impl Store<'_> {
    pub fn get(&mut self, doc: DocNumber) -> Result<Document, Damaged> {
        let (ends, items) =
            (self.index.section(Section::StoreEnds), self.index.section(Section::Store));
        let packed = container::item(ends, items, doc).ok_or(DAMAGED)?;
        let length = zstd_safe::get_frame_content_size(packed).ok().flatten();
        let length = length.filter(|length| *length <= LARGEST_DOCUMENT).ok_or(DAMAGED)?;
        self.buffer.clear();
        self.buffer.reserve(length as usize);
        let unpacked = CONTEXT.with_borrow_mut(|context| {
            context.decompress_using_ddict(&mut self.buffer, packed, &self.dictionary)
        });
        unpacked.ok().and_then(|_| postcard::from_bytes(&self.buffer).ok()).ok_or(DAMAGED)
    }
}
