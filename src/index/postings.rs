//! A term's documents, each with a value and, for words, that many positions.
//!
//! ```text
//! count, { last document u32, end of block u32, end of positions u32 } a block but the last,
//! length of the blocks, the blocks, the positions
//! ```
//!
//! A block of 128 is bit-packed, gaps and then values. In a shorter one, each gap and value share
//! a varint. A block's positions are steps: all of one width, or varints where that is shorter.

use bitpacking::{BitPacker, BitPacker4x};

use super::{DocNumber, varint};

const BLOCK: usize = BitPacker4x::BLOCK_LEN;
const STRIDE: usize = 8;
const SKIP_BYTES: usize = 12;
/// In place of a width: the steps are varints.
const VARINTS: u8 = 0xff;
/// What must follow the last list.
pub(super) const PADDING: [u8; 8] = [0; 8];
/// Refuses to believe a damaged count.
const MOST_POSITIONS: u32 = 1 << 22;

fn width_of(values: impl Iterator<Item = u32>) -> u8 {
    (u32::BITS - values.fold(0, |all, value| all | value).leading_zeros()) as u8
}

/// Collects one list at a time; its buffers are reused.
#[derive(Default)]
pub(super) struct Encoder {
    count: u32,
    last_doc: DocNumber,
    docs: Vec<DocNumber>,
    values: Vec<u32>,
    skips: Vec<u8>,
    blocks: Vec<u8>,
    /// The steps of the block in hand, as varints.
    steps: Vec<u8>,
    positions: Vec<u8>,
}

impl Encoder {
    /// `positions` are `value` varints, each the step from the one before; or nothing.
    pub fn push(&mut self, doc: DocNumber, value: u32, positions: &[u8]) {
        if self.docs.len() == BLOCK {
            self.flush();
            let ends = [self.last_doc, self.blocks.len() as u32, self.positions.len() as u32];
            self.skips.extend(ends.into_iter().flat_map(u32::to_le_bytes));
        }
        self.count += 1;
        self.docs.push(doc);
        self.values.push(value - 1);
        self.steps.extend_from_slice(positions);
    }

    fn flush(&mut self) {
        if self.docs.len() == BLOCK {
            let (packer, mut packed) = (BitPacker4x::new(), [0; BLOCK * 4]);
            let widths =
                [packer.num_bits_sorted(self.last_doc, &self.docs), packer.num_bits(&self.values)];
            self.blocks.extend(widths);
            let length = packer.compress_sorted(self.last_doc, &self.docs, &mut packed, widths[0]);
            self.blocks.extend_from_slice(&packed[..length]);
            let length = packer.compress(&self.values, &mut packed, widths[1]);
            self.blocks.extend_from_slice(&packed[..length]);
            self.last_doc = self.docs[BLOCK - 1];
        } else {
            let width = width_of(self.values.iter().copied());
            self.blocks.push(width);
            for (&doc, &value) in self.docs.iter().zip(&self.values) {
                varint::push_wide(
                    &mut self.blocks,
                    u64::from(doc - self.last_doc) << width | u64::from(value),
                );
                self.last_doc = doc;
            }
        }
        if !self.steps.is_empty() {
            self.flush_steps();
        }
        self.docs.clear();
        self.values.clear();
    }

    fn flush_steps(&mut self) {
        let mut bytes = &self.steps[..];
        // The values have been written, so their buffer is free.
        self.values.clear();
        self.values.extend(std::iter::from_fn(|| varint::take(&mut bytes)));
        let width = width_of(self.values.iter().copied());
        if self.values.len() * usize::from(width) > self.steps.len() * 8 {
            self.positions.push(VARINTS);
            return self.positions.append(&mut self.steps);
        }
        self.positions.push(width);
        let (mut bits, mut filled) = (0u64, 0);
        for &step in &self.values {
            bits |= u64::from(step) << filled;
            filled += width;
            while filled >= 8 {
                self.positions.push(bits as u8);
                (bits, filled) = (bits >> 8, filled - 8);
            }
        }
        self.positions.extend((filled > 0).then_some(bits as u8));
        self.steps.clear();
    }

    pub fn finish(&mut self, out: &mut Vec<u8>) {
        self.flush();
        varint::push(out, self.count);
        out.append(&mut self.skips);
        varint::push(out, self.blocks.len() as u32);
        out.append(&mut self.blocks);
        out.append(&mut self.positions);
        (self.count, self.last_doc) = (0, 0);
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Postings<'a> {
    count: u32,
    skips: &'a [[u8; SKIP_BYTES]],
    blocks: &'a [u8],
    positions: &'a [u8],
}

impl<'a> Postings<'a> {
    /// `bytes` start with the list and may go on past it. A damaged list reads as empty.
    pub(super) fn read(mut bytes: &'a [u8]) -> Self {
        let mut read = || {
            let count = varint::take(&mut bytes)?;
            let skip_bytes = (count.checked_sub(1)? as usize / BLOCK) * SKIP_BYTES;
            let (skips, mut rest) = bytes.split_at_checked(skip_bytes)?;
            let length = varint::take(&mut rest)?;
            let (blocks, positions) = rest.split_at_checked(length as usize)?;
            Some(Postings { count, skips: skips.as_chunks().0, blocks, positions })
        };
        read().unwrap_or_default()
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn cursor(&self) -> Cursor<'a> {
        Cursor {
            list: *self,
            next_block: 0,
            docs: [0; BLOCK + STRIDE],
            end: 0,
            values: [0; BLOCK],
            length: 0,
            at: 0,
            width: 0,
            has_width: false,
            passed: 0,
            positions: &[],
            positions_at: 0,
        }
    }

