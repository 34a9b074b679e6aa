//! The `.Z` format of Unix `compress`.
//!
//! Codes are 9 to 16 bits wide and written in groups of eight. When the width changes or the
//! table is cleared, the rest of the group is padding.

use std::io::{self, BufRead, Read};

const FIRST_WIDTH: u32 = 9;
const CLEAR: usize = 256;

pub(super) struct Decoder<R> {
    packed: R,
    /// Zero until the header has been read.
    widest: u32,
    can_clear: bool,
    width: u32,
    /// Each code's string, as the code of all but its last byte, and that byte.
    table: Vec<(u16, u8)>,
    previous: Option<(u16, u8)>,
    /// Decoded bytes, of which `sent` have been given out.
    decoded: Vec<u8>,
    sent: usize,
}

fn damaged(what: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("damaged compress data: {what}"))
}

impl<R: BufRead> Decoder<R> {
    pub fn new(packed: R) -> Self {
        Self {
            packed,
            widest: 0,
            can_clear: false,
            width: FIRST_WIDTH,
            table: Vec::new(),
            previous: None,
            decoded: Vec::new(),
            sent: 0,
        }
    }

    fn read_header(&mut self) -> io::Result<()> {
        let mut header = [0; 3];
        self.packed.read_exact(&mut header).map_err(|_| damaged("no header"))?;
        let widest = u32::from(header[2] & 0x1f);
        if header[..2] != [0x1f, 0x9d] || !(FIRST_WIDTH..=16).contains(&widest) {
            return Err(damaged("a bad header"));
        }
        self.widest = widest;
        self.can_clear = header[2] & 0x80 != 0;
        self.clear();
        Ok(())
    }

    fn clear(&mut self) {
        self.table.clear();
        self.table.resize(CLEAR + usize::from(self.can_clear), (0, 0));
        self.width = FIRST_WIDTH;
        self.previous = None;
    }

    /// Decodes one group of codes; false at the end of the file.
    fn decode_group(&mut self) -> io::Result<bool> {
        let mut group = [0; 16];
        let mut filled = 0;
        while filled < self.width as usize {
            match self.packed.read(&mut group[filled..self.width as usize])? {
                0 => break,
                count => filled += count,
            }
        }
        let mut bits = u128::from_le_bytes(group);
        for _ in 0..filled as u32 * 8 / self.width {
            let code = (bits & ((1 << self.width) - 1)) as usize;
            bits >>= self.width;
            if code == CLEAR && self.can_clear {
                self.clear();
                break;
            }
            self.expand(code)?;
            // A 9-bit file widens once all the same: `compress` has always done so.
            if self.table.len() >= 1 << self.width && self.width < self.widest.max(10) {
                self.width += 1;
                break;
            }
        }
        Ok(filled > 0)
    }

    fn expand(&mut self, code: usize) -> io::Result<()> {
        let start = self.decoded.len();
        let has_room = self.table.len() < 1 << self.widest;
        let mut link = code;
        if code >= self.table.len() {
            // The one code that may be used before it is defined: the last string and its head.
            let (previous, head) = self
                .previous
                .filter(|_| code == self.table.len() && has_room)
                .ok_or_else(|| damaged("a code that was never defined"))?;
            self.decoded.push(head);
            link = usize::from(previous);
        }
        while link >= CLEAR {
            let (prefix, byte) = self.table[link];
            self.decoded.push(byte);
            link = usize::from(prefix);
        }
        let head = link as u8;
        self.decoded.push(head);
        self.decoded[start..].reverse();
        if let Some((previous, _)) = self.previous.filter(|_| has_room) {
            self.table.push((previous, head));
        }
        self.previous = Some((code as u16, head));
        Ok(())
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.widest == 0 {
            self.read_header()?;
        }
        if self.sent == self.decoded.len() {
            self.decoded.clear();
            self.sent = 0;
            while self.decoded.len() < out.len().min(64 << 10) && self.decode_group()? {}
        }
        let count = (&self.decoded[self.sent..]).read(out)?;
        self.sent += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::Command;

    fn decode(packed: &[u8]) -> io::Result<Vec<u8>> {
        let mut plain = Vec::new();
        Decoder::new(packed).read_to_end(&mut plain).map(|_| plain)
    }

    #[test]
    fn a_code_may_be_used_as_it_is_defined() {
        assert_eq!(decode(b"\x1f\x9d\x90\x61\x02\x02").unwrap(), b"aaa");
    }

    #[test]
    fn random_bytes_end_in_an_error_or_an_answer() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut errors = 0;
        for _ in 0..3000 {
            let mut packed = vec![0x1f, 0x9d, random.u8(9..=16) | random.u8(..) & 0x80];
            packed.extend((0..random.usize(..200)).map(|_| random.u8(..) & random.u8(..)));
            errors += usize::from(decode(&packed).is_err());
        }
        assert!((1..3000).contains(&errors));
    }

    #[test]
    #[ignore = "needs compress; tests/run installs it"]
    fn agrees_with_compress_at_every_width_and_across_table_resets() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut plain = Vec::new();
        for stretch in 0..12 {
            let letters = if stretch % 2 == 0 { b'a'..=b'd' } else { 0..=255 };
            plain.extend((0..150_000).map(|_| random.u8(letters.clone())));
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &plain).unwrap();
        for width in 10..=16 {
            let mut compress = Command::new("compress");
            let packed = compress.args(["-cf", &format!("-b{width}")]).arg(file.path()).output();
            assert!(decode(&packed.unwrap().stdout).unwrap() == plain, "{width} bits");
        }
    }
}
