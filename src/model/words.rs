//! What a word is: a run of letters and digits, in lower case and without accents.
//!
//! Scripts written without spaces give one word a character, and are searched as phrases.

use std::ops::Range;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Longer runs are cut here, in text and queries alike.
const LONGEST_WORD: usize = 64;

const CAPITAL: u8 = 2;
/// A byte that is not ASCII.
const OTHER: u8 = 4;
/// Zero parts words, and one is a small letter or a digit.
const CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([OTHER; 256], 0u8);
    while byte.is_ascii() {
        classes[byte as usize] =
            if byte.is_ascii_uppercase() { CAPITAL } else { byte.is_ascii_alphanumeric() as u8 };
        byte += 1;
    }
    classes
};

/// Calls `visit` with each folded word and the bytes of `text` that it came from.
pub(crate) fn for_each(text: &str, mut visit: impl FnMut(&str, Range<usize>)) {
    let bytes = text.as_bytes();
    let mut word = String::new();
    let mut at = 0;
    while at < bytes.len() {
        if CLASSES[usize::from(bytes[at])] == 0 {
            at += 1;
            continue;
        }
        let (start, mut classes) = (at, 0);
        while let Some(class @ 1..OTHER) = bytes.get(at).map(|byte| CLASSES[usize::from(*byte)]) {
            classes |= class;
            at += 1;
        }
        let has_capitals = classes & CAPITAL != 0;
        let ascii = &text[start..at.min(start + LONGEST_WORD)];
        let is_whole = bytes.get(at).is_none_or(u8::is_ascii);
        if is_whole && !has_capitals {
            visit(ascii, start..at);
            continue;
        }
        word.clear();
        word.push_str(ascii);
        word.make_ascii_lowercase();
        if !is_whole {
            at += fold_rest(&text[at..], &mut word);
        }
        if !word.is_empty() {
            visit(&word, start..at);
        }
    }
}

/// Continues `word` from the start of `text` and returns the bytes used.
fn fold_rest(text: &str, word: &mut String) -> usize {
    let mut unspaced = false;
    for (at, c) in text.char_indices() {
        let is_mark = is_combining_mark(c) || matches!(c, '\u{ff9e}' | '\u{ff9f}');
        if !c.is_alphanumeric() && !is_mark {
            return if word.is_empty() { at + c.len_utf8() } else { at };
        }
        if !is_mark && !word.is_empty() && (unspaced || is_unspaced(c)) {
            return at;
        }
        unspaced |= is_unspaced(c);
        if word.len() < LONGEST_WORD {
            push_folded(c, word);
        }
    }
    text.len()
}

fn push_folded(c: char, word: &mut String) {
    decompose_compatible(c, |part| {
        for lower in part.to_lowercase() {
            match lower {
                // Accents, and the vowel points of Hebrew and Arabic, are optional in writing.
                '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5c7}' | '\u{64b}'..='\u{65f}' => {}
                'ß' => word.push_str("ss"),
                'æ' => word.push_str("ae"),
                'œ' => word.push_str("oe"),
                'þ' => word.push_str("th"),
                'ø' => word.push('o'),
                'ł' => word.push('l'),
                'đ' | 'ð' => word.push('d'),
                'ı' => word.push('i'),
                'ħ' => word.push('h'),
                'ς' => word.push('σ'),
                _ if lower.is_alphanumeric() || is_combining_mark(lower) => word.push(lower),
                _ => {}
            }
        }
    });
}

/// Han, kana, Hangul (whose particles join the word), Thai, Lao, Myanmar and Khmer.
fn is_unspaced(c: char) -> bool {
    matches!(c,
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}'
        | '\u{2e80}'..='\u{2fdf}' | '\u{3005}'..='\u{30ff}' | '\u{31f0}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7af}' | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9f}'
        | '\u{20000}'..='\u{3ffff}')
}

/// The folded words of `text`.
pub(crate) fn split(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for_each(text, |word, _| words.push(word.to_owned()));
    words
}

/// The folded words run together: equal for texts that differ only in case, accents and
/// punctuation.
pub(crate) fn squash(text: &str) -> String {
    let mut squashed = String::with_capacity(text.len());
    for_each(text, |word, _| squashed.push_str(word));
    squashed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_folded() {
        let text = "Müller—Mu\u{308}ller's ﬁle, Straße/Łódź Søren x86";
        assert_eq!(
            split(text),
            ["muller", "muller", "s", "file", "strasse", "lodz", "soren", "x86"]
        );
    }

    #[test]
    fn unspaced_scripts_give_a_word_a_character() {
        assert_eq!(split("UNIX分散2。Привет"), ["unix", "分", "散", "2", "привет"]);
        assert_eq!(split("ｶﾞ"), split("ガ"));
    }

    #[test]
    fn ranges_point_into_the_original() {
        let mut found = Vec::new();
        let text = "«Éa» b";
        for_each(text, |_, range| found.push(&text[range]));
        assert_eq!(found, ["Éa", "b"]);
    }
}
