//! What crawlers, feed readers and browsers are told.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{Kind, Site, cornell, elements, output, record};

through_every_front!(every_address_that_is_announced_answers);

fn every_address_that_is_announced_answers(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let robots = front.text("/robots.txt");
    assert!(robots.contains(&format!("Disallow: {}/search\n", front.mount)), "{robots}");
    let sitemap = front.follow(robots.split("Sitemap: ").nth(1).unwrap().trim()).is(200).text();
    let (pages, feed) = (elements(&sitemap, "loc"), front.get("/feed.atom").is(200));
    assert_eq!((pages.len(), elements(&feed.text(), "entry").len()), (8, 8));
    for address in pages.iter().chain(&feed.attributes("href")) {
        front.follow(address).is(200);
    }
    front.get("/").has("/feed.atom\"").has("/opensearch.xml\"");
    let template = front.get("/opensearch.xml").is(200).attributes("template").remove(0);
    front.follow(&template.replace("{searchTerms}", "proofs")).is(200).has("TR92-1321");

    let page = front.get("/Document/CORNELLCS:TR91-1254").has("<link rel=\"describedby\"");
    let own = format!("<{}/Document/CORNELLCS:TR91-1254>", front.base());
    let posts: Vec<_> = page.header("link").split(", ").collect();
    assert_eq!(posts[0], format!("{own}; rel=\"cite-as\""));
    let typed: Vec<_> = posts.iter().filter_map(|post| post.split_once("; type=")).collect();
    assert_eq!(typed.len(), 7, "{posts:?}");
    for (link, media_type) in typed {
        let reply = front.follow(link[1..].split('>').next().unwrap()).is(200);
        assert!(reply.header("content-type").starts_with(media_type.trim_matches('"')), "{link}");
        let leads_back = reply.header("link").starts_with(&format!("{own}; rel=\"collection\""));
        assert_eq!(leads_back, link.ends_with("\"item\""), "{link}");
    }
}

#[test]
fn the_configured_address_is_used_and_nothing_hidden_is_announced() {
    let site = cornell();
    site.edit_layout("[site]", "[site]\nurl = 'https://tr.example.edu'");
    site.add_to_layout("allow = ['192.0.2.1']\nwithdrawn = [{ id = 'TR92-1321' }]");
    let front = site.cgi();
    for path in ["/sitemap.xml", "/feed.atom", "/opensearch.xml", "/robots.txt"] {
        front.get(path).has("https://tr.example.edu/").lacks("127.0.0.1").lacks("TR92-1321");
    }
    let page = front.get("/Document/CORNELLCS:TR91-1254").lacks("rel=\"item\"");
    assert!(!page.header("link").contains("\"item\""));
}

#[test]
fn the_feed_begins_with_the_newest_arrival() {
    let site = cornell();
    std::thread::sleep(std::time::Duration::from_millis(1100));
    site.write("archive/1990/90-1/BIB", record("CORNELLCS//TR90-1", "TITLE:: Late & <Found>"))
        .index();
    let titles = elements(&site.cgi().text("/feed.atom"), "title");
    assert_eq!(titles[1], "Late &amp; &lt;Found&gt;");
}

#[test]
fn the_sitemap_is_split_past_fifty_thousand() {
    let records: String = (0..=50_000).map(|n| record(&format!("T//{n}"), "TITLE:: A")).collect();
    let site = Site::of_records("T", records);
    let front = site.index().cgi();
    let parts = elements(&front.get("/sitemap.xml").has("<sitemapindex").text(), "loc");
    let parts: Vec<_> =
        parts.iter().map(|part| elements(&front.follow(part).text(), "loc")).collect();
    assert_eq!(parts.iter().map(Vec::len).collect::<Vec<_>>(), [50_000, 1]);
    assert_eq!(BTreeSet::from_iter(parts.concat()).len(), 50_001);
    front.get("/sitemap-3.xml").is(404);
    site.add_to_layout("withdrawn = [{ id = '7' }]");
    assert_eq!(elements(&front.get("/sitemap.xml").has("<urlset").text(), "loc").len(), 50_000);
}

#[test]
#[ignore = "needs nginx and xmllint; tests/run installs them"]
fn odd_names_give_well_formed_files_and_headers_that_nginx_takes() {
    let site = Site::by_stem("derive = []\n[site]\nname = \"Über\\u0001 <Lange> & Berichte\"");
    let name = "ü&".repeat(80);
    site.write(format!("archive/{name}/{name}.txt"), "words").index();
    let front = site.serve(Kind::Nginx("prefix"));
    front.follow(&elements(&front.text("/sitemap.xml"), "loc")[0]).is(200);
    for name in ["sitemap.xml", "feed.atom", "opensearch.xml"] {
        site.write(name, front.text(&format!("/{name}")));
        output(Command::new("xmllint").args(["--nonet", "--noout"]).arg(site.path(name)));
    }
}
