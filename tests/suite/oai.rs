//! OAI-PMH, as the protocol, its schemas and real harvesters would have it.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{
    Front, Kind, Site, cornell, corpus, elements, escape, output, project, record, test_collection,
};

through_every_front!(every_verb_is_answered_by_get_and_by_post);

const ROBOTS: &str = "identifier=oai:test.example.edu:CORNELLCS:TR91-1254";

/// Each query, and the code of its error.
const REFUSED: [(&str, &str); 26] = [
    ("", "badVerb"),
    ("junk", "badVerb"),
    ("verb=junk", "badVerb"),
    ("verb=Identify&verb=Identify", "badVerb"),
    ("verb=Identify&%01%FF%3C=1", "badArgument"),
    ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
    ("verb=GetRecord&identifier=oai:a.b:c", "badArgument"),
    ("verb=GetRecord&identifier=invalid%22id&metadataPrefix=oai_dc", "idDoesNotExist"),
    ("verb=GetRecord&identifier=oai:%25zz%23%23%5B%00&metadataPrefix=oai_dc", "idDoesNotExist"),
    ("verb=ListMetadataFormats&identifier=oai:test.example.edu:CORNELLCS:TR0", "idDoesNotExist"),
    ("verb=ListRecords", "badArgument"),
    ("verb=ListRecords&metadataPrefix=marc", "cannotDisseminateFormat"),
    ("verb=ListRecords&metadataPrefix=a+b", "badArgument"),
    ("verb=ListRecords&metadataPrefix=marc&from=junk", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc", "badArgument"),
    ("verb=ListIdentifiers&metadataPrefix=oai_dc&from=junk", "badArgument"),
    ("verb=ListIdentifiers&until=junk", "badArgument"),
    (
        "verb=ListRecords&metadataPrefix=oai_dc&from=2002-02-05&until=2002-02-06T05:35:00Z",
        "badArgument",
    ),
    ("verb=ListRecords&metadataPrefix=oai_dc&from=2002-02-05&until=2002-02-04", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&until=1969-01-01", "noRecordsMatch"),
    ("verb=ListRecords&metadataPrefix=oai_dc&set=CORNELL", "noRecordsMatch"),
    ("verb=ListRecords&metadataPrefix=oai_dc&set=a::b", "badArgument"),
    ("verb=ListRecords&metadataPrefix=oai_dc&set=", "badArgument"),
    ("verb=ListRecords&resumptionToken=junk", "badResumptionToken"),
    ("verb=ListIdentifiers&resumptionToken=junk&until=2000-02-05", "badArgument"),
    ("verb=ListSets&resumptionToken=%01", "badResumptionToken"),
];

fn ask(front: &Front, query: &str) -> String {
    front.text(&format!("/oai?{query}"))
}

fn locals(reply: &str) -> Vec<String> {
    let identifiers = elements(reply, "identifier");
    identifiers.iter().map(|identifier| identifier.rsplit(':').next().unwrap().to_owned()).collect()
}

/// The replies of a whole list. `between` runs after each.
fn harvest(front: &Front, verb: &str, arguments: &str, mut between: impl FnMut()) -> Vec<String> {
    let mut replies = vec![ask(front, &format!("verb={verb}&{arguments}"))];
    while let Some(token) =
        elements(replies.last().unwrap(), "resumptionToken").pop().filter(|token| !token.is_empty())
    {
        between();
        assert!(token.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)), "{token}");
        replies.push(ask(front, &format!("verb={verb}&resumptionToken={token}")));
    }
    replies
}

fn numbered(numbers: impl Iterator<Item = usize>) -> String {
    numbers
        .map(|number| record(&format!("T//{number}"), &format!("TITLE:: Report {number}")))
        .collect()
}

fn next_second() {
    std::thread::sleep(std::time::Duration::from_millis(1100));
}

fn every_verb_is_answered_by_get_and_by_post(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let (base, page) = (front.base(), "/Document/CORNELLCS:TR91-1254");
    for (query, part) in [
        ("verb=Identify".to_owned(), format!("<baseURL>{base}/oai</baseURL>")),
        (format!("verb=ListMetadataFormats&{ROBOTS}"), "<metadataPrefix>rfc1807<".into()),
        ("verb=ListSets".into(), "CORNELLCS</setSpec>\n<setName>Cornell University<".into()),
        (
            format!("verb=GetRecord&{ROBOTS}&metadataPrefix=oai_dc"),
            format!("identifier>{base}{page}<"),
        ),
        (
            format!("verb=GetRecord&{ROBOTS}&metadataPrefix=rfc1807"),
            "<id>CORNELLCS//TR91-1254<".into(),
        ),
        ("verb=ListIdentifiers&metadataPrefix=oai_dc".into(), "<setSpec>ISBN_NA:books<".into()),
        ("verb=ListRecords&metadataPrefix=oai_dc".into(), "<dc:creator>Brown, Russel<".into()),
    ] {
        for reply in [front.get(&format!("/oai?{query}")), front.post("/oai", &query)] {
            assert_eq!(reply.is(200).has(&part).header("content-type"), "text/xml; charset=utf-8");
        }
    }
}

