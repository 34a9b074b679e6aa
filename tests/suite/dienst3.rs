//! Dienst 3.5, with each example request of its description.

use crate::support::{Front, Kind, cornell, postscript};

through_every_front!(
    the_generic_messages_answer,
    the_repository_answers,
    bibliography_has_three_forms,
    searches_follow_the_rules
);

fn the_generic_messages_answer(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    assert!(front.text("/Server/Info/Version").starts_with("Dienst v"));
    let time = front.text("/Server/Info/Time");
    assert!(
        regex::Regex::new(r"^\w{3}, \d\d \w{3} \d\d \d\d:\d\d:\d\d\n$").unwrap().is_match(&time),
        "{time}"
    );
    front.get("/Server/Shred?timeout=259&weight=7.4").is(400);
}

fn the_repository_answers(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let listed = front.text("/Server/List-Contents");
    assert_eq!(listed.lines().count(), 8);
    assert!(listed.contains("CORNELLCS:TR94-259\nCORNELLCS:TR94-1420\n"), "{listed}");
    let get = |rest: &str| front.get(&format!("/Server/TR/CORNELLCS:TR91-1254/{rest}"));
    let body = postscript(&["91-1254"]);
    for (rest, expected) in [
        ("Body", body.as_str()),
        ("Body?format=postscript", &body),
        ("Body?format=text/plain", "0123456789 text"),
        ("Body?format=ocr", "ocr text"),
        ("Body?format=structure", "structure"),
        ("Body?format=bib", &site.text("archive/1991/91-1254/BIB")),
        ("Page/0004", "GIF89a screen 4"),
        ("Page/2?format=scanned", "II*\0scan 2"),
        ("Page/2?format=inline", "GIF89a screen 2"),
        ("Page/2?format=thumbnail", "GIF89a thumbnail 2"),
        ("NPages", "4\n"),
        ("NPages?format=scanned", "4\n"),
    ] {
        assert_eq!(get(rest).is(200).text(), expected, "{rest}");
    }
    let formats = format!(
        "application/postscript {}\ntext/plain 15\ntext/plain 8\nimage/tiff;dpi=300\nimage/gif;dpi=72\n",
        body.len()
    );
    assert!(get("Formats").text().starts_with(&formats));
    for (rest, status) in [
        ("Page/0", 400),
        ("Page/x", 400),
        ("Page/5", 404),
        ("Body?format=dvi", 404),
        ("NPages?format=ocr", 404),
    ] {
        get(rest).is(status);
    }
    let described = front.get("/api/documents/CORNELLCS:TR91-1254").is(200).json();
    assert_eq!(described["authors"], serde_json::json!(["Donald, B.", "Brown, Russel"]));
    assert_eq!(
        (described["title"].as_str(), described["pages"].as_u64()),
        (Some("Plans for Robots"), Some(4))
    );
    assert_eq!(
        (&described["formats"][0]["format"], &described["formats"][0]["bytes"]),
        (&"postscript".into(), &body.len().into())
    );
    assert_eq!(front.follow(described["formats"][0]["url"].as_str().unwrap()).text(), body);
}

fn bibliography_has_three_forms(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let all = front.text("/Server/Bibliography");
    let records: Vec<_> = all.split("\n\n").collect();
    assert_eq!(records.len(), 8);
    assert!(
        records
            .iter()
            .all(|record| record.starts_with("BIB-VERSION:: CS-TR-v2.")
                && record.contains("\nEND:: "))
    );
    let one = front.text("/Server/Bibliography?docid=CORNELLCS:TR92-1321");
    assert_eq!(one.trim_end(), records[1]);
    assert!(
        one.contains("\nID:: CORNELLCS//TR92-1321\n")
            && one.contains("\nTITLE:: Comprehensive Proofs\n"),
        "{one}"
    );
    assert_eq!(front.text("/Server/Bibliography?file-after=Thu,+22+Jun+95+09:16:43"), all);
    assert_eq!(front.text("/Server/Bibliography?file-after=2094-01-01T00:00:00Z"), "");
    front.get("/Server/Bibliography?file-after=soon").is(400);
    front.get("/Server/Bibliography?docid=CORNELLCS:TR1").is(404);
}

/// The docids of a search's answer, which must be well formed.
pub fn docids(front: &Front, target: &str) -> Vec<String> {
    let text = front.text(target);
    let lines: Vec<_> = text.lines().collect();
    let (records, rest) = lines[2..].as_chunks::<5>();
    assert_eq!(
        (lines[0], lines[1], rest.len()),
        ("Version: 1.0", &*format!("Count: {}", records.len()), 0)
    );
    records
        .iter()
        .inspect(|record| assert_eq!(record[0], ""))
        .map(|record| record[1].to_owned())
        .collect()
}

fn searches_follow_the_rules(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let found = |target: &str| {
        docids(&front, &format!("/Server/{target}")).join(" ").replace("CORNELLCS:TR", "")
    };
    for (query, expected) in [
        ("author=davis+or+fox", "94-259 94-1420"),
        ("author=donald&title=robot", "91-1254"),
        ("author=donald&title=robot&boolean=or", "91-1254 94-1420 94-1429"),
        ("any=smith", "94-259 94-1420"),
        ("any=comp", "92-1321 93-1334"),
        ("abstract=robotics+or+vision", "91-1254 93-1334"),
        ("abstract=robotics+and+vision", "91-1254"),
        ("abstract=computer+vision", "93-1334"),
        ("author=Gries+or+(Teitelbaum+and+Field)", "92-1321 93-1334"),
        ("author=Gries+OR+Teitelbaum+AND+Field", "92-1321 93-1334"),
        ("title=robot&abstract=robotics&boolean=or", "91-1254 94-1420"),
        ("title=robot&abstract=robotics&boolean=and", "91-1254"),
        ("number=259", "94-259"),
        (
            "title=robot&author=donald&boolean=or&number=tr94&publisher=cul.cs&abstract=",
            "94-1420 94-1429",
        ),
        ("title=e&publisher=any", "93-1334"),
        ("title=robots", "91-1254"),
        ("publisher=foobar", "foobar:94-5-2"),
        ("title=robot&publisher=nobody", ""),
    ] {
        assert_eq!(found(&format!("IndexBoolean/?{query}")), expected, "{query}");
    }
    assert_eq!(found("Index/?abstract=computation+or"), "92-1321");
    assert_eq!(found("Index/?author=davis+or+fox"), "");
    let record = "\n\nCORNELLCS:TR94-259\nSmith Forms\nTeitelbaum, T.; Fox, E.\n\n";
    assert!(front.text("/Server/IndexBoolean?number=259").ends_with(record));
    for query in [
        "IndexBoolean/?author=(fox",
        "IndexBoolean/?title=a&boolean=xor",
        "IndexBoolean/?colour=red",
        "Index/?title=a&boolean=or",
    ] {
        front.get(&format!("/Server/{query}")).is(400);
    }
}
