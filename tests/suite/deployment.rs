//! Each shipped configuration, under its real server.

use crate::support::{Kind, Site, cornell, example};

fn serves_the_library_and_nothing_private(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let home = front.get("/").is(200);
    for link in &home.links() {
        front.follow(link).is(200);
    }
    if !front.mount.is_empty() {
        front.get("").is(200).has("<h1>");
    }
    let formats = front.text("/dienst/1.0/rep/foobar:94-5-2/formats");
    let body = front.follow(formats.lines().next().unwrap().strip_prefix("URL:").unwrap()).is(200);
    assert_eq!((body.text().as_str(), body.header("content-length")), ("a note", "6"));
    for folder in
        ["", "/reports", "/cgi-bin", "/cgi-bin/..", "/reports/..", "/cgi-bin/dienst.cgi/../.."]
    {
        for name in
            ["storage-layout.toml", "var/index/library.idx", "var/ledger/documents.tsv", "var/"]
        {
            let reply = front.exchange("GET", &format!("{folder}/{name}"), &[], "");
            assert!([400, 403, 404].contains(&reply.status), "{}: {}", reply.asked, reply.status);
        }
    }
    if let Kind::Apache("beside") | Kind::Nginx("beside") = kind {
        let at_root = |target: &str| front.exchange("GET", target, &[], "");
        at_root("/index.html").has("The existing site");
        at_root("/search").has("The existing search");
        at_root("/Documents").is(404).lacks("Technical Reports");
        at_root("/Server/Info/Version").has("Dienst v");
        at_root("/dienst/1.0/misc/version").has("1.0");
        at_root("/Document/foobar:94-5-2").is(200).has("href=\"/reports/assets/style.css");
    }
}

#[test]
#[ignore = "needs Apache; tests/run installs it"]
fn apache_serves_from_each_shipped_configuration() {
    ["prefix", "root", "beside", "shared"]
        .map(Kind::Apache)
        .into_iter()
        .for_each(serves_the_library_and_nothing_private);
}

#[test]
#[ignore = "needs nginx and fcgiwrap; tests/run installs them"]
fn nginx_serves_from_each_shipped_configuration() {
    ["prefix", "root", "beside"]
        .map(Kind::Nginx)
        .into_iter()
        .for_each(serves_the_library_and_nothing_private);
}

#[test]
#[ignore = "needs Apache; tests/run installs it"]
fn a_layout_file_beside_the_gateway_is_found_and_protected_by_its_own_htaccess() {
    let site = Site::by_stem("derive = []");
    site.write("archive/a.txt", "words").edit_layout("'archive'", "'../archive'");
    site.make_folder(&site.path("cgi-bin"));
    site.rename("storage-layout.toml", "cgi-bin/storage-layout.toml").run(&[
        "index",
        "--config",
        "cgi-bin/storage-layout.toml",
    ]);
    let front = site.serve(Kind::Apache("shared"));
    site.remove(".htaccess");
    assert_eq!(front.text("/Server/TR/T:a/Body"), "words");
    for name in ["storage-layout.toml", "var/index/library.idx"] {
        front.exchange("GET", &format!("/cgi-bin/{name}"), &[], "").is(403);
    }
}

#[test]
#[ignore = "needs nginx and fcgiwrap; tests/run installs them"]
fn fcgiwrap_gives_the_same_links_when_it_splits_the_path_itself() {
    let site = cornell();
    let location = format!(
        "location /cgi-bin/ {{ root {}; include /etc/nginx/fastcgi_params; fastcgi_pass unix:/run/fcgiwrap.socket; }}",
        site.path("").display()
    );
    let mut front = site.write("more-nginx.conf", location).serve(Kind::Nginx("prefix"));
    let named = front.text("/Document/foobar:94-5-2");
    front.mount = "/cgi-bin/dienst.cgi";
    assert_eq!(front.text("/Document/foobar:94-5-2"), named.replace("/reports", front.mount));
}

#[test]
fn the_example_is_served_as_it_is_shipped() {
    let site = example();
    let front = site.serve(Kind::Preview);
    let listed = "TR92-1 TR93-2 TR94-3 TR94-4 numbering tapes"
        .split(' ')
        .map(|local| format!("EXAMPLE:{local}"));
    let mut served: Vec<_> =
        front.text("/Server/List-Contents").lines().map(str::to_owned).collect();
    served.sort();
    assert_eq!(served, listed.collect::<Vec<_>>());
    front.get("/Server/TR/EXAMPLE:TR92-1/Body?format=postscript").has("%%EOF");
    front.get("/Server/TR/EXAMPLE:TR93-2/Page/2?format=inline").has("GIF8");
    front.get("/Server/TR/EXAMPLE:passwords/Body").is(410);
    let note = front.get("/api/documents/EXAMPLE:numbering").json();
    assert_eq!(
        (&note["authors"][0], &note["date"]),
        (&"Cleo Müller".into(), &"January 1992".into())
    );
}