#[test]
fn errors_have_their_codes_and_repeat_only_legal_arguments() {
    let site = cornell();
    for (query, code) in REFUSED {
        let reply = ask(&site.cgi(), query);
        assert!(reply.contains(&format!("<error code=\"{code}\">")), "{query}: {reply}");
        let is_bare = ["badVerb", "badArgument"].contains(&code);
        assert_eq!(reply.contains("<request>"), is_bare, "{query}: {reply}");
    }
}

#[test]
fn sets_and_inclusive_dates_select_and_deleted_records_persist() {
    let site = cornell();
    let front = site.cgi();
    let list =
        |more: &str| ask(&front, &format!("verb=ListIdentifiers&metadataPrefix=oai_dc&{more}"));
    assert_eq!(locals(&list("set=CORNELLCS")).len(), 6);
    assert_eq!(locals(&list("set=foobar:foobar")), ["94-5-2"]);
    let first = elements(&ask(&front, "verb=Identify"), "earliestDatestamp").remove(0);
    assert_eq!(locals(&list(&format!("from={first}&until={first}"))).len(), 8);
    assert_eq!(locals(&list(&format!("from={0}&until={0}", &first[..10]))).len(), 8);

    next_second();
    site.remove("archive/1992").rename("foobar/94-5-2.txt", "foobar/new.txt").index();
    site.add_to_layout("withdrawn = [{ id = 'TR94-259' }]");
    let stamps = elements(&list(""), "datestamp");
    let later = stamps.iter().filter(|stamp| **stamp > first).min().unwrap();
    for _ in 0..2 {
        let changed = ask(&front, &format!("verb=ListRecords&metadataPrefix=oai_dc&from={later}"));
        assert_eq!(locals(&changed), ["TR92-1321", "TR94-259", "94-5-2", "new"]);
        assert_eq!(
            (changed.matches("\"deleted\"").count(), elements(&changed, "metadata").len()),
            (3, 1)
        );
        site.remove("var/index").index();
    }
    let gone =
        "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:test.example.edu:CORNELLCS:TR92-1321";
    assert!(ask(&front, gone).contains("status=\"deleted\""));
}

#[test]
fn a_harvest_goes_on_across_a_reindex_and_neither_skips_nor_repeats() {
    let site = Site::of_records("T", numbered(100..1300));
    let front = site.index().cgi();
    let arguments = "metadataPrefix=rfc1807&set=T:archive&from=1995-01-01&until=9999-12-31";
    // Records come before the place that the harvest has reached, and after it.
    let replies = harvest(&front, "ListRecords", arguments, || {
        site.write("archive/all.bib", numbered(1..1301)).index();
    });
    let expected: Vec<_> = (100..1301).map(|number| number.to_string()).collect();
    assert_eq!(replies.iter().flat_map(|reply| locals(reply)).collect::<Vec<_>>(), expected);
    assert!(replies[0].contains("completeListSize=\"1200\" cursor=\"0\">rfc1807."));
    assert!(replies[2].contains("completeListSize=\"1201\" cursor=\"1000\"></resumptionToken>"));
}

#[test]
fn a_configured_address_wins_and_a_site_with_no_names_still_has_some() {
    let site = Site::by_stem("derive = []\nname = 'Théses & notes_1'");
    let front = site.write("archive/é 50%&.txt", "words").index().cgi();
    let listed =
        ask(&front, "verb=ListIdentifiers&metadataPrefix=oai_dc&set=T:Th~C3~A9ses_~26_notes~5F1");
    let identifier = "oai:unnamed.invalid:T:%C3%A9~2050~25&";
    assert_eq!(elements(&listed, "identifier"), [identifier.replace('&', "&amp;")]);
    let query = format!("verb=GetRecord&metadataPrefix=oai_dc&identifier={}", escape(identifier));
    assert!(ask(&front, &query).contains("<dc:format>text/plain<"));
    site.add_to_layout(
        "[site]\nurl = 'https://tr.example.edu:8443/lib'\nadmin_email = 'Us <us@example.edu>'",
    );
    let identity = ask(&front, "verb=Identify");
    let values =
        ["baseURL", "repositoryIdentifier", "adminEmail"].map(|name| elements(&identity, name));
    assert_eq!(
        values.concat(),
        ["https://tr.example.edu:8443/lib/oai", "tr.example.edu", "us@example.edu"]
    );
}

fn validate(site: &Site, replies: &[String]) {
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--nonet", "--noout", "--schema"]).arg(corpus().join("../spec/oai-xsd/all.xsd"));
    for (nth, reply) in replies.iter().enumerate() {
        let name = format!("replies/{nth}.xml");
        xmllint.arg(site.write(&name, reply).path(name));
    }
    output(&mut xmllint);
}

