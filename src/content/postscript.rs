//! What a PostScript file's structure comments claim about its pages. They often lie, so nothing
//! here is trusted until the pages have been rendered.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr2, memmem};

use crate::model::Paper;

/// Ends a job in Hewlett-Packard's printer language.
const UNIVERSAL_EXIT: &[u8] = b"\x1b%-12345X";

/// The program in `file`, without the mail header, printer commands or preview around it.
pub(crate) fn program(file: &[u8]) -> &[u8] {
    let file = dos_section(file).unwrap_or(file);
    let head = &file[..file.len().min(super::Kind::HEAD)];
    let opens_line =
        |at: &usize| head[..*at].last().is_none_or(|byte| !matches!(byte, b' '..=b'~'));
    let start = memmem::find_iter(head, b"%!").find(opens_line);
    let start = start.or_else(|| memmem::find(head, b"%!PS")).unwrap_or(0);
    // A program with no `%!` of its own may hold a font or a figure that has one.
    let is_code = memmem::find(&head[..start], b" def").is_some() && head.contains(&b'{');
    let program =
        if is_code && matches!(head.first(), Some(b'%' | b'/')) { file } else { &file[start..] };
    let tail = program.len().saturating_sub(512);
    let end = memmem::find(&program[tail..], UNIVERSAL_EXIT).map_or(program.len(), |at| tail + at);
    let is_padding = |byte: &&u8| matches!(byte, 0 | 4 | 0x1a | b'\r' | b'\n');
    &program[..end - program[..end].iter().rev().take_while(is_padding).count()]
}

fn dos_section(file: &[u8]) -> Option<&[u8]> {
    let fields = file.strip_prefix(b"\xc5\xd0\xd3\xc6")?.as_chunks().0;
    let [start, length] = fields.first_chunk()?.map(|field| u32::from_le_bytes(field) as usize);
    file.get(start..start.checked_add(length)?)
}

/// One line that starts with `%%`.
struct Comment<'a> {
    /// With its line end.
    line: Range<usize>,
    keyword: &'a [u8],
    value: &'a [u8],
}

fn comments(program: &[u8]) -> impl Iterator<Item = Comment<'_>> {
    let opens_line = |at: &usize| matches!(program[..*at].last(), None | Some(b'\n' | b'\r'));
    memmem::find_iter(program, b"%%").filter(opens_line).map(|start| {
        let text = &program[start + 2..line_end(program, start)];
        let length = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (keyword, value) = text.split_at(length);
        let value = value.strip_prefix(b":").unwrap_or(value).trim_ascii();
        Comment { line: start..start + 2 + text.len(), keyword, value }
    })
}

/// Where the next line starts.
fn line_end(program: &[u8], from: usize) -> usize {
    match memchr2(b'\n', b'\r', &program[from..]).map(|at| from + at) {
        Some(at) if program[at..].starts_with(b"\r\n") => at + 2,
        Some(at) => at + 1,
        None => program.len(),
    }
}

fn words(value: &[u8]) -> impl Iterator<Item = &str> {
    str::from_utf8(value).unwrap_or_default().split_ascii_whitespace()
}

/// The parts of a program, as ranges of its bytes.
#[derive(Debug, Default)]
pub(crate) struct Structure {
    pub prolog: Range<usize>,
    /// In stored order, each without its `%%Page:` line.
    pub pages: Vec<Range<usize>>,
    pub trailer: Range<usize>,
    pub paper: Option<Paper>,
    pub title: Option<String>,
    /// Each page's label, where that is a number.
    labels: Vec<Option<u32>>,
    claims_to_descend: bool,
}

impl Structure {
    pub fn of(program: &[u8]) -> Structure {
        let mut structure = Structure::default();
        let mut page_lines: Vec<Range<usize>> = Vec::new();
        let mut trailer = None;
        let mut depth = 0u32;
        for comment in comments(program) {
            match comment.keyword {
                b"BeginDocument" => depth = depth.saturating_add(1),
                b"EndDocument" => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                b"Page" => {
                    let label = words(comment.value).next().unwrap_or_default();
                    structure.labels.push(label.trim_matches(['"', '(', ')']).parse().ok());
                    page_lines.push(comment.line);
                    trailer = None;
                }
                b"Trailer" => trailer = Some(comment.line.start),
                b"PageOrder" => structure.claims_to_descend |= comment.value == b"Descend",
                b"Pages" => {
                    structure.claims_to_descend |= words(comment.value).nth(1) == Some("-1")
                }
                _ if page_lines.is_empty() => structure.note_header(&comment),
                _ => {}
            }
        }
        let trailer = trailer.unwrap_or(program.len());
        let first_line = if program.starts_with(b"%!") { line_end(program, 0) } else { 0 };
        let starts = || page_lines.iter().map(|line| line.start).chain([trailer]);
        structure.prolog = first_line..starts().next().unwrap_or(trailer);
        structure.pages =
            page_lines.iter().zip(starts().skip(1)).map(|(line, end)| line.end..end).collect();
        structure.trailer = trailer..program.len();
        structure
    }