    /// Visits the documents and their values less one, a block at a time.
    fn for_each_block(&self, mut visit: impl FnMut(&[DocNumber], &[u32])) {
        let mut cursor = self.cursor();
        while cursor.load(cursor.next_block) {
            visit(&cursor.docs[..cursor.length], &cursor.values[..cursor.length]);
        }
    }

    pub fn for_each(&self, mut visit: impl FnMut(DocNumber, u32)) {
        self.for_each_block(|docs, values| {
            docs.iter().zip(values).for_each(|(doc, value)| visit(*doc, value.wrapping_add(1)));
        });
    }

    pub fn docs(&self) -> Vec<DocNumber> {
        let mut all = Vec::with_capacity((self.count as usize).min(1 << 20));
        self.for_each_block(|docs, _| all.extend_from_slice(docs));
        all
    }

    /// Visits those of `docs`, which are in order, that the list holds: their places and values.
    pub fn for_each_among(&self, docs: &[DocNumber], mut visit: impl FnMut(usize, u32)) {
        let (count, mut place) = (self.count as usize, 0);
        // Lists of a like length have nothing to skip, and a plain merge mispredicts the least.
        if count / 3 <= docs.len() && docs.len() / 3 <= count {
            return self.for_each_block(|held, values| {
                let mut at = 0;
                while let (Some(ours), Some(theirs)) = (held.get(at), docs.get(place)) {
                    if ours == theirs {
                        visit(place, values[at].wrapping_add(1));
                    }
                    at += usize::from(ours <= theirs);
                    place += usize::from(theirs <= ours);
                }
            });
        }
        let mut cursor = self.cursor();
        while let Some(found) = docs.get(place).and_then(|doc| cursor.seek(*doc)) {
            if found <= docs[place] {
                visit(place, cursor.value());
                place += 1;
            } else {
                place += 1 + gallop(&docs[place + 1..], |doc| *doc < found);
            }
        }
    }
}

/// `partition_point` for an answer that is usually near the start.
#[inline]
fn gallop<T>(items: &[T], is_before: impl Fn(&T) -> bool) -> usize {
    let near = items.iter().take(8).take_while(|item| is_before(item)).count();
    if near < 8 {
        return near;
    }
    let mut end = 16;
    while items.get(end).is_some_and(&is_before) {
        end *= 2;
    }
    end / 2 + items[end / 2..end.min(items.len())].partition_point(is_before)
}

fn skip_field(skip: &[u8; SKIP_BYTES], field: usize) -> u32 {
    u32::from_le_bytes(skip.as_chunks().0[field])
}

/// Moves forward through a list.
pub(crate) struct Cursor<'a> {
    list: Postings<'a>,
    next_block: usize,
    /// The block, and then numbers past any target.
    docs: [DocNumber; BLOCK + STRIDE],
    /// One more than its last document.
    end: DocNumber,
    values: [u32; BLOCK],
    length: usize,
    at: usize,
    /// The block's width and steps. Varints are dropped from its front as they are passed.
    width: u8,
    has_width: bool,
    positions: &'a [u8],
    /// How many steps come before the document at `positions_at`.
    passed: usize,
    positions_at: usize,
}