#[test]
#[ignore = "needs DIENST_CORPUS and xmllint"]
fn corpus_schemas_accept_every_kind_of_reply_whatever_the_bytes() {
    let tags = "ABSTRACT NOTES LANGUAGE GRANT CONTRACT FUNDING MONITORING SERIES PERIOD CR-CATEGORY \
        KEYWORD RETRIEVAL OTHER_ACCESS HANDLE COPYRIGHT PAGES DATE CONTACT CORP-AUTHOR AUTHOR \
        REVISION TYPE TITLE ORGANIZATION";
    let mut records = numbered(1..1100).into_bytes();
    let odd: [&[u8]; 3] = [
        b"\x01\x1a\x7f <a>&#0;]]>\"",
        "\u{fffe}\u{ffff}\u{fdd0}\u{1fffe}".as_bytes(),
        b"\xed\xa0\x80\xff\xc3",
    ];
    for (nth, odd) in odd.into_iter().enumerate() {
        let fields: String = tags.split_whitespace().map(|tag| format!("{tag}:: a|b\n")).collect();
        let whole = record(&format!("T//odd{nth}|"), &fields);
        records.extend(whole.split('|').map(str::as_bytes).collect::<Vec<_>>().join(odd));
    }
    let site = Site::of_records("T", records);
    site.add_to_layout("name = \"\\u0001 <ü>\"\nwithdrawn = [{ id = '7' }]");
    let front = site.edit_layout("[site]", "[site]\nname = \"\\u0008\\uFFFE&\"").index().cgi();
    let mut replies: Vec<_> = REFUSED.iter().map(|(query, _)| ask(&front, query)).collect();
    for prefix in ["metadataPrefix=oai_dc", "metadataPrefix=rfc1807"] {
        replies.extend(harvest(&front, "ListIdentifiers", prefix, || {}));
        replies.extend(harvest(&front, "ListRecords", prefix, || {}));
        let mut identifiers = elements(replies.last().unwrap(), "identifier");
        identifiers.retain(|identifier| identifier.contains("odd"));
        assert_eq!(identifiers.len(), odd.len());
        for identifier in identifiers.into_iter().chain(["oai:test.example.edu:T:7".to_owned()]) {
            let identifier = escape(&identifier.replace("&amp;", "&"));
            replies.push(ask(&front, &format!("verb=GetRecord&{prefix}&identifier={identifier}")));
            assert!(replies.last().unwrap().contains("<GetRecord>"));
        }
    }
    let (empty, named) =
        (Site::new(""), Site::by_stem("[site]\nid = '3com'\nadmin_email = 'root@localhost'"));
    named.write("archive/a.txt", "words");
    for other in [&site, empty.index(), named.index()] {
        for query in
            ["Identify", "ListSets", "ListMetadataFormats", "ListRecords&metadataPrefix=oai_dc"]
        {
            replies.push(ask(&other.cgi(), &format!("verb={query}")));
        }
    }
    validate(&site, &replies);
}

#[test]
#[ignore = "needs DIENST_CORPUS, Apache, nginx, Sickle and oai_pmh"]
fn corpus_harvesters_collect_every_record() {
    let site = Site::of_records("BENCH", test_collection("acl"));
    let cgi = site.index().cgi();
    let docids = cgi.text("/Server/List-Contents");
    let expected: BTreeSet<_> =
        docids.lines().map(|id| format!("oai:test.example.edu:{id}")).collect();
    assert_eq!(expected.len(), 100_601);
    let check = |command: &mut Command| {
        let printed = output(command.env("no_proxy", "127.0.0.1"));
        let printed = String::from_utf8_lossy(&printed);
        let lines =
            printed.split(['\n', '\x0c']).filter_map(|line| line.strip_prefix("identifier: "));
        let identifiers: Vec<_> = lines.map(str::to_owned).collect();
        assert_eq!(identifiers.len(), expected.len());
        assert!(BTreeSet::from_iter(identifiers) == expected);
    };
    let (apache, nginx) = (site.serve(Kind::Apache("prefix")), site.serve(Kind::Nginx("prefix")));
    let mut sickle = Command::new(project().join("target/harvester/bin/python"));
    sickle.arg(project().join("tests/harvester/harvest.py")).arg(format!("{}/oai", apache.base()));
    // oai_pmh takes minutes over whole records.
    let is_whole = std::env::var_os("DIENST_TEST_WHOLE_HARVEST").is_some();
    let mut perl = oai_pmh(&nginx, if is_whole { "ListRecords" } else { "ListIdentifiers" });
    std::thread::scope(|scope| {
        scope.spawn(|| check(&mut perl));
        check(&mut sickle);
    });
}

fn oai_pmh(front: &Front, verb: &str) -> Command {
    let mut command = Command::new("oai_pmh");
    command.args(["-X", verb, "--metadataPrefix", "oai_dc"]).arg(format!("{}/oai", front.base()));
    command.env("no_proxy", "127.0.0.1");
    command
}

#[test]
#[ignore = "needs Apache and oai_pmh; tests/run installs them"]
fn oai_pmh_reads_whole_and_deleted_records() {
    let site = Site::of_records("T", numbered(1..602));
    let front =
        site.index().add_to_layout("withdrawn = [{ id = '7' }]").serve(Kind::Apache("prefix"));
    let printed = String::from_utf8(output(&mut oai_pmh(&front, "ListRecords"))).unwrap();
    assert_eq!(
        ["<dc:title>Report", "status: deleted"].map(|part| printed.matches(part).count()),
        [600, 1]
    );
}