    fn note_header(&mut self, comment: &Comment) {
        let is_named = |paper: &Paper| {
            words(comment.value).next().is_some_and(|name| name.eq_ignore_ascii_case(paper.name()))
        };
        let has_size = |paper: &Paper| {
            let numbers: Vec<f32> = words(comment.value).filter_map(|n| n.parse().ok()).collect();
            let (width, height) = paper.size();
            numbers.windows(2).any(|n| (n[0] - width).abs() < 3.0 && (n[1] - height).abs() < 3.0)
        };
        match comment.keyword {
            b"Title" if self.title.is_none() => {
                let title = String::from_utf8_lossy(comment.value);
                let bare = title.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
                self.title = Some(bare.unwrap_or(&title).to_owned());
            }
            b"DocumentMedia" | b"DocumentPaperSizes" | b"BoundingBox" => {
                let named = Paper::ALL.into_iter().find(|paper| is_named(paper) || has_size(paper));
                self.paper = self.paper.or(named);
            }
            _ => {}
        }
    }

    /// Whether the last page is stored first, if the comments on these `rendered` pages tell.
    pub fn is_backwards(&self, rendered: usize) -> Option<bool> {
        let steps = |by: i64| {
            let step = |pair: &[Option<u32>]| Some(i64::from(pair[1]?) - i64::from(pair[0]?));
            self.labels.windows(2).filter(|pair| step(pair) == Some(by)).count()
        };
        let (down, up) = (steps(-1), steps(1));
        if down > 2 * up && 2 * down + 1 >= rendered {
            Some(true)
        } else {
            self.claims_to_descend.then_some(true).or((2 * up >= rendered).then_some(false))
        }
    }
}

/// `part` with every comment that counts or parts pages made harmless, an embedded figure's too,
/// so that a spooler sees only those we write. No byte moves: binary sections are counted.
pub(crate) fn without_page_comments(part: &[u8]) -> Cow<'_, [u8]> {
    let mut clean = Cow::Borrowed(part);
    for comment in comments(part) {
        if matches!(comment.keyword, b"Page" | b"Pages" | b"PageOrder" | b"Trailer" | b"EOF") {
            clean.to_mut()[comment.line.start + 1] = b'_';
        }
    }
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &[u8] = b"%!PS-Adobe-2.0\r%%Title: (A B)\r%%DocumentMedia: plain 595 842 0\r\
        setup\r%%Page: 1 1\r\none\r%%BeginDocument: f\r%%Page: 1 1\r%%Trailer\r%%EndDocument\r\
        %%Page: 2 2\rtwo\r%%Trailer\rend";

    #[test]
    fn pages_are_found_whatever_the_line_ends_and_figures_keep_theirs() {
        let structure = Structure::of(SAMPLE);
        assert_eq!(structure.pages.len(), 2);
        assert!(SAMPLE[structure.pages[0].clone()].starts_with(b"one"));
        assert_eq!(&SAMPLE[structure.pages[1].clone()], b"two\r");
        assert_eq!(&SAMPLE[structure.trailer], b"%%Trailer\rend");
        assert_eq!((structure.paper, structure.title.as_deref()), (Some(Paper::A4), Some("A B")));
    }

    #[test]
    fn only_labels_that_count_down_or_a_claim_mean_backwards() {
        let verdict = |header: &str, labels: &[&str]| {
            let pages: String = labels.iter().map(|label| format!("%%Page: {label} 1\n")).collect();
            Structure::of(format!("%!\n{header}\n{pages}").as_bytes()).is_backwards(labels.len())
        };
        assert_eq!(verdict("", &["\"3\"", "\"2\"", "\"1\""]), Some(true));
        assert_eq!(verdict("%%Pages: 3 -1", &["?", "?", "?"]), Some(true));
        assert_eq!(verdict("", &["-1", "-2", "-3", "-4", "1"]), None);
        assert_eq!(verdict("", &["1", "2", "1", "2"]), Some(false));
        assert_eq!(verdict("", &["1"]), None);
    }

    #[test]
    fn wrappers_are_taken_off() {
        let printer = b"\x1b%-12345X@PJL\n\x04%!PS\nshowpage\n\x04\x1b%-12345X@PJL EOJ\n";
        assert_eq!(program(printer), b"%!PS\nshowpage");
        assert_eq!(program(b"Subject: 100%!\n\n%!\nshowpage\n"), b"%!\nshowpage");
        assert_eq!(program(b"\xc5\xd0\xd3\xc6\x0c\0\0\0\x03\0\0\0%!aTIFF"), b"%!a");
        assert_eq!(program(b"/a {} def\n%!font\na"), b"/a {} def\n%!font\na");
    }

    #[test]
    fn mutated_programs_give_ranges_that_lie_within_them() {
        for file in crate::content::mutations(SAMPLE) {
            let program = program(&file);
            let Structure { prolog, pages, trailer, .. } = Structure::of(program);
            for part in pages.into_iter().chain([prolog, trailer]) {
                assert_eq!(without_page_comments(&program[part.clone()]).len(), part.len());
            }
        }
    }
}
