//! Addresses from before this program: Dienst 4.1, DPubS, and paths on an FTP or web server.

use std::collections::BTreeMap;

use crate::support::{
    Front, Kind, Reply, Site, cornell, corpus, gzip, postscript, project, record,
};

through_every_front!(old_pages_and_bodies_are_answered);

/// Where a reply leads, below the gateway.
#[track_caller]
fn leads(front: &Front, target: &str, status: u16) -> String {
    let reply = front.get(target).is(status);
    let location = reply.header("location");
    let path = location.strip_prefix(&front.origin()).unwrap_or(location);
    path.strip_prefix(front.mount).unwrap().to_owned()
}

fn arrive(front: &Front, mut reply: Reply) -> Reply {
    for _ in 0..2 {
        if [301, 302].contains(&reply.status) {
            reply = front.follow(reply.header("location"));
        }
    }
    reply.is(200)
}

/// The numbers of the documents that a page lists, in order of number.
fn listed(reply: &Reply) -> Vec<String> {
    let links = reply.links();
    let docids = links.iter().filter_map(|link| link.split_once("/Document/"));
    let mut numbers: Vec<_> =
        docids.map(|(_, id)| id.split_once(':').unwrap().1.to_owned()).collect();
    numbers.sort();
    numbers
}

fn old_pages_and_bodies_are_answered(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    for target in [
        "/Dienst/UI/2.0/Describe/ncstrl.cornell%2fTR91-1254",
        "/Dienst/UI/2.0/Describe/ncstrl.cornell%2ftr91-1254?abstract=robots",
        "/Dienst/UI/2.0/Describe/ncstrl.cornell%252fTR91-1254",
        "/Dienst/UI/2.0/Describe/ncstrl.cornell%2fTR91-%0A1254",
        "/Dienst/UI/2.0/Describe/NCSTRL.CORNELL/TR91-1254/?abstract",
        "/Dienst/UI/1.0/Display/cul.cs/TR91-1254",
        "/dienst/UI/1.0/Summarize/cul.cs/TR91-1254",
        "/Dienst/getRecord?id=cul.cs/TR91-1254/",
        "/DPubS?verb=Display&version=1.0&service=UI&handle=cul.cs/TR91-1254&page=record",
        "/DPubS?service=UI&amp;version=1.0&amp;verb=Display&amp;handle=cul.cs%2FTR91-1254",
        "/DPubS/UI/1.0/Display?handle=cul.cs/TR91-1254",
    ] {
        assert_eq!(leads(&front, target, 301), "/Document/CORNELLCS:TR91-1254", "{target}");
    }
    let of = |view: &str| format!("/dienst/1.0/ui/CORNELLCS:TR91-1254/{view}");
    for (verb, expected) in [
        ("ShowPage/ncstrl.cornell%2fTR91-1254?page=3&format=xdoc&npages=4", of("page?page=3")),
        ("Composite/ncstrl.cornell%2fTR91-1254/2?nsections=2", of("overview?page=1")),
        ("Contents/ncstrl.cornell%2fTR91-1254", of("overview?page=1")),
        ("Print/ncstrl.cornell%2fTR91-1254", of("print")),
        ("Search", "/TR/Search".into()),
        ("Query/?author=", "/TR/Search".into()),
        ("BrowseAuthors?authority=ncstrl.cornell", "/TR/List/Authors".into()),
        ("BrowseYears", "/TR/List/Years".into()),
        ("ListPublishers", "/TR/List/Series".into()),
    ] {
        assert_eq!(leads(&front, &format!("/Dienst/UI/2.0/{verb}"), 301), expected);
        front.get(&expected).is(200);
    }
    for (target, body) in [
        ("/Dienst/Repository/2.0/Body/ncstrl.cornell%2fTR91-1254/postscript", "(91-1254)"),
        ("/Dienst/Repository/2.0/Body/ncstrl.cornell%252fTR91-1254/ocr", "ocr text"),
        ("/Dienst/Repository/1.0/Disseminate/cul.cs/TR91-1254/body/ps", "(91-1254)"),
        ("/DPubS/Repository/1.0/Disseminate?view=body&id=text_1&handle=cul.cs/TR91-1254", "9 text"),
    ] {
        front.get(target).is(200).has(body);
    }
}

#[test]
fn a_view_that_a_document_lacks_leads_to_its_page_but_not_for_good() {
    let site = cornell();
    for verb in ["ShowPage/foobar/94-5-2", "Composite/foobar/94-5-2/1", "Print/foobar/94-5-2"] {
        let target = format!("/Dienst/UI/2.0/{verb}");
        assert_eq!(leads(&site.cgi(), &target, 302), "/Document/foobar:94-5-2");
    }
}

