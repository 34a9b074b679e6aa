//! Finds the `\special` commands of a DVI file, which can make a driver read other files.

use std::ops::Range;

/// The text of each special, up to the postamble. `None` if the file is cut short or is not DVI.
pub(crate) fn specials(dvi: &[u8]) -> Option<Vec<Range<usize>>> {
    let number = |at: usize, bytes: usize| {
        let field = dvi.get(at..at.checked_add(bytes)?)?;
        Some(field.iter().fold(0, |sum: usize, byte| sum << 8 | usize::from(*byte)))
    };
    let mut found = Vec::new();
    let mut at = 0;
    loop {
        let opcode = usize::from(*dvi.get(at)?);
        at += 1;
        let operands = match opcode {
            0..=127 | 138 | 140..=142 | 147 | 152 | 161 | 166 | 171..=234 => 0,
            128..=131 => opcode - 127,
            132 | 137 => 8,
            133..=136 => opcode - 132,
            139 => 44,
            143..=146 => opcode - 142,
            148..=151 => opcode - 147,
            153..=156 => opcode - 152,
            157..=160 => opcode - 156,
            162..=165 => opcode - 161,
            167..=170 => opcode - 166,
            235..=238 => opcode - 234,
            239..=242 => {
                let start = at + opcode - 238;
                let text = start..start.checked_add(number(at, opcode - 238)?)?;
                found.push(text.clone());
                text.end - at
            }
            243..=246 => {
                let fixed = opcode - 242 + 12;
                fixed + 2 + number(at + fixed, 1)? + number(at + fixed + 1, 1)?
            }
            247 => 14 + number(at + 13, 1)?,
            248 => return Some(found),
            _ => return None,
        };
        at = at.checked_add(operands)?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Vec<u8> {
        let font = [&[243, 0][..], &[239; 12], &[0, 2], b"cm"].concat();
        [&[247][..], &[0; 14], &[139], &[239; 44], &font, b"\xef\x03abc\x8c\xf8"].concat()
    }

    #[test]
    fn specials_are_told_from_operands() {
        let dvi = sample();
        let found = specials(&dvi).unwrap();
        assert_eq!(found.into_iter().map(|text| &dvi[text]).collect::<Vec<_>>(), [b"abc"]);
        assert_eq!(specials(&dvi[..dvi.len() - 1]), None);
    }

    #[test]
    fn mutated_files_give_ranges_that_lie_within_them() {
        for dvi in crate::content::mutations(&sample()) {
            assert!(specials(&dvi).unwrap_or_default().iter().all(|text| text.end <= dvi.len()));
        }
    }
}
