//! A site with the docids and search words that the protocol documents use in their examples.
//! The records are made up.

use super::{Site, gzip, postscript, record};

const LAYOUT: &str = r#"
[site]
id = "test.example.edu"

[[publisher]]
id = "CORNELLCS"
name = "Cornell University"
aliases = ["ncstrl.cornell", "cul.cs"]

[[publisher]]
id = "ISBN_NA"

[[publisher]]
id = "foobar"

[[series]]
publisher = "ISBN_NA"
root = "books"
layout = "by-stem"
derive = []

[[series]]
publisher = "foobar"
root = "foobar"
layout = "by-stem"
derive = []

[[series]]
publisher = "CORNELLCS"
root = "archive"
id = "TR{yy}-{n}"
match = { yy = '\d\d', n = '\d+' }
dir = "19{yy}/{yy}-{n}"
files = [
  { format = "bib", path = "BIB" },
  { format = "postscript", path = "{yy}-{n}.ps" },
  { format = "text", path = "{yy}-{n}.txt" },
  { format = "ocr", path = "{yy}-{n}.ocr" },
  { format = "structure", path = "STRUCTURE" },
  { format = "scanned", type = "image/tiff;dpi=300", path = "TIFF/{page}.tif" },
  { format = "inline", type = "image/gif;dpi=72", path = "GIF-72-4/{page:04}.gif" },
  { format = "thumbnail", type = "image/gif;dpi=10", path = "GIF-10/{page:04}.gif" },
]
derive = []
"#;

pub fn cornell() -> Site {
    let site = Site::new(LAYOUT);
    for (number, fields) in [
        (
            "91-1254",
            "TITLE:: Plans for Robots\nAUTHOR:: Donald, B.\nAUTHOR:: Brown, Russel\nDATE:: June 1991\nABSTRACT:: Mobile robotics and vision.",
        ),
        (
            "92-1321",
            "TITLE:: Comprehensive Proofs\nAUTHOR:: Gries, D.\nKEYWORD:: logic\nABSTRACT:: Computation in order.",
        ),
        (
            "93-1334",
            "TITLE:: Editors\nAUTHOR:: Teitelbaum, T.\nAUTHOR:: Field, J.\nDATE:: March 1993\nABSTRACT:: Computer vision.",
        ),
        ("94-259", "TITLE:: Smith Forms\nAUTHOR:: Teitelbaum, T.\nAUTHOR:: Fox, E."),
        (
            "94-1420",
            "TITLE:: A Robot Library\nAUTHOR:: Davis, J.\nAUTHOR:: Smith, A.\nDATE:: April 1994",
        ),
        (
            "94-1429",
            "TITLE:: Teams\nAUTHOR:: Donald, B.\nAUTHOR:: Rus, D.\nABSTRACT:: Robots that are mobile.",
        ),
    ] {
        let folder = format!("archive/19{}/{number}", &number[..2]);
        site.write(format!("{folder}/BIB"), record(&format!("CORNELLCS//TR{number}"), fields));
        site.write(format!("{folder}/{number}.ps.gz"), gzip(postscript(&[number])));
    }
    let folder = "archive/1991/91-1254";
    site.write(format!("{folder}/91-1254.txt"), "0123456789 text")
        .write(format!("{folder}/91-1254.ocr"), "ocr text");
    site.write(format!("{folder}/STRUCTURE"), "structure");
    for page in 1..=4 {
        site.write(format!("{folder}/TIFF/{page}.tif"), format!("II*\0scan {page}"));
        site.write(format!("{folder}/GIF-72-4/{page:04}.gif"), format!("GIF89a screen {page}"));
        site.write(format!("{folder}/GIF-10/{page:04}.gif"), format!("GIF89a thumbnail {page}"));
    }
    site.write("books/0-395-32943-4.txt", "a book").write("foobar/94-5-2.txt", "a note");
    site.index();
    site
}
