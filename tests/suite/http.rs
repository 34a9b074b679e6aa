//! HEAD, conditions, ranges, names and failures.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use crate::support::{Kind, Reply, Site, cornell, gateway, gzip, postscript};

through_every_front!(
    head_has_the_status_and_headers_of_get,
    what_has_not_changed_is_not_sent_again,
    ranges_work_on_plain_and_compressed_files,
    odd_file_names_round_trip,
    a_broken_site_says_what_to_do_and_shows_no_path,
);

pub const ROUTES: [&str; 22] = [
    "/",
    "/dienst/1.0/misc/services",
    "/dienst/1.0/ind/contents",
    "/dienst/1.0/ind/search/rfc-1357?title=robot",
    "/dienst/1.0/rep/CORNELLCS:TR91-1254/formats",
    "/dienst/1.0/rep/CORNELLCS:TR91-1254/body",
    "/dienst/1.0/rep/CORNELLCS:TR91-1254/page?page=1",
    "/dienst/1.0/rep/CORNELLCS:TR91-1254/print?destination=download&pages=all",
    "/dienst/1.0/ui/Search",
    "/dienst/1.0/ui/CORNELLCS:TR91-1254/summary",
    "/dienst/1.0/ui/CORNELLCS:TR91-1254/overview?page=1",
    "/dienst/1.0/ui/CORNELLCS:TR91-1254/page?page=1",
    "/dienst/1.0/ui/CORNELLCS:TR91-1254/print",
    "/Server/List-Contents",
    "/Server/Bibliography",
    "/Server/IndexBoolean/?any=robot",
    "/Server/TR/CORNELLCS:TR91-1254/Body?format=text",
    "/Server/TR/CORNELLCS:TR91-1254/NPages",
    "/api/documents/CORNELLCS:TR91-1254",
    "/api/search?q=robot",
    "/search?q=robot",
    "/TR/List/Authors",
];

fn head_has_the_status_and_headers_of_get(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    for target in ROUTES.into_iter().chain(["/Server/TR/CORNELLCS:TR1/Body", "/nothing"]) {
        let (get, head) = (front.get(target), front.send("HEAD", target, &[]));
        assert!(head.body.is_empty() && !get.body.is_empty(), "{target}");
        assert_eq!(head.status, get.status, "{target}");
        for name in ["content-type", "etag", "last-modified", "content-disposition"] {
            assert_eq!(head.header(name), get.header(name), "{target}");
        }
        assert!(
            ["", &get.body.len().to_string()].contains(&head.header("content-length")),
            "{target}"
        );
    }
    for method in ["POST", "PUT", "DELETE"] {
        assert_eq!(front.send(method, ROUTES[5], &[]).is(405).header("allow"), "GET, HEAD");
    }
}

fn what_has_not_changed_is_not_sent_again(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    for target in ROUTES {
        let first = front.get(target).is(200);
        for condition in [
            ("If-None-Match", first.header("etag")),
            ("If-Modified-Since", first.header("last-modified")),
        ] {
            assert!(front.send("GET", target, &[condition]).is(304).body.is_empty());
        }
        front
            .send(
                "GET",
                target,
                &[
                    ("If-None-Match", "\"other\""),
                    ("If-Modified-Since", first.header("last-modified")),
                ],
            )
            .is(200);
    }
    let before = front.get(ROUTES[16]);
    site.write("archive/1991/91-1254/91-1254.txt", "a new text");
    front
        .send("GET", ROUTES[16], &[("If-None-Match", before.header("etag"))])
        .is(200)
        .has("a new text");
    front.send("GET", ROUTES[16], &[("If-Match", before.header("etag"))]).is(412);
}

fn ranges_work_on_plain_and_compressed_files(kind: Kind) {
    let site = Site::by_stem("derive = []");
    let body = postscript(&vec!["a page"; 3000]);
    site.write("archive/plain.ps", &body).write("archive/packed.ps.gz", gzip(&body)).index();
    site.write("archive/new.PS.z", gzip(&body));
    let front = site.serve(kind);
    for name in ["plain", "packed", "new"] {
        let target = format!("/Server/TR/T:{name}/Body");
        let whole = front.get(&target).is(200);
        assert!(whole.text() == body && whole.header("content-encoding").is_empty());
        assert_eq!(whole.header("content-length"), body.len().to_string());
        assert_eq!(
            whole.header("content-disposition"),
            format!("attachment; filename=\"{name}.ps\"")
        );
        let ask = |range: &str, same: &str| {
            front.send("GET", &target, &[("Range", range), ("If-Range", same)])
        };
        let part = ask("bytes=100000-100009", whole.header("etag")).is(206);
        assert_eq!(part.text(), body[100_000..100_010]);
        assert_eq!(part.header("content-range"), format!("bytes 100000-100009/{}", body.len()));
        assert_eq!(ask("bytes=-6", whole.header("last-modified")).is(206).text(), "%%EOF\n");
        assert!(ask("bytes=0-9", "\"stale\"").is(200).text() == body);
        assert_eq!(
            ask("bytes=9999999-", whole.header("etag")).is(416).header("content-range"),
            format!("bytes */{}", body.len())
        );

        let squeezed = front.send("GET", &target, &[("Accept-Encoding", "gzip")]).is(200);
        let saved = match squeezed.header("content-encoding") {
            "gzip" => {
                std::io::read_to_string(flate2::read::GzDecoder::new(&squeezed.body[..])).unwrap()
            }
            _ => squeezed.text(),
        };
        assert!(saved == body);
        front.send("GET", &target, &[("If-None-Match", squeezed.header("etag"))]).is(304);
    }
}