#[test]
fn a_sheet_of_thumbnails_leads_to_the_sheet_that_has_its_first_page() {
    let site = cornell();
    for page in 1..=120 {
        site.write(format!("archive/1994/94-259/GIF-10/{page:04}.gif"), format!("GIF89a {page}"));
    }
    site.index();
    for (section, sheet) in [("2?nsections=5", 1), ("3?nsections=5", 2), ("5", 3), ("99", 3)] {
        let target = format!("/Dienst/UI/2.0/Composite/cul.cs/TR94-259/{section}");
        assert!(leads(&site.cgi(), &target, 301).ends_with(&format!("overview?page={sheet}")));
    }
}

#[test]
fn old_searches_match_prefixes_as_they_did() {
    let site = cornell();
    site.write("archive/1995/95-1/BIB", record("CORNELLCS//TR95-1", "AUTHOR:: Böhringer, Karl"));
    let front = site.index().cgi();
    for (target, numbers) in [
        ("/Dienst/UI/2.0/Query?author=teitel&authority=ncstrl.cornell", "TR93-1334 TR94-259"),
        ("/Dienst/UI/2.0/Query/?AUTHOR=Donald%2C+B.&abstract=vis&boolean=and", "TR91-1254"),
        ("/Dienst/UI/2.0/Query?author=gries&title=edit&boolean=or", "TR92-1321 TR93-1334"),
        (
            "/Dienst/UI/2.0/Query?author=(fox+or+fiel)+and+teit&all=all&authority=foobar",
            "TR93-1334 TR94-259",
        ),
        ("/Dienst/UI/2.0/Query?author=gries&authority=foobar", ""),
        ("/Dienst/UI/2.0/Query?author=don+or+fox&name=94-", "TR94-259 TR94-1429"),
        ("/Dienst/UI/2.0/QueryNF?keywords=Donald+mob", "TR91-1254 TR94-1429"),
        ("/TR/Search/?publisher=CORNELLCS&series=&author=Brown,%20Russ%20", "TR91-1254"),
        ("/TR/Search/?author=B?hringer&title=", "TR95-1"),
        ("/TR/Search/?author=Nobody", ""),
    ] {
        let mut expected: Vec<_> = numbers.split_terminator(' ').collect();
        expected.sort();
        assert_eq!(listed(&arrive(&front, front.get(target))), expected, "{target}");
    }
}

#[test]
fn what_is_not_known_or_not_here_is_refused_with_its_cause() {
    let site = cornell();
    let front = site.cgi();
    for (target, status, cause) in [
        ("/Dienst/Repository/2.0/List-Contents", 501, "/oai"),
        ("/Dienst/Repository/2.0/Formats/cul.cs/TR91-1254", 501, "Formats"),
        ("/Dienst/Index/2.0/SearchBoolean?title=a", 501, "SearchBoolean"),
        ("/dienst/Repository/2.0/List-Partitions", 501, "List-Partitions"),
        ("/Dienst/Repository/1.0/Disseminate/cul.cs/TR91-1254/%23oams/xml", 501, "#oams"),
        ("/Dienst/UI/9.0/Describe/cul.cs/TR91-1254", 501, "1.0 and 2.0"),
        ("/Dienst/UI/2.0/Describe", 400, "handle"),
        ("/Dienst/Repository", 400, "not a request"),
        ("/Dienst/Repository/2.0/Body/cul.cs/TR91-1254", 400, "format"),
        ("/Dienst/UI/2.0/ShowPage/cul.cs/TR91-1254?page=0", 400, "from 1"),
        ("/DPubS?verb=Display", 400, "service="),
        ("/Dienst/UI/2.0/Describe/cul.cs%252fTR00-1", 404, "CORNELLCS:TR00-1"),
        ("/Dienst/Repository/2.0/Body/cul.cs/TR91-1254/html", 404, "html"),
        ("/Dienst/htdocs/index.html", 410, "manuals"),
    ] {
        front.get(target).is(status).has(cause);
    }
    site.add_to_layout("allow = ['192.0.2.1']\nwithdrawn = [{ id = 'TR92-1321' }]");
    front.get("/Dienst/Repository/2.0/Body/cul.cs/TR91-1254/ocr").is(403);
    front.get("/Dienst/UI/2.0/Describe/cul.cs/tr92-1321").is(410);
    site.edit_layout("[site]", "[site]\nservices = ['ui']");
    front.get("/Dienst/Repository/2.0/Body/foobar/94-5-2/text").is(501);
}

