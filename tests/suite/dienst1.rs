//! Dienst 1.0, with each example request of its draft.

use crate::support::{Kind, cornell, postscript};

through_every_front!(
    the_misc_service_answers,
    contents_and_search_give_records,
    formats_lead_to_what_they_promise,
    bodies_and_pages_are_negotiated,
    every_form_of_docid_is_understood,
    errors_have_their_status_and_one_line,
    a_service_can_be_switched_off,
);

const REPORT: &str = "/dienst/1.0/rep/CORNELLCS:TR91-1254";

fn the_misc_service_answers(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    assert_eq!(front.text("/dienst/1.0/misc/services"), "misc\nindex\nrep\nui\n");
    assert_eq!(front.text("/dienst/1.0/misc/version"), "1.0\n");
    let time = front.text("/dienst/1.0/misc/time");
    let form = regex::Regex::new(r"^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d [+-]\d{4}\n$").unwrap();
    assert!(form.is_match(&time), "{time}");
}

fn contents_and_search_give_records(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let contents = front.get("/dienst/1.0/ind/contents").is(200);
    assert!(contents.header("content-type").starts_with("text/x-dienst-response"));
    assert_eq!(contents.text(), front.text("/dienst/1.0/index/contents"));
    let text = contents.text();
    let records: Vec<_> = text.split("\n\n").collect();
    assert_eq!(records.len(), 8);
    let expected = format!(
        "X-publisher:CORNELLCS\nX-DocID:TR93-1334\ntitle:Editors\nauthor:Teitelbaum, T.\nauthor:Field, J.\nX-date:March 1993\n\
         URL:{}/dienst/1.0/rep/CORNELLCS:TR93-1334/body?type=application/postscript\n\
         Content-Type:application/postscript\nContent-Length:{}",
        front.base(),
        postscript(&["93-1334"]).len()
    );
    assert_eq!(records[2], expected);

    let found = |query: &str| {
        let text = front.text(&format!("/dienst/1.0/ind/search/rfc-1357?{query}"));
        text.lines().filter_map(|line| line.strip_prefix("X-DocID:")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(found("author=rus&abstract=mobile+robot"), "TR91-1254 TR94-1429");
    assert_eq!(found("KEYWORD=log"), "TR92-1321");
    assert_eq!(found("Date=1994&author=davis"), "TR94-1420");
    assert_eq!(found("title=nothing"), "");
}

fn formats_lead_to_what_they_promise(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let formats = front.text(&format!("{REPORT}/formats"));
    let mut bodies = Vec::new();
    for entry in formats.split("URL:").skip(1) {
        let lines: Vec<_> = entry.lines().collect();
        let reply = front.follow(lines[0]).is(200);
        assert_eq!(
            lines[1].replace("Content-Type:", ""),
            reply.header("content-type").replace(' ', "")
        );
        assert!(
            lines[2] == "X-pages:4" || lines[2] == format!("Content-Length:{}", reply.body.len()),
            "{entry}"
        );
        bodies.push(reply.text());
    }
    let expected = [
        "0123456789 text",
        "ocr text",
        "II*\0scan 1",
        "GIF89a screen 1",
        "GIF89a thumbnail 1",
        "structure",
    ];
    assert_eq!(bodies[1..], expected);
}

fn bodies_and_pages_are_negotiated(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let get = |target: &str, accept: &str| {
        front.send("GET", &format!("{REPORT}/{target}"), &[("Accept", accept)])
    };
    assert_eq!(front.text(&format!("{REPORT}/body")), postscript(&["91-1254"]));
    get("body", "*/*").has("%!PS");
    assert!(
        get("body", "application/postscript;q=0.4, text/*")
            .has("0123")
            .header("vary")
            .contains("Accept")
    );
    get("body?type=application/postscript", "text/plain").has("%!PS");
    get("body?text/plain", "application/postscript").has("0123");
    get("body", "application/pdf").is(404);
    get("page?page=1&type=image/tiff", "*/*").has("scan 1");
    get("page?page=2&type=image/gif;dpi=72", "image/tiff").has("screen 2");
    get("page?page=3", "image/gif;dpi=10").has("thumbnail 3");
    get("page?page=4", "*/*").has("screen 4");
}

fn every_form_of_docid_is_understood(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let body = |docid: &str| front.text(&format!("/dienst/1.0/rep/{docid}/body"));
    for docid in [
        "IANA_NA:CORNELLCS:TR94-1420",
        "CORNELLCS//TR94-1420",
        "ncstrl.cornell/TR94-1420",
        "cul.cs%2fTR94-1420",
        "cornellcs:tr94-1420",
    ] {
        assert_eq!(body(docid), postscript(&["94-1420"]), "{docid}");
    }
    assert_eq!(body("ISBN_NA:0-395-32943-4"), "a book");
    assert_eq!(body("IANA_NA:foobar:94-5-2"), "a note");
}

fn errors_have_their_status_and_one_line(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    for (target, status) in [
        ("/dienst/2.0/misc/time", 400),
        ("/dienst/1.0/misc/Time", 400),
        ("/dienst/1.0/index/search/marc?title=a", 400),
        ("/dienst/1.0/index/search/rfc-1357?colour=red", 400),
        ("/dienst/1.0/index/search/rfc-1357", 400),
        ("/dienst/1.0/rep/TR91-1254/body", 400),
        (&format!("{REPORT}/chapter"), 400),
        (&format!("{REPORT}/page"), 400),
        (&format!("{REPORT}/page?page=0"), 400),
        (&format!("{REPORT}/page?page=x%0Ay"), 400),
        (&format!("{REPORT}/print?destination=download&pages=some&from=3&to=2"), 400),
        (&format!("{REPORT}/page?page=5"), 404),
        (&format!("{REPORT}/page?page=1&type=image/png"), 404),
        (&format!("{REPORT}/print?destination=printer&printer=pr1&pages=all"), 404),
        ("/dienst/1.0/rep/CORNELLCS:TR91-1/formats", 404),
        ("/dienst/1.0/rep/NOBODY:1/body", 404),
    ] {
        assert_eq!(front.get(target).is(status).text().lines().count(), 1, "{target}");
    }
}

fn a_service_can_be_switched_off(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    site.edit_layout("[site]", "[site]\nservices = ['misc', 'ui']");
    assert_eq!(front.text("/dienst/1.0/misc/services"), "misc\nui\n");
    for target in [
        "/dienst/1.0/ind/contents",
        &format!("{REPORT}/body"),
        "/Server/Bibliography",
        "/Server/TR/CORNELLCS:TR91-1254/Page/1",
        "/Document/CORNELLCS:TR91-1254.pdf",
        "/api/documents/CORNELLCS:TR91-1254",
        "/api/search?q=robot",
    ] {
        front.get(target).is(501);
    }
}