fn odd_file_names_round_trip(kind: Kind) {
    let site = Site::by_stem("derive = []");
    let names: [&[u8]; 9] = [
        b"a b",
        b"a+b",
        b"a%2Fb",
        b"a/b",
        b"a:b?c#d",
        b"caf\xe9",
        "café".as_bytes(),
        b"x/Body",
        b"q\"&<\r\n",
    ];
    for name in names {
        site.write(
            OsStr::from_bytes(&[b"archive/", name, b".txt"].concat()),
            [b"of ", name].concat(),
        );
    }
    let front = site.index().serve(kind);
    let contents = front.text("/dienst/1.0/ind/contents");
    let urls = contents.lines().filter_map(|line| line.strip_prefix("URL:"));
    let mut served: Vec<_> = urls
        .inspect(|url| assert!(!url[7..].contains("//") && !url.contains("%2F")))
        .map(|url| front.follow(url).is(200).body)
        .collect();
    served.sort();
    let mut expected = names.map(|name| [b"of ", name].concat());
    expected.sort();
    assert_eq!(served, expected);
    front.get("/Server/TR/T:a%20b/Body").has("of a b");
    front.get("/Server/TR/T:caf%E9/Body").is(200);
    assert_eq!(
        front.get("/Server/TR/T:caf%C3%A9/Body").header("content-disposition"),
        "inline; filename=\"caf_.txt\"; filename*=UTF-8''caf%C3%A9.txt"
    );
}

fn a_broken_site_says_what_to_do_and_shows_no_path(kind: Kind) {
    let site = cornell();
    let front = site.serve(kind);
    let check = |status, advice: &str| {
        for target in ["/Server/List-Contents", "/api/search?q=a", "/"] {
            front
                .get(target)
                .is(status)
                .has(advice)
                .lacks(site.path("").to_str().unwrap())
                .lacks("/srv/");
        }
    };
    site.remove("var/index");
    check(503, "dienst index");
    site.add_to_layout("exclude = '/srv/private'");
    check(500, &format!("line {}", site.text("storage-layout.toml").lines().count()));
    site.remove("storage-layout.toml");
    check(500, "DIENST_CONFIG");
}

#[test]
fn the_gateway_ignores_its_arguments_and_survives_a_lost_path_info() {
    let site = cornell();
    let front = site.cgi();
    let mut command = front.cgi_command(
        Command::new(gateway()),
        "GET",
        "/reports/dienst/1.0/misc/version?--help",
        &[],
    );
    command.args(["index", "--help", "--config", "/x"]);
    assert_eq!(Reply::parse("arguments", &command.output().unwrap().stdout).text(), "1.0\n");
    assert_eq!(
        Reply::parse("empty", &command.env("PATH_INFO", "").output().unwrap().stdout).text(),
        "1.0\n"
    );
    assert_eq!(
        Reply::parse("absent", &command.env_remove("PATH_INFO").output().unwrap().stdout).text(),
        "1.0\n"
    );
}

#[test]
fn absolute_links_come_from_the_site_url_or_a_trusted_proxy_or_a_checked_host() {
    let site = cornell();
    let front = site.cgi();
    let forwarded = [("X-Forwarded-Proto", "https"), ("X-Forwarded-Host", "proxy.example.edu")];
    let leads_to = |headers: &[_]| {
        front
            .send("GET", "/TR/foobar:94-5-2", headers)
            .is(301)
            .header("location")
            .replace("/Document/foobar:94-5-2", "")
    };
    assert_eq!(leads_to(&forwarded), front.base());
    assert_eq!(leads_to(&[("Host", "a/\"><b")]), front.base().replace("127.0.0.1", "localhost"));
    site.edit_layout("[site]", "[site]\ntrusted_proxies = ['127.0.0.1']");
    assert_eq!(leads_to(&forwarded), "https://proxy.example.edu/reports");
    site.edit_layout("[site]", "[site]\nurl = 'https://reports.example.edu/tr/'");
    assert_eq!(leads_to(&forwarded), "https://reports.example.edu/tr");
}