#[test]
fn a_file_s_former_path_leads_to_its_document() {
    let site = cornell();
    site.add_to_layout("former_paths = ['/pub/techreports/', '/TR', '/reports/old']");
    let front = site.cgi();
    for path in [
        "/pub/techreports/1991/91-1254/91-1254.ps.Z",
        "/pub/techreports/1991/91-1254/GIF-72-4/0002.gif",
        "/pub/techreports/1991/91-1254/",
        "/TR/1991/91-1254/91-1254.ps",
        "/old/1991/91-1254/BIB",
    ] {
        assert_eq!(leads(&front, path, 301), "/Document/CORNELLCS:TR91-1254", "{path}");
    }
    for path in ["/pub/techreports", "/pub/techreports/README"] {
        assert!(front.text(&leads(&front, path, 301)).contains("6 documents"));
    }
    for path in
        ["/pub/techreports/1991/91-9/91-9.ps", "/pub/techreportsx", "/pub/techreports/../BIB"]
    {
        front.get(path).is(404);
    }
    site.edit_layout("'/TR'", "'ftp://ftp.example.edu/pub'");
    assert!(site.fails(&["check"]).contains("expected a path with no host"));
}

#[test]
fn former_paths_follow_records_renamings_and_withdrawals() {
    let site = Site::by_stem(
        "derive = []\nformer_paths = ['/pub']\nexclude = ['draft*']\nwithdrawn = [{ id = 'bad' }]\n\
         [[series]]\npublisher = 'T'\nroot = 'cstr'\nlayout = 'cstr-5b'\nderive = []\nformer_paths = ['/cstr']",
    );
    for name in ["old name", "bad", "draft"] {
        site.write(format!("archive/{name}.ps.gz"), gzip(postscript(&[name])));
    }
    site.write("cstr/folder/bib", record("T//TR-7", "TITLE:: Seven"));
    site.write("cstr/folder/all.ps", postscript(&["seven"])).index();
    site.rename("archive/old name.ps.gz", "archive/new.ps.gz").index();
    let front = site.cgi();
    assert_eq!(leads(&front, "/pub/old%20name.ps.Z", 301), "/Document/T:new");
    assert_eq!(leads(&front, "/cstr/folder/all.ps.Z", 301), "/Document/T:TR-7");
    front.get("/pub/bad.ps.gz").is(410);
    front.get("/pub/draft.ps.gz").is(404);
}

/// Each publisher's id, and then its other names.
const PUBLISHERS: [&str; 7] = [
    "CORNELLCS ncstrl.cornell cul.cs",
    "UCB ncstrl.ucb",
    "PRINCETONCS ncstrl.princeton",
    "UWMADISONCS ncstrl.uwmadison",
    "UCI",
    "UMCP-CSD",
    "STANFORD.CS",
];

/// A made-up report for each, which cited searches should find.
const AUTHORS: [&str; 9] = [
    "Kozen, Dexter",
    "Donald, Bruce",
    "Böhringer, Karl",
    "Brown, Russell",
    "Huttenlocher, D.",
    "Jennings, J.",
    "Pai, Dinesh",
    "Rus, Daniela",
    "Xavier, Patrick",
];

/// The publisher and number that an address names, worked out apart from the program.
fn named_by(target: &str) -> Option<(String, String)> {
    let target = target.replace("%2f", "/");
    let marks =
        ["handle=", "?id=", "/Describe/", "/Display/", "/Summarize/", "/Body/", "/Disseminate/"];
    let (authority, rest) = match marks.iter().find_map(|mark| target.split_once(mark)) {
        Some((_, handle)) => handle.split_once('/')?,
        None => target.splitn(3, '/').nth(2)?.split_once(':')?,
    };
    let names = PUBLISHERS.iter().find(|names| names.split(' ').any(|name| name == authority));
    let publisher = names.map_or(authority, |names| names.split(' ').next().unwrap());
    Some((publisher.to_owned(), rest.split(['/', '?', '&']).next()?.to_uppercase()))
}

