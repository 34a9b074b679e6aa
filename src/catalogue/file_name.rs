//! File names as catalogues write them, which is seldom quite as the disk has them.

const COMPRESSIONS: [&str; 4] = ["z", "gz", "bz2", "xz"];
const DOCUMENTS: [&str; 22] = [
    "ps", "eps", "psz", "pdf", "dvi", "txt", "text", "ascii", "asc", "html", "htm", "tex", "doc",
    "docx", "rtf", "odt", "wp", "tif", "tiff", "djvu", "ppt", "epub",
];

fn strip_suffix<'a>(name: &'a str, suffixes: &[&str]) -> Option<&'a str> {
    let (stem, suffix) = name.rsplit_once('.')?;
    (!stem.is_empty() && suffixes.iter().any(|known| known.eq_ignore_ascii_case(suffix)))
        .then_some(stem)
}

fn uncompressed(name: &str) -> &str {
    strip_suffix(name, &COMPRESSIONS).unwrap_or(name)
}

/// Whether the suffix is that of something to read.
pub(super) fn is_document(name: &str) -> bool {
    strip_suffix(uncompressed(name), &DOCUMENTS).is_some()
}