impl Cursor<'_> {
    fn load(&mut self, block: usize) -> bool {
        (self.at, self.positions_at, self.next_block) = (0, 0, block + 1);
        self.length = self.decode(block).unwrap_or(0);
        self.docs[self.length..][..STRIDE].fill(DocNumber::MAX);
        self.end = self.docs[..self.length].last().map_or(0, |last| last.saturating_add(1));
        self.length > 0
    }

    fn decode(&mut self, block: usize) -> Option<usize> {
        let length = (self.list.count as usize).checked_sub(block * BLOCK)?.min(BLOCK);
        let before = match block.checked_sub(1) {
            Some(previous) => *self.list.skips.get(previous)?,
            None => [0; SKIP_BYTES],
        };
        let mut doc = skip_field(&before, 0);
        let mut bytes = self.list.blocks.get(skip_field(&before, 1) as usize..)?;
        self.positions = self.list.positions.get(skip_field(&before, 2) as usize..)?;
        (self.passed, self.has_width) = (0, false);
        if length < BLOCK {
            let width = bytes.split_off_first().filter(|width| **width <= 32)?;
            for at in 0..length {
                let pair = varint::take_wide(&mut bytes)?;
                doc = doc.checked_add((pair >> width) as u32)?;
                (self.docs[at], self.values[at]) = (doc, (pair & ((1 << width) - 1)) as u32);
            }
            return Some(length);
        }
        let (&[doc_width, value_width], bytes) = bytes.split_first_chunk()?;
        let size = |width: u8| (width <= 32).then_some(usize::from(width) * BLOCK / 8);
        let (gaps, bytes) = bytes.split_at_checked(size(doc_width)?)?;
        let packer = BitPacker4x::new();
        packer.decompress_sorted(doc, gaps, &mut self.docs[..BLOCK], doc_width);
        packer.decompress(bytes.get(..size(value_width)?)?, &mut self.values, value_width);
        Some(BLOCK)
    }

    /// Moves to the first document at or after `target`.
    #[inline(always)]
    pub fn seek(&mut self, target: DocNumber) -> Option<DocNumber> {
        if target >= self.end && !self.load_for(target) {
            return None;
        }
        // Counting eight at a time needs no branch that the processor could guess wrong.
        while let Some(eight) = self.docs.get(self.at..)?.first_chunk::<STRIDE>() {
            let passed = eight.iter().map(|doc| usize::from(*doc < target)).sum::<usize>();
            self.at += passed;
            if passed < STRIDE {
                break;
            }
        }
        self.docs.get(self.at).copied()
    }

    #[inline(never)]
    fn load_for(&mut self, target: DocNumber) -> bool {
        while target >= self.end {
            let Some(ahead) = self.list.skips.get(self.next_block..) else { return false };
            if !self.load(self.next_block + gallop(ahead, |skip| skip_field(skip, 0) < target)) {
                return false;
            }
        }
        true
    }

    #[inline]
    pub fn value(&self) -> u32 {
        self.values[self.at % BLOCK].wrapping_add(1)
    }

    /// Appends the current document's positions.
    pub fn positions(&mut self, out: &mut Vec<u32>) {
        // The width is read only now, so that a search with no phrase touches no positions.
        if !std::mem::replace(&mut self.has_width, true) {
            self.width = self.positions.split_off_first().copied().unwrap_or(VARINTS);
        }
        let passed = self.values.get(self.positions_at..self.at).unwrap_or_default();
        let passed = passed.iter().fold(passed.len() as u32, |sum, value| sum.wrapping_add(*value));
        self.positions_at = self.at;
        let (count, mut position) = (self.value().min(MOST_POSITIONS) as usize, 0u32);
        if self.width > 32 {
            varint::skip(&mut self.positions, passed);
            let mut bytes = self.positions;
            return out.extend((0..count).map_while(|_| {
                position = position.wrapping_add(varint::take(&mut bytes)?);
                Some(position)
            }));
        }
        self.passed += passed as usize;
        let width = usize::from(self.width);
        for bit in (self.passed..self.passed + count).map(|nth| nth * width) {
            // The section ends with padding, so eight bytes can always be read.
            let Some(bytes) = self.positions.get(bit / 8..).and_then(<[u8]>::first_chunk) else {
                return;
            };
            position = position.wrapping_add(
                (u64::from_le_bytes(*bytes) >> (bit % 8) & ((1 << width) - 1)) as u32,
            );
            out.push(position);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_every_length_read_back_by_scan_and_by_seek() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut encoder = Encoder::default();
        for count in [1, 2, 127, 128, 129, 256, 257, 5000] {
            let mut doc = 0;
            let mut written = Vec::new();
            for _ in 0..count {
                let steps: Vec<u32> = (0..random.usize(1..6))
                    .map(|_| {
                        if count == 257 && random.u8(..50) == 0 {
                            1 << 20
                        } else {
                            random.u32(1..400)
                        }
                    })
                    .collect();
                let mut bytes = Vec::new();
                steps.iter().for_each(|step| varint::push(&mut bytes, *step));
                encoder.push(doc, steps.len() as u32, &bytes);
                written.push((doc, (1..=steps.len()).map(|n| steps[..n].iter().sum()).collect()));
                doc += random.u32(1..30);
            }
            let written: Vec<(u32, Vec<u32>)> = written;
            let mut bytes = Vec::new();
            encoder.finish(&mut bytes);
            bytes.extend(PADDING);
            let list = Postings::read(&bytes);
            assert_eq!(list.docs(), written.iter().map(|w| w.0).collect::<Vec<_>>());
            for stride in [3, 90, 4000] {
                let mut cursor = list.cursor();
                let targets: Vec<u32> = (0..doc + stride).step_by(stride as usize).collect();
                for &target in &targets {
                    let expected = written.iter().find(|w| w.0 >= target);
                    assert_eq!(cursor.seek(target), expected.map(|w| w.0));
                    if let Some((_, expected)) = expected {
                        let mut positions = Vec::new();
                        cursor.positions(&mut positions);
                        assert_eq!(&positions, expected);
                    }
                }
                let mut among = Vec::new();
                list.for_each_among(&targets, |place, _| among.push(targets[place]));
                assert!(
                    among.into_iter().eq(written.iter().map(|w| w.0).filter(|d| d % stride == 0))
                );
            }
        }
    }
}