#[test]
#[ignore = "needs DIENST_CORPUS, Apache and nginx"]
fn corpus_cited_addresses_lead_to_the_right_pages() {
    let cited = std::fs::read_to_string(corpus().join("../spec/cited-urls.txt")).unwrap();
    // Only the paths are used, against servers on loopback.
    let targets: Vec<_> =
        cited.lines().map(|url| format!("/{}", url.splitn(4, '/').nth(3).unwrap())).collect();
    let site = Site::new("");
    let mut records = BTreeMap::<_, String>::new();
    for (publisher, number) in targets.iter().filter_map(|target| named_by(target)) {
        site.write(format!("{publisher}/{number}.ps"), postscript(&[&number]));
        site.write(format!("{publisher}/{number}.pdf"), format!("%PDF-1.4 ({number})"));
        records.entry(publisher).or_default();
    }
    for (nth, author) in AUTHORS.iter().enumerate() {
        let fields =
            format!("TITLE:: {}\nAUTHOR:: {author}", if nth == 0 { "Snapshots" } else { "Plans" });
        *records.get_mut("CORNELLCS").unwrap() += &record(&format!("CORNELLCS//A{nth}"), &fields);
    }
    for (id, records) in &records {
        let names = PUBLISHERS.iter().find(|names| names.starts_with(&format!("{id} ")));
        let aliases: Vec<_> =
            names.into_iter().flat_map(|names| names.split(' ').skip(1)).collect();
        site.write(format!("{id}/all.bib"), records).add_to_layout(&format!(
            "[[publisher]]\nid = '{id}'\naliases = {aliases:?}\n[[series]]\npublisher = '{id}'\n\
             root = '{id}'\nlayout = 'by-stem'\ncatalogues = ['all.bib']\nderive = []"
        ));
    }
    site.index();
    for kind in
        [Kind::Apache("root"), Kind::Apache("beside"), Kind::Nginx("root"), Kind::Nginx("beside")]
    {
        let (front, mut counts) = (site.serve(kind), BTreeMap::<_, usize>::new());
        for target in &targets {
            let first = front.exchange("GET", target, &[], "");
            let sought = AUTHORS.iter().position(|name| {
                let surname = name.split(',').next().unwrap().to_lowercase();
                let asked = target.to_lowercase().replace("b?h", "böh").replace("boh", "böh");
                asked.contains(&surname)
            });
            let sort = if let Some((publisher, number)) = named_by(target) {
                if target.contains("/Repository/") {
                    let start = if target.ends_with("postscript") { "%!PS" } else { "%PDF" };
                    first.is(200).has(start).has(&format!("({number})"));
                    "body"
                } else {
                    arrive(&front, first).has(&format!("<code>{publisher}:{number}</code>"));
                    "document"
                }
            } else if target.contains("author=") || target.contains("keywords=") {
                assert_eq!(
                    listed(&arrive(&front, first)),
                    [format!("A{}", sought.unwrap_or(0))],
                    "{target}"
                );
                "search"
            } else if target.contains("htdocs") || target.contains("List-Partitions") {
                first.is(if target.contains("htdocs") { 410 } else { 501 });
                "refused"
            } else {
                let pages = [
                    ("Search/", "Search by field"),
                    ("Authors", "Authors"),
                    ("Publishers", "Series"),
                ];
                let heading = pages.iter().find(|page| target.contains(page.0)).unwrap().1;
                arrive(&front, first).has(&format!("{heading}</h1>"));
                "listing"
            };
            *counts.entry(sort).or_default() += 1;
        }
        println!("{kind:?}: {counts:?}");
        assert_eq!((counts.len(), counts["refused"]), (5, 5));
    }
}

#[test]
#[ignore = "needs Apache, nginx and fcgiwrap; tests/run installs them"]
fn a_server_hands_over_former_paths_as_the_manual_says() {
    let site = cornell();
    site.add_to_layout("former_paths = ['/pub/techreports']");
    let read = |name: &str| {
        let text = std::fs::read_to_string(project().join(name)).unwrap();
        text.replace("/srv/dienst/", site.path("").to_str().unwrap())
    };
    let manual = read("docs/old-links.md");
    site.write(
        "more-apache.conf",
        manual.lines().find(|line| line.starts_with("ScriptAlias")).unwrap(),
    );
    site.write(
        "more-nginx.conf",
        read("nginx/beside.conf").replace("|DPubS", "|DPubS|pub/techreports"),
    );
    for front in [Kind::Apache("beside"), Kind::Nginx("beside")].map(|kind| site.serve(kind)) {
        let old = front.exchange("GET", "/pub/techreports/1991/91-1254/91-1254.ps.Z", &[], "");
        arrive(&front, old.is(301)).has("Plans for Robots</h1>");
    }
}
